using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Motions;

namespace MaCbs.Fleet.Execution;

/// <summary>Works out every route's times afresh, from where the robots are now and the order in which they pass.</summary>
internal sealed class Forecast
{
    // A robot that should be moving and is not is expected to stand as long again, and one that is held much longer.
    private const double SecondsToBeLate = 1.5;
    private const double SecondsHeld = 40;

    // A robot leaves its place to make way when the next can spare it no more seconds than this.
    private const double LeastSlack = 1.5;

    private readonly OrderedDictionary<TrackedRobot, Draft> drafts = [];
    private readonly HashSet<TrackedRobot> neededToMove = [];
    private readonly Stack<(Draft Draft, int Waypoint)> open = new();

    // Of the robots that the moves being timed wait for, those that must leave their places, and when they will be gone.
    private readonly List<(TrackedRobot Robot, double Gone)> leavers = [];
    private readonly double now;

    private Forecast(double now) => this.now = now;

    /// <summary>Gives each robot its route with new times, without the waypoints that it has passed.</summary>
    /// <returns>The robots for which another will soon have to wait unless they leave their places.</returns>
    public static HashSet<TrackedRobot> Refresh(
        IEnumerable<TrackedRobot> robots, ActionDependencyGraph order, double now)
    {
        var forecast = new Forecast(now);
        foreach (var robot in robots)
            forecast.Begin(robot);
        foreach (var draft in forecast.drafts.Values)
            forecast.Complete(draft);
        foreach (var draft in forecast.drafts.Values)
        {
            var robot = draft.Robot;
            order.Update(robot, robot.Route with { First = robot.Reached, Stops = draft.Stops }, robot.Reached);
        }
        return forecast.neededToMove;
    }

    private void Begin(TrackedRobot robot)
    {
        var draft = new Draft(robot);
        drafts.Add(robot, draft);
        var model = robot.Model;
        var overdue = robot.Monitor.OverdueFor(now);
        var start = now + (robot.Hold is not null ? SecondsHeld + overdue : overdue > SecondsToBeLate ? 2 * overdue : 0);
        ref var first = ref draft.Stops[0];
        var pose = robot.Monitor.Pose ?? new Pose(first.Position.X, first.Position.Y, first.Heading);
        if (robot.IsAtEndOfReleasedPart)
        {
            first = first with { Heading = model.HasShape ? first.Heading : pose.Yaw, Arrival = start - model.Braking };
            return;
        }
        ref var next = ref draft.Stops[1];
        var speed = model.SpeedOn(next.Motion);
        var cruise = next.Gear == Gear.Turn ? 0 : pose.Position.DistanceTo(next.Position) / speed;
        var lack = Math.Max(0, speed - robot.Monitor.Speed);
        var speedingUp = lack * lack / (2 * model.Limits.MaxAcceleration * speed);
        var turn = lack > speed / 2 || next.Gear == Gear.Turn ? model.Turn(pose.Yaw, next.FirstHeading) : 0;
        first = first with { Arrival = now - model.Lead, Entry = now - model.Lead };
        next = next with { Arrival = start + turn + cruise + Math.Min(speedingUp, 2 * cruise) };
        draft.Known++;
    }

    private void Complete(Draft whole)
    {
        open.Push((whole, whole.Robot.Route.Last));
        whole.IsOpen = true;
        while (open.TryPeek(out var top))
        {
            var (draft, waypoint) = top;
            if (draft.Known >= waypoint)
            {
                draft.IsOpen = false;
                open.Pop();
            }
            else
            {
                Advance(draft);
            }
        }
    }

    /// <summary>Times a robot's next move and those released with it, or else turns to the robots that they wait for.</summary>
    private void Advance(Draft draft)
    {
        var robot = draft.Robot;
        var first = draft.Known;
        var isReleased = first < robot.LastReleased;
        var last = isReleased ? first : robot.Route.LastMoveWith(first);
        var entry = isReleased ? Ready(draft, first) : Math.Max(now, Ready(draft, first));
        leavers.Clear();
        for (var move = first; move <= last && !isReleased; move++)
        {
            if (FreeFrom(robot, move) is not { } free)
                return;
            entry = Math.Max(entry, free);
        }
        NoteWhoMustLeave(entry);
        for (var move = first; move <= last; move++)
        {
            var leaving = move == first ? entry : Ready(draft, move);
            draft[move] = draft[move] with { Entry = entry };
            draft[move + 1] = draft[move + 1] with { Arrival = leaving + robot.Model.Move(draft[move], draft[move + 1]) };
            draft.Known++;
        }
    }

    /// <summary>When the others have passed. Null if one of them must be timed first, which is then due.</summary>
    private double? FreeFrom(TrackedRobot robot, int move)
    {
        var free = double.NegativeInfinity;
        foreach (var precondition in robot.Dependencies.Open(move))
        {
            var other = drafts[precondition.Robot];
            if (other.Known < precondition.Waypoint)
            {
                if (other.IsOpen)
                    throw new InvalidOperationException($"{robot.Name} and {other.Robot.Name} wait for each other");
                other.IsOpen = true;
                open.Push((other, precondition.Waypoint));
                return null;
            }
            var passed = other[precondition.Waypoint].Arrival;
            free = Math.Max(free, passed);
            if (precondition.Waypoint > other.PlaceIndex)
                leavers.Add((other.Robot, passed));
        }
        return free;
    }

    private void NoteWhoMustLeave(double entry)
    {
        foreach (var (robot, gone) in leavers)
        {
            if (entry - gone < LeastSlack)
                neededToMove.Add(robot);
        }
    }

    /// <summary>When a move must be released for the robot's own sake.</summary>
    private double Ready(Draft draft, int move)
    {
        var robot = draft.Robot;
        var model = robot.Model;
        var stop = draft[move];
        var next = draft[move + 1];
        if (robot.IsPinned && move == robot.LastReleased)
            return now + RobotCondition.PlannedStayFor(0) + robot.DwellLeft(now) + model.Aim(stop.Heading, next.FirstHeading, next.Gear);
        if (move != robot.PlaceAhead || robot.Leg is not { IsInForce: true } goal)
        {
            var stands = move == robot.Reached && robot.IsAtEndOfReleasedPart;
            return stop.Arrival + (stands ? model.Braking + model.Aim(stop.Heading, next.FirstHeading, next.Gear) : model.Pause(stop, next));
        }
        var settled = stop.Arrival + model.Settle(stop.Heading, goal.Pose);
        var leaving = goal.WasReached
            ? Math.Max(settled, robot.StaysUntil())
            : Math.Max(now, settled) + RobotCondition.PlannedStayFor(goal.Errand is null ? robot.Stay.Expected : 0) + robot.DwellLeft(now);
        return leaving + model.Aim(goal.Pose.Yaw, next.FirstHeading, next.Gear);
    }

    /// <summary>One robot's stops while they are being timed.</summary>
    private sealed class Draft(TrackedRobot robot)
    {
        private readonly int first = robot.Reached;

        public TrackedRobot Robot => robot;

        public Stop[] Stops { get; } = robot.Route.Stops[(robot.Reached - robot.Route.First)..];

        public int? PlaceIndex { get; } = robot.Route.PlaceIndex;

        /// <summary>The last waypoint whose arrival is known.</summary>
        public int Known { get; set; } = robot.Reached;

        /// <summary>Whether it is waiting for other robots to be timed.</summary>
        public bool IsOpen { get; set; }

        public ref Stop this[int waypoint] => ref Stops[waypoint - first];
    }
}
