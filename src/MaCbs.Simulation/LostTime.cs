using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;
using MaCbs.Search;

namespace MaCbs.Simulation;

/// <summary>Splits the robots' time by cause, from their true poses and the planner's reports, and maps where they wait.</summary>
internal sealed class LostTime(Building building)
{
    /// <summary>Metres along a side of a square of the heat map.</summary>
    public const double Square = 0.5;

    private const double SecondsBetweenSamples = 0.19;
    private const double StandingShare = 0.05;
    private const int TripsSampled = 100;

    private readonly double[] seconds = new double[Enum.GetValues<Activity>().Length];
    private readonly Dictionary<(string Floor, long Column, long Row), double> waiting = [];
    private readonly Dictionary<string, Trip> underWay = [];
    private readonly Standstills standstills = new(building.Site);
    private readonly List<Trip> finished = [];
    private Dictionary<string, int>? indices;
    private (IReadOnlyList<string> Floors, IReadOnlyList<Pose> Poses)? before;
    private double sampledAt = double.NegativeInfinity;

    /// <summary>The middle of each square in which robots stood waiting, with their seconds there.</summary>
    public IEnumerable<(Location Middle, double Seconds)> Waiting =>
        from square in waiting
        let middle = new Point(square.Key.Column + 0.5, square.Key.Row + 0.5) * Square
        select (new Location(square.Key.Floor, middle), square.Value);

    /// <param name="fleet">At this moment.</param>
    /// <param name="names">The robots, in the order of the fleet's poses.</param>
    public void Look(ISimulatedFleet fleet, IEnumerable<string> names)
    {
        var elapsed = fleet.Time - sampledAt;
        if (elapsed < SecondsBetweenSamples)
            return;
        indices ??= names.Index().ToDictionary(each => each.Item, each => each.Index);
        var now = (fleet.Floors, fleet.Poses);
        foreach (var report in before is null ? [] : fleet.Reports)
        {
            if (!indices.TryGetValue(report.Robot, out var robot))
                continue;
            var start = new FloorPose(before!.Value.Floors[robot], before.Value.Poses[robot]);
            Count(fleet, report, start, new FloorPose(now.Floors[robot], now.Poses[robot]), elapsed);
        }

        before = now;
        sampledAt = fleet.Time;
    }

    /// <summary>The robot-seconds of each activity that the site has.</summary>
    /// <remarks>The detours are judged from a sample of the finished trips that stayed on one floor.</remarks>
    public Dictionary<Activity, double> Split()
    {
        var hasEquipment = building.Site.Lifts.Count + building.Site.Doors.Count > 0;
        var split = Enum.GetValues<Activity>()
            .Where(activity => hasEquipment || activity is < Activity.WaitingForLifts or >= Activity.AtStop)
            .ToDictionary(activity => activity, activity => seconds[(int)activity]);
        var trips = finished.Chunk(1 + (finished.Count / TripsSampled)).Select(chunk => chunk[0]).ToList();
        var driven = trips.Sum(trip => trip.Metres);
        var shortest = trips.Sum(trip => Math.Min(trip.Metres, ShortestWay(trip)));
        split[Activity.Detours] = driven > 0 ? split[Activity.Driving] * (1 - (shortest / driven)) : 0;
        split[Activity.Driving] -= split[Activity.Detours];
        return split;
    }

    private double ShortestWay(Trip trip)
    {
        var task = new RobotTask(trip.Robot, trip.Start.Pose, trip.Goal.Pose);
        var alone = PlannerOf(trip.Start).Plan([task], new SearchOptions { Threads = 1 });
        if (alone.Robots[0] is not { Rejection: null, Waypoints: var waypoints })
            return trip.Metres;
        return waypoints.Zip(waypoints.Skip(1), (from, to) => from.Pose.Position.DistanceTo(to.Pose.Position)).Sum();
    }

    private void Count(ISimulatedFleet fleet, RobotReport report, FloorPose start, FloorPose end, double elapsed)
    {
        if (report.Goal is not { } pose || !Standstills.IsOnTrip(report))
        {
            EndTrip(report.Robot, end);
            Spend(standstills.CauseOf(report, fleet), elapsed, end);
            return;
        }
        var goal = new FloorPose(report.GoalFloor, pose);
        var trip = underWay.GetValueOrDefault(report.Robot);
        if (trip is null || trip.Goal != goal)
        {
            EndTrip(report.Robot, start);
            trip = new Trip(report.Robot, start, goal, PlannerOf(end).Terrains.Of(report.Robot).Type.Motion);
            underWay[report.Robot] = trip;
        }

        // Each floor has its own frame, so a change of floor is no motion.
        var to = end.Pose;
        var from = start.Floor == end.Floor ? start.Pose : to;
        var limits = trip.Limits;
        var metres = from.Position.DistanceTo(to.Position);
        var driving = Math.Min(elapsed, metres / limits.MaxSpeed);
        var isMoving = driving > StandingShare * elapsed;
        var isTurning = Math.Abs(Pose.Turn(from.Yaw, to.Yaw)) > StandingShare * elapsed * limits.MaxTurnRate;
        var rest = isMoving ? Activity.SpeedingUpAndBraking
            : isTurning ? Activity.Turning
            : standstills.CauseOf(report, fleet);
        trip.Metres += metres;
        seconds[(int)Activity.Driving] += driving;
        Spend(rest, elapsed - driving, end);
    }

    private void Spend(Activity activity, double elapsed, FloorPose at)
    {
        seconds[(int)activity] += elapsed;
        if (activity is < Activity.GivingWay or Activity.Riding or >= Activity.AtStop)
            return;
        var square = (at.Floor, (long)Math.Floor(at.Pose.X / Square), (long)Math.Floor(at.Pose.Y / Square));
        waiting[square] = waiting.GetValueOrDefault(square) + elapsed;
    }

    private FleetPlanner PlannerOf(FloorPose pose) => building.Find(pose.Floor) ?? building.Floors[0];

    private void EndTrip(string robot, FloorPose at)
    {
        if (underWay.GetValueOrDefault(robot) is { } trip && trip.Start.Floor == at.Floor
            && trip.Goal.Location.DistanceTo(at.Location) < building.Options.Footprint)
            finished.Add(trip);
        underWay.Remove(robot);

        // A long run keeps an even sample, so that its memory does not grow.
        if (finished.Count >= 8 * TripsSampled)
            finished.RemoveRange(TripsSampled, TripsSampled);
    }

    private sealed record Trip(string Robot, FloorPose Start, FloorPose Goal, MotionLimits Limits)
    {
        public double Metres { get; set; }
    }
}
