using MaCbs.Fleet.LowLevel;
using MaCbs.Search;

namespace MaCbs.Fleet.Execution;

/// <summary>
/// A dry run: the whole fleet planned afresh with some new goals. It copies what it needs, so any thread may run it.
/// </summary>
internal sealed class PreviewRequest
{
    private readonly FleetPlanner planner;
    private readonly IReadOnlySet<string> closed;
    private readonly HashSet<string> asked;
    private readonly List<RobotTask> tasks;

    /// <exception cref="ArgumentException">A robot's pose is missing.</exception>
    public PreviewRequest(
        FleetPlanner planner,
        IEnumerable<TrackedRobot> placed,
        IReadOnlyList<AskedGoal> goals,
        IReadOnlySet<string> closed)
    {
        this.planner = planner;
        this.closed = closed;
        asked = [.. goals.Select(goal => goal.Robot)];
        var robots = placed.ToDictionary(robot => robot.Name);
        var others = robots.Values.Where(robot => !asked.Contains(robot.Name))
            .Select(robot => TaskOf(robot, robot.Target.Place));
        var named = goals.Select(goal => TaskOf(goal, robots.GetValueOrDefault(goal.Robot)));
        tasks = [.. others.Concat(named).OrderBy(task => TurnOf(task, robots.GetValueOrDefault(task.Name)))];
    }

    public string Floor => planner.Site.Floor;

    /// <summary>One part for each robot on the floor.</summary>
    public FleetPlan Run(SearchOptions options, CancellationToken cancellation = default)
    {
        var plan = planner.Plan(tasks, options, closed, cancellation);
        var rejected = plan.Robots.Where(robot => robot.Rejection is not null).Select(robot => robot.Name).ToHashSet();
        if (!rejected.Overlaps(asked) || !tasks.Exists(IsWaiting))
            return plan;

        // A rejected robot stays put, but one of a running fleet that waits for its goal makes way as an idle one does.
        var idling = tasks.ConvertAll(task => IsWaiting(task) ? task with { Goal = OriginOf(task) } : task);
        return planner.Plan(idling, options, closed, cancellation);

        bool IsWaiting(RobotTask task) => rejected.Contains(task.Name) && !asked.Contains(task.Name) && !task.IsHeld;
    }

    /// <summary>A robot's part as it would be told it, with nothing released.</summary>
    public RobotOrder OrderOf(RobotPlan plan, double startTime)
    {
        var type = planner.Terrains.Of(plan.Name).Type;
        return new RobotOrder(plan.Name, 0, startTime, plan.Waypoints, Released: 0)
        {
            Type = type.Name == "" ? null : type,
            Manners = plan.Manners,
        };
    }

    /// <summary>
    /// Who gets a place that several want: whoever has the turn, then the queue by age, then the new goals.
    /// </summary>
    private static (int Class, long Number) TurnOf(RobotTask task, TrackedRobot? robot)
    {
        if (robot is null || robot.Target.Place != task.Goal)
            return (2, 0);
        return (robot.Refusal is { Hindrance: Hindrance.Taken } ? 1 : 0, robot.Target.Number);
    }

    private static RobotTask TaskOf(AskedGoal asked, TrackedRobot? robot)
    {
        if (asked.Start is { } start)
            return new RobotTask(asked.Robot, start, asked.Goal);
        if (robot is null)
            throw new ArgumentException($"{asked.Robot}: its pose is not known; give a start");
        return TaskOf(robot, asked.Goal);
    }

    /// <summary>The robot drives out its released part, and goes on from there.</summary>
    private static RobotTask TaskOf(TrackedRobot robot, Pose? goal)
    {
        var route = robot.Route;
        var released = Enumerable.Range(robot.Reached + 1, robot.LastReleased - robot.Reached)
            .Select(waypoint => new ReleasedMove(route[waypoint].Pose, route[waypoint].Motion.Manner));
        var task = new RobotTask(robot.Name, StartOf(robot), default)
        {
            Released = [.. released],
            HoldReason = robot.Hold?.Words,
        };
        return task with { Goal = goal ?? OriginOf(task) };
    }

    /// <summary>
    /// The others' routes keep clear of where a robot was meant to be, so noise in its pose is left out.
    /// </summary>
    private static Pose StartOf(TrackedRobot robot)
    {
        var planned = robot.Route[robot.Reached].Pose;
        if (robot.Monitor.Pose is not { } seen)
            return planned;
        var isDriving = !robot.IsAtEndOfReleasedPart && robot.OffRoutePose is null;
        var curve = robot.Route.MotionOf(robot.Reached).Curve;
        var start = isDriving && curve.Gear != Gear.Turn ? curve.Nearest(seen.Position) : planned;
        return robot.Model.HasShape ? start : start with { Yaw = seen.Yaw };
    }

    private static Pose OriginOf(RobotTask task) => task.Released is [.., var last] ? last.To : task.Start;
}
