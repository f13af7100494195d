using geometry_msgs.msg;
using macbs_ros.msg;
using macbs_ros.srv;
using MaCbs.Fleet.Coordination;
using MaCbs.Formats;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using nav_msgs.msg;
using Serilog;
using Pose = MaCbs.Fleet.Pose;

namespace MaCbs.Ros.Planner;

/// <summary>The robots that the node knows. It checks their goals and poses, and passes the good ones to the coordinator.</summary>
internal sealed class Roster
{
    public const int MaxRobots = Search.MapfSolver.MaxAgents;

    private const string Goals = "goals";
    private const int FaultsShown = 5;

    private readonly Dictionary<string, RobotLink> links = [];
    private readonly ITransport transport;
    private readonly Coordinator coordinator;
    private readonly StatusPublisher status;
    private readonly ILogger log;
    private readonly ThrottledLog poseLog;

    public Roster(ITransport transport, Coordinator coordinator, StatusPublisher status, TimeProvider time, ILogger log)
    {
        (this.transport, this.coordinator, this.status, this.log, poseLog) = (transport, coordinator, status, log, new ThrottledLog(log, time));
        PlannerEndpoints.Goals.Subscribe(transport, Receive);
        PlannerEndpoints.Cancel.Serve(transport, Cancel);
    }

    /// <summary>The frame of the map in use, or null before there is one.</summary>
    public string? MapFrame { get; private set; }

    public void Join(IEnumerable<string> robots) => Tell("robots", [.. robots.Select(robot => Join(robot, out _))]);

    /// <summary>Takes the map's frame, and drops the goals that turn out to be in another.</summary>
    public void UseFrame(string frame)
    {
        MapFrame = frame;
        var strays = links.Values.Where(link => FrameFault(link.GoalFrame) is not null && coordinator.Cancel(link.Name)).ToList();
        if (strays.Count > 0)
            Tell(Goals, [.. strays.Select(link => Refusal(link, FrameFault(link.GoalFrame)!))]);
    }

    public void Send(RobotOrder order) => Find(order.Robot)!.Send(order, MapFrame!);

    /// <summary>A goal for a dry run, under the name that the fleet knows its robot by.</summary>
    /// <exception cref="ArgumentException">It would be refused. The message says why.</exception>
    public AskedGoal Check(RobotGoal goal, string? frame)
    {
        var asked = new AskedGoal(Find(goal.Robot)?.Name ?? goal.Robot, goal.Goal.ToPose(), goal.HasStart ? goal.Start.ToPose() : null);
        return Fault(frame, asked.Goal, asked.Start) is { } fault ? throw new ArgumentException($"{Wording.Quote(goal.Robot)}: {fault}") : asked;
    }

    private static string Refusal(RobotLink link, string cause) => $"{link.Name}: goal refused: {cause}";

    private static string? NumberFault(string what, Pose pose) => pose.IsFinite ? null : $"the {what} ({pose.X}, {pose.Y}, {pose.Yaw}) is not finite";

    private string? FrameFault(string? frame) => frame is null || MapFrame is null || frame == MapFrame
        ? null
        : $"it is in the frame {Wording.Quote(frame)}, but the map is in {Wording.Quote(MapFrame)}";

    private string? Fault(string? frame, Pose goal, Pose? start) =>
        FrameFault(frame) ?? NumberFault("goal", goal) ?? NumberFault("start", start.GetValueOrDefault());

    private RobotLink? Find(string name) => links.GetValueOrDefault(RobotLink.FullName(name, transport.Names));

    private CancelGoals_Response Cancel(CancelGoals_Request request)
    {
        var unknown = request.Robots.FindAll(name => Find(name) is null);
        var named = request.Robots is [] ? links.Values : request.Robots.Select(Find).OfType<RobotLink>();
        List<string> cancelled = [.. named.Select(link => link.Name).Where(coordinator.Cancel)];
        cancelled.ForEach(robot => log.Information("{Robot:l}: goal cancelled", robot));
        return new CancelGoals_Response
        {
            Success = unknown is [],
            Reason = unknown is [] ? "" : $"no robot is named {string.Join(" or ", unknown.Take(FaultsShown).Select(Wording.Quote))}",
            Cancelled = cancelled,
        };
    }

    private string? Join(string name, out RobotLink? link)
    {
        link = null;
        try
        {
            var key = RobotLink.NamespaceOf(name, transport.Names);
            if (links.TryGetValue(key, out link))
                return null;
            if (links.Count == MaxRobots)
                return $"{name} cannot join: the fleet has its limit of {MaxRobots} robots";
            link = links[key] = new RobotLink(transport, name, Receive, Receive);
            coordinator.Join(name);
            return null;
        }
        catch (Exception fault) when (fault is FormatException or TransportException)
        {
            return $"{Wording.Quote(name)} cannot be a robot's namespace: {fault.Message}";
        }
    }

    private void Receive(FleetGoal message) => Tell(Goals, [.. message.Goals.Select(goal =>
        Join(goal.Robot, out var link) ?? SetGoal(link!, message.Header.Frame(), goal.Goal.ToPose(), goal.HasStart ? goal.Start.ToPose() : null))]);

    private void Receive(RobotLink link, PoseStamped goal) => Tell(Goals, [SetGoal(link, goal.Header.Frame(), goal.Pose.ToPose(), start: null)]);

    private void Receive(RobotLink link, Odometry odometry)
    {
        var pose = odometry.Pose.Pose.ToPose();
        if (NumberFault("pose", pose) is { } fault)
        {
            poseLog.Warn($"{link.Name}/odom", fault);
            return;
        }
        if (!link.WasFrameNoted && FrameFault(odometry.Header.Frame()) is { } frames)
        {
            log.Warning("{Robot:l}/odom: {Frames:l}; the two are taken to be the same", link.Name, frames);
            link.WasFrameNoted = true;
        }
        link.ReportsPose = true;
        coordinator.Observe(link.Name, pose);
    }

    private string? SetGoal(RobotLink link, string? frame, Pose goal, Pose? start)
    {
        if (Fault(frame, goal, start) is { } fault)
            return Refusal(link, fault);

        link.GoalFrame = frame;
        var report = coordinator.ReportOf(link.Name);
        // Tools such as `ros2 topic pub` repeat a goal, which must not make the fleet plan again each time.
        var isRepeat = report.Goal == goal && report.State is RobotState.Pending or RobotState.Driving or RobotState.Waiting;
        if (start is { } stated && !link.ReportsPose && stated != report.Pose)
            coordinator.Place(link.Name, stated);
        else if (isRepeat)
            return null;
        coordinator.SetGoal(link.Name, goal);
        return null;
    }

    private void Tell(string subject, List<string?> faults)
    {
        faults.RemoveAll(fault => fault is null);
        if (faults.Count == 0)
            status.Clear(subject);
        else
            status.Report(subject, string.Join("; ", faults.Take(FaultsShown)) + (faults.Count > FaultsShown ? $"; and {faults.Count - FaultsShown} more" : ""));
    }
}
