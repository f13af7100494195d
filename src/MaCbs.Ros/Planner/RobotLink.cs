using geometry_msgs.msg;
using MaCbs.Fleet.Execution;
using MaCbs.Formats;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Poses;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using Path = nav_msgs.msg.Path;

namespace MaCbs.Ros.Planner;

/// <summary>That a robot was taken out of the fleet, and where it had last been seen.</summary>
internal sealed record Removal(Fleet.Pose? LastPose);

/// <summary>The topics in one robot's namespace.</summary>
internal sealed class RobotLink : IDisposable
{
    private readonly IPublisher<TimedPlan> plans;
    private readonly IPublisher<MotionPlan> motionPlans;
    private readonly IPublisher<Path> paths;
    private readonly IDisposable goals;
    private (object? Of, List<macbs_ros.msg.Waypoint>? Messages) waypoints;
    private long? pathRevision;
    private (RobotOrder Order, string Frame)? withheld;
    private (RobotOrder Order, string Frame)? unsentPath;

    public RobotLink(ITransport transport, string name, PoseRules rules, FrameTree sharedFrames, Action<RobotLink> onPose, Action<RobotLink, PoseStamped> onGoal)
    {
        Name = name;
        plans = PlannerEndpoints.TimedPlan.Advertise(transport, name);
        motionPlans = PlannerEndpoints.MotionPlan.Advertise(transport, name);
        paths = PlannerEndpoints.TimedPath.Advertise(transport, name);
        Poses = new PoseFeed(transport, rules, sharedFrames, name, [name.TrimStart('/'), FullName(name, transport.Names)[1..]], () => onPose(this));
        goals = PlannerEndpoints.Goal.Subscribe(transport, goal => onGoal(this, goal), name);
    }

    public string Name { get; }

    public PoseFeed Poses { get; }

    /// <summary>Null until the site has had several floors.</summary>
    public FloorWord? FloorWord { get; set; }

    /// <summary>The floor that its last pose named, or null.</summary>
    public string? NamedFloor { get; set; }

    /// <summary>Whether a pose has come from the robot itself.</summary>
    public bool ReportsPose { get; set; }

    /// <summary>Whether a bridge has spoken for it. Its own poses then do not count.</summary>
    public bool IsBridged { get; set; }

    /// <summary>Null while it is in the fleet.</summary>
    public Removal? Removal { get; set; }

    /// <summary>Why no pose may have come yet.</summary>
    public string? PoseAdvice { get; set; }

    /// <summary>The frame that its goal is in, if that is known.</summary>
    public string? GoalFrame { get; set; }

    /// <summary>The start that came with its goal, in the same frame.</summary>
    public Fleet.Pose? StatedStart { get; set; }

    /// <summary>The namespace that a robot's name stands for, so that two spellings of it make one robot.</summary>
    /// <exception cref="InputException">It cannot be a namespace. The message says why.</exception>
    public static string NamespaceOf(string name, NodeNames node)
    {
        var full = FullName(name, node);
        return NodeNames.Fault($"{full[1..]}/timed_plan") is { } fault ? throw new InputException(fault) : full;
    }

    public static string FullName(string name, NodeNames node) => name.StartsWith('/') ? name : $"{node.Namespace.TrimEnd('/')}/{name}";

    /// <summary>Sends <c>motion_plan</c>. The order's other forms wait for <see cref="SendOtherForms"/>.</summary>
    public void Send(RobotOrder order, string frame, string mapFile)
    {
        // Most orders only release more of a long route.
        if (!ReferenceEquals(waypoints.Of, order.Waypoints))
            waypoints = (order.Waypoints, order.ToWaypoints());
        var plan = order.ToMotionPlan(frame, waypoints.Messages);
        plan.MapFile = mapFile;
        motionPlans.Publish(plan);
        withheld = (order, frame);
        if (pathRevision != order.Revision)
            unsentPath = (order, frame);
        pathRevision = order.Revision;
    }

    /// <summary>Sends the last order on <c>timed_plan</c> and <c>timed_path</c>, each once it has had a subscriber.</summary>
    /// <param name="hasMapOf">
    /// Whether the robot is known to have a floor's map. <c>timed_plan</c> cannot say a floor, so it has only routes on that.
    /// </param>
    public void SendOtherForms(Func<RobotLink, string, bool> hasMapOf)
    {
        if (unsentPath is var (route, routeFrame) && paths.HasHadSubscriber)
        {
            paths.Publish(route.ToPath(routeFrame));
            unsentPath = null;
        }
        if (withheld is not var (order, frame) || !plans.HasHadSubscriber || !hasMapOf(this, order.Floor))
            return;
        plans.Publish(order.ToTimedPlan(frame, waypoints.Messages));
        withheld = null;
    }

    public void Dispose()
    {
        Array.ForEach<IDisposable>([plans, motionPlans, paths, goals, Poses], topic => topic.Dispose());
        FloorWord?.Dispose();
    }
}
