using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Execution;

internal enum LiftRule
{
    /// <summary>A robot takes the lifts that get it there soonest, and each is called so that the two arrive together.</summary>
    Ahead,

    /// <summary>A robot takes the nearest lift, and calls it on arrival. It is there to be measured against.</summary>
    NearestOnArrival,
}

/// <summary>Gives a lift to each robot whose goal is on another floor, and the next rider to each lift that is free.</summary>
internal sealed class LiftTimetable
{
    private const double SecondsBetweenChoices = 1;

    // Another lift must be so many seconds better before a robot turns to it.
    private const double Loyalty = 6;

    // A robot should not have to brake for the doors, so a lift is called to be there so many seconds before it.
    private const double SecondsEarly = 5;

    // Each second for which a robot has wanted its lift counts as so many seconds nearer, so that none starves.
    private const double Ageing = 0.15;
    private const double SecondsPassedOver = 15;
    private const double SecondsOfAnothersSession = 20;

    private readonly Building building;
    private readonly IReadOnlyDictionary<string, LiftKeeper> lifts;
    private readonly DrivingTimes driving = new();
    private readonly Journeys journeys;
    private readonly OrderedDictionary<TrackedRobot, Passenger> passengers = [];

    public LiftTimetable(Building building, IReadOnlyDictionary<string, LiftKeeper> lifts)
    {
        this.building = building;
        this.lifts = lifts;
        journeys = new Journeys(building, driving);
    }

    /// <summary>Chooses anew for the robots that are due.</summary>
    public void Choose(IEnumerable<TrackedRobot> robots, IReadOnlySet<string> closed, LiftRule rule, double now)
    {
        foreach (var (robot, _) in passengers.Where(each => !IsBound(each.Key) || !each.Value.IsStillOf(each.Key)).ToList())
            passengers.Remove(robot);
        foreach (var robot in robots)
        {
            if (!IsBound(robot))
            {
                robot.TakeRide(null, now);
                continue;
            }
            passengers.TryAdd(robot, new Passenger(robot.Goal!, robot.Floor, now));
            if (now - passengers[robot].ChosenAt < SecondsBetweenChoices && robot.Leg?.Rejection is null)
                continue;
            driving.Closed = closed;
            Choose(robot, passengers[robot], rule, now);
        }
    }

    public void PassOver(TrackedRobot robot, double now)
    {
        if (passengers.TryGetValue(robot, out var passenger))
            passenger.PassedOverUntil = now + SecondsPassedOver;
    }

    /// <summary>Calls a free lift for the robot that can be in it soonest, if that is due.</summary>
    public void CallNext(LiftKeeper keeper, LiftRule rule, double now)
    {
        if (keeper.Rider is not null || keeper.FaultAt(now) is not null)
            return;
        var due = BoundFor(keeper.Lift).Where(robot => robot.Hold is null && IsDue(robot));
        if (due.MinBy(Start) is { } next)
            keeper.Call(next, now);

        double Coming(TrackedRobot robot) => keeper.SecondsToCome(keeper.State!.Floor, robot.Floor);

        double Start(TrackedRobot robot) => rule == LiftRule.NearestOnArrival
            ? passengers[robot].Since
            : Math.Max(passengers[robot].SecondsAway, Coming(robot)) - (Ageing * (now - passengers[robot].Since));

        bool IsDue(TrackedRobot robot)
        {
            var hasCome = robot is { IsAtEndOfRoute: true, NeedsRoute: false };
            var isNear = rule == LiftRule.Ahead && passengers[robot].SecondsAway <= Coming(robot) + SecondsEarly;
            return now >= passengers[robot].PassedOverUntil && HasOpenWay(robot) && (hasCome || isNear);
        }
    }

    /// <summary>Whether no closed zone lies between a robot and its lift.</summary>
    public bool HasOpenWay(TrackedRobot robot) => passengers.GetValueOrDefault(robot)?.SecondsAway < CostToGo.ClosedPenalty;

    /// <summary>Why a robot that must change floor has no lift, or null.</summary>
    public string? ObstacleOf(TrackedRobot robot) => passengers.GetValueOrDefault(robot)?.Obstacle;

    private static bool IsBound(TrackedRobot robot) => robot is { IsBooked: true, MustChangeFloor: true };

    /// <summary>Those that have wanted it longest come first.</summary>
    private IEnumerable<TrackedRobot> BoundFor(Lift lift) => passengers.Keys.Where(robot => robot.Ride?.Lift == lift);

