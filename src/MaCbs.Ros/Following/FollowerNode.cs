using MaCbs.Fleet.Execution;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Diagnosis;
using MaCbs.Ros.NodeServices;
using MaCbs.Ros.Poses;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using Serilog;
using RobotType = MaCbs.Fleet.Sites.RobotType;

namespace MaCbs.Ros.Following;

/// <summary>The node <c>macbs_follower</c>, in a robot's namespace. It drives the robot along the released part of its plan.</summary>
internal sealed class FollowerNode : IDisposable
{
    public const string Name = "macbs_follower";

    public static readonly TimeSpan Period = TimeSpan.FromMilliseconds(20);

    // After a hitch the command changes no more than it may in this long.
    private const double LongestStep = 0.2;

    private readonly ITransport transport;
    private readonly ILogger log;
    private readonly PoseRules rules;
    private readonly FrameTree sharedFrames;
    private readonly PoseFeed poses;
    private readonly PlanFeed plans;
    private readonly IDrive drive;
    private readonly Pacer pacer;
    private RobotType? type;
    private string? advice;
    private Sighting? seen;
    private RobotOrder? latest;
    private FloorOrder? where;
    private FloorKeeper? floors;
    private bool isBlind;
    private double steppedAt;

    public FollowerNode(ITransport transport, ParameterSet parameters, TimeProvider machineTime, ILogger log)
    {
        DrivingMargin.Require(parameters.FleetOptions);
        var time = parameters.Get(PlannerParameters.UseSimTime) ? new RosClock(transport, machineTime) : machineTime;
        (this.transport, this.log, rules) = (transport, log, new PoseRules(parameters, time, log));
        steppedAt = rules.Now;
        pacer = new Pacer(machineTime);
        sharedFrames = new FrameTree(transport, rules);
        var space = transport.Names.Namespace.TrimEnd('/');
        var parts = space.Split('/', StringSplitOptions.RemoveEmptyEntries);
        poses = new PoseFeed(transport, rules, sharedFrames, space, [.. parts.Select((_, first) => string.Join('/', parts[first..]))], () => { });
        plans = new PlanFeed(transport, Receive, (topic, fault) => rules.Log.Warn($"{topic} ignored", fault));
        drive = parameters.Get(PlannerParameters.FollowWith) switch
        {
            FollowWith.CmdVel => new WheelDrive(transport, parameters, rules),
#if NO_NAV2_MSGS
            _ => throw new TransportException("follow_with is nav2, but macbs_ros was built on ros2_dotnet without C# assemblies of nav2_msgs"),
#else
            _ => new Nav2Drive(transport, parameters, rules),
#endif
        };
    }

    /// <summary>The topic or the action that moves the robot.</summary>
    public string Output => drive.Output;

    public void Run(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
            SpinOnce();
    }

    /// <summary>Takes the messages that come until the next command is due, at most, and sends that command if it is.</summary>
    public void SpinOnce()
    {
        transport.SpinOnce(TimeSpan.FromSeconds(Math.Clamp(steppedAt + Period.TotalSeconds - rules.Now, 0.001, Period.TotalSeconds)));
        if (pacer.IsDue)
            Advise();
        var (now, seconds) = (rules.Now, rules.Now - steppedAt);
        if (seconds < 0)
        {
            log.Warning("the clock jumped back by {Seconds:0.###} s", -seconds);
            (seen, steppedAt) = (null, now);
        }
        // A microsecond of slack, for the rounding of a clock whose tick is the period.
        if (seconds < Period.TotalSeconds - 1e-6)
            return;

        steppedAt = now;
        var pose = where is null ? null : FreshPose(where.Frame);
        if (where is { Floor: not "" })
            floors!.Step(where, pose);
        var hasMap = where is null or { Floor: "" } || floors!.Floor == where.Floor;
        drive.Step(hasMap ? pose : null, where?.Frame ?? "", Math.Min(seconds, LongestStep));
    }

    /// <summary>Stops the robot.</summary>
    public void Dispose()
    {
        drive.Dispose();
        floors?.Dispose();
        plans.Dispose();
        poses.Dispose();
        sharedFrames.Dispose();
    }

    private void Advise()
    {
        pacer.Restart();
        var before = advice;
        advice = where is null ? WhyNoPlan() : poses.Latest is null ? WhyNoPose() : null;
        if (advice is not null && advice != before)
            log.Warning("{Advice:l}", advice);
    }

    private string? WhyNoPlan()
    {
        var topic = transport.Names.ResolveTopic(PlanFeed.Topic);
        var others = new Publishers(transport).TopicsOf<MotionPlan>();
        return others is [] || others.Contains(topic)
            ? null
            : $"no planner publishes {topic}, but there are plans on {Publishers.List(others)}: run in the namespace of one, or add this robot";
    }

    private string? WhyNoPose() =>
        new PoseAdvice(new Publishers(transport), rules).For(transport.Names.Namespace.TrimEnd('/'), new HashSet<string>());

    private Sighting? FreshPose(string mapFrame)
    {
        seen = poses.Take(mapFrame) ?? seen;
        var wasBlind = isBlind;
        isBlind = seen is null || rules.IsStale(seen.Moment);
        if (isBlind && !wasBlind)
            log.Warning("stopping: {Reason:l}", poses.Fault ?? (seen is null ? "there is no pose yet" : "the pose is stale"));
        else if (wasBlind && !isBlind)
            log.Information("there is a fresh pose, so the robot may drive");
        return isBlind ? null : seen;
    }

    private void Receive(RobotOrder order, FloorOrder named)
    {
        if (latest?.Supersedes(order) == true)
            return;
        drive.Receive(order);
        latest = order;
        if (order.Type is { } given && given != type)
        {
            log.Information(
                "drives as the type {Type:l}, at up to {Speed} m/s with a safety_margin of {Margin} m, in place of its own parameters",
                Formats.Wording.Quote(given.Name), given.Motion.MaxSpeed, given.SafetyMargin);
        }
        type = order.Type;
        seen = named.Frame == where?.Frame ? seen : null;
        where = named;
        if (named.Floor != "")
            floors ??= new FloorKeeper(transport, rules, log);
    }
}
