using geometry_msgs.msg;
using macbs_ros.msg;
using MaCbs.Fleet.Coordination;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Citizenship;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Poses;
using MaCbs.Ros.Transport;
using Serilog;

namespace MaCbs.Ros.Following;

/// <summary>The node <c>macbs_follower</c>, in a robot's namespace. It drives <c>cmd_vel</c> along the released part of <c>timed_plan</c>.</summary>
internal sealed class FollowerNode : IDisposable
{
    public const string Name = "macbs_follower";

    public static readonly TimeSpan Period = TimeSpan.FromMilliseconds(20);

    // After a hitch the command changes no more than it may in this long.
    private const double LongestStep = 0.2;

    // A stop is repeated in case one is lost. Then the node is silent, and leaves the topic to a joystick or a docking routine.
    private const int StopsSent = 25;

    private readonly ITransport transport;
    private readonly ILogger log;
    private readonly PoseRules rules;
    private readonly FrameTree sharedFrames;
    private readonly PoseFeed poses;
    private readonly Follower follower;
    private readonly Reckoning reckoning = new();
    private readonly Action<Twist> send;
    private Sighting? seen;
    private string? frame;
    private bool isBlind;
    private int stopsLeft;
    private double steppedAt;

    public FollowerNode(ITransport transport, ParameterSet parameters, TimeProvider machineTime, ILogger log)
    {
        var time = parameters.Get(PlannerParameters.UseSimTime) ? new RosClock(transport, machineTime) : machineTime;
        (this.transport, this.log, rules, follower) = (transport, log, new PoseRules(parameters, time, log), new Follower(parameters.FleetOptions));
        steppedAt = rules.Now;
        sharedFrames = new FrameTree(transport, rules);
        var space = transport.Names.Namespace.TrimEnd('/');
        var parts = space.Split('/', StringSplitOptions.RemoveEmptyEntries);
        poses = new PoseFeed(transport, rules, sharedFrames, space, [.. parts.Select((_, first) => string.Join('/', parts[first..]))], () => { });
        transport.Subscribe<TimedPlan>("timed_plan", Qos.Latched, Receive);
        if (parameters.Get(PlannerParameters.StampedCmdVel))
        {
            var stamped = transport.CreatePublisher<TwistStamped>("cmd_vel", Qos.Default);
            send = twist => stamped.Publish(new TwistStamped { Header = time.GetUtcNow().ToHeader(rules.BaseFrame), Twist = twist });
        }
        else
        {
            send = transport.CreatePublisher<Twist>("cmd_vel", Qos.Default).Publish;
        }
    }

    public void Run(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
            SpinOnce();
    }

    /// <summary>Takes the messages that come until the next command is due, at most, and sends that command if it is.</summary>
    public void SpinOnce()
    {
        transport.SpinOnce(TimeSpan.FromSeconds(Math.Clamp(steppedAt + Period.TotalSeconds - rules.Now, 0.001, Period.TotalSeconds)));
        var (now, seconds) = (rules.Now, rules.Now - steppedAt);
        if (seconds < 0)
        {
            log.Warning("the clock jumped back by {Seconds:0.###} s", -seconds);
            reckoning.Clear();
            (seen, steppedAt) = (null, now);
        }
        // A microsecond of slack, for the rounding of a clock whose tick is the period.
        if (seconds < Period.TotalSeconds - 1e-6)
            return;

        steppedAt = now;
        var command = frame is null ? default : Command(frame, Math.Min(seconds, LongestStep));
        reckoning.Add(now, command, keptSeconds: rules.Timeout);
        stopsLeft = command == default ? Math.Max(0, stopsLeft - 1) : StopsSent;
        if (stopsLeft > 0)
            send(new Twist { Linear = { X = command.Linear }, Angular = { Z = command.Angular } });
    }

    /// <summary>Stops the robot.</summary>
    public void Dispose()
    {
        send(new Twist());
        poses.Dispose();
        sharedFrames.Dispose();
    }

    private Velocity Command(string mapFrame, double seconds)
    {
        seen = poses.Take(mapFrame) ?? seen;
        var wasBlind = isBlind;
        isBlind = seen is null || rules.IsStale(seen.Moment);
        if (isBlind && !wasBlind)
            log.Warning("stopping: {Reason:l}", poses.Fault ?? (seen is null ? "there is no pose yet" : "the pose is stale"));
        else if (wasBlind && !isBlind)
            log.Information("there is a fresh pose, so the robot may drive");
        return isBlind ? follower.Brake(seconds) : follower.Steer(reckoning.Carry(seen!.Pose, seen.Moment.Seconds, steppedAt), seconds);
    }

    private void Receive(TimedPlan plan)
    {
        try
        {
            follower.Receive(plan.ToOrder());
            var named = plan.Header.Frame() ?? "map";
            (seen, frame) = (named == frame ? seen : null, named);
        }
        catch (ArgumentException fault)
        {
            rules.Log.Warn("timed_plan ignored", fault.Message);
        }
    }
}