    private void Choose(TrackedRobot robot, Passenger passenger, LiftRule rule, double now)
    {
        var isNew = double.IsNegativeInfinity(passenger.ChosenAt);
        passenger.ChosenAt = now;
        if (robot is { Ride: { } refused, Leg.Rejection: { } why })
            passenger.Refusals[refused.Lift] = $"it cannot get into the lift '{refused.Lift.Name}': {why}";
        if (isNew && FaultOf(robot) is { } fault)
        {
            robot.RejectGoal(fault, now);
            return;
        }

        var from = robot.Monitor.Pose?.Position ?? robot.Route.End;
        var isRiding = robot.Ride is { } present && lifts.GetValueOrDefault(present.Lift.Name) is { IsCarrying: true } keeper
            && keeper.Rider == robot && keeper.Lift == present.Lift;
        var ride = isRiding ? robot.Ride : Find(Boarding)?.First;
        robot.TakeRide(ride, now);
        passenger.SecondsAway = ride is null ? 0 : driving.Between(robot.Terrain!, from, ride.Berth);
        passenger.Obstacle = null;
        if (ride is not null)
            return;
        if (Find((_, _, arrival) => arrival) is null)
            robot.RejectGoal(passenger.Refusals.Values.FirstOrDefault() ?? Journeys.NoneTo(robot.Floor, passenger.Place.Floor), now);
        passenger.Obstacle = string.Join(", and ", lifts.Values.Select(each => each.FaultAt(now)).OfType<string>());

        Journey? Find(Func<Lift, string, double, double> boarding) => journeys.Find(robot.Terrain!, from, passenger.Place,
            (lift, floor, arrival) => passenger.Refusals.ContainsKey(lift) ? double.PositiveInfinity : boarding(lift, floor, arrival));

        double Boarding(Lift lift, string floor, double arrival)
        {
            if (lifts[lift.Name].FaultAt(now) is not null)
                return double.PositiveInfinity;

            // A robot that goes by distance counts the way to its lift far above the rest.
            var boarded = rule == LiftRule.Ahead ? Math.Max(arrival, SecondsToOpen(lifts[lift.Name], robot, floor, now)) : 10 * arrival;
            return boarded + (robot.Ride?.Lift == lift ? 0 : Loyalty);
        }
    }

    private string? FaultOf(TrackedRobot robot)
    {
        var goal = robot.Goal!;
        if (building.Find(goal.Floor!) is null)
            return Site.NoFloor(goal.Floor!);
        var there = building.On(goal.Floor!, robot.Terrain!);
        return Obstruction.InShaft(goal.Pose, there) ?? Obstruction.AtGoal(goal.Pose, there);
    }

    /// <summary>When a lift could stand open for a robot, after its rider and those that have wanted it longer.</summary>
    private double SecondsToOpen(LiftKeeper keeper, TrackedRobot robot, string floor, double now)
    {
        if (keeper.Rider == robot && keeper.IsOccupied)
            return 0;
        var seconds = keeper.TakenFor(now) + SecondsOfAnothersSession ?? 0;
        var at = keeper.State!.Floor;
        var ahead = BoundFor(keeper.Lift).TakeWhile(other => passengers.IndexOf(other) < passengers.IndexOf(robot));
        foreach (var other in keeper.Rider == robot ? [] : ahead.Prepend(keeper.Rider).OfType<TrackedRobot>().Distinct())
        {
            if (other.Ride is not { } ride || ride.Lift != keeper.Lift)
            {
                seconds += Journeys.SecondsToBoard;
                continue;
            }
            var isAboard = other == keeper.Rider && keeper.IsOccupied;
            var opened = isAboard ? seconds : seconds + keeper.SecondsToCome(at, other.Floor);
            var away = (passengers.GetValueOrDefault(other)?.SecondsAway ?? 0) % CostToGo.ClosedPenalty;
            seconds = Math.Max(opened, away) + Journeys.SecondsOf(ride);
            at = ride.To;
        }
        return seconds + keeper.SecondsToCome(at, floor);
    }

    /// <summary>One robot's wish to leave one floor for one goal.</summary>
    private sealed class Passenger(Goal goal, string floor, double since)
    {
        public SitePlace Place { get; } = new("", goal.Pose, HasYaw: true, PlaceKind.Station) { Floor = goal.Floor! };

        public double Since => since;

        public double ChosenAt { get; set; } = double.NegativeInfinity;

        public double PassedOverUntil { get; set; } = double.NegativeInfinity;

        /// <summary>From its berth, when it last chose.</summary>
        public double SecondsAway { get; set; }

        public string? Obstacle { get; set; }

        /// <summary>The lifts that the planner has found no way into.</summary>
        public Dictionary<Lift, string> Refusals { get; } = [];

        public bool IsStillOf(TrackedRobot robot) => robot.Goal == goal && robot.Floor == floor;
    }
}
