using geometry_msgs.msg;
using MaCbs.Fleet.Execution;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Poses;
using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Following;

/// <summary>Steers a differential-drive base through <c>cmd_vel</c>.</summary>
internal sealed class WheelDrive : IDrive
{
    private const string Topic = "cmd_vel";

    // A stop is repeated in case one is lost. Then the node is silent, and leaves the topic to a joystick or a docking routine.
    private const int StopsSent = 25;

    private readonly PoseRules rules;
    private readonly Follower follower;
    private readonly Reckoning reckoning = new();
    private readonly Action<Twist> send;
    private int stopsLeft;

    public WheelDrive(ITransport transport, ParameterSet parameters, PoseRules rules)
    {
        (this.rules, follower, Output) = (rules, new Follower(parameters.FleetOptions), transport.Names.ResolveTopic(Topic));
        if (parameters.Get(PlannerParameters.StampedCmdVel))
        {
            var stamped = transport.CreatePublisher<TwistStamped>(Topic, Qos.Default);
            send = twist => stamped.Publish(new TwistStamped { Header = rules.Time.GetUtcNow().ToHeader(rules.BaseFrame), Twist = twist });
        }
        else
        {
            send = transport.CreatePublisher<Twist>(Topic, Qos.Default).Publish;
        }
    }

    public string Output { get; }

    public void Receive(RobotOrder order) => follower.Receive(order);

    public void Step(Sighting? seen, string frame, double seconds)
    {
        var now = rules.Now;
        reckoning.ForgetAfter(now);
        var command = seen is null ? follower.Brake(seconds) : follower.Steer(reckoning.Carry(seen.Pose, seen.Moment.Seconds, now), seconds);
        reckoning.Add(now, command, keptSeconds: rules.Timeout);
        stopsLeft = command == default ? Math.Max(0, stopsLeft - 1) : StopsSent;
        if (stopsLeft > 0)
            send(new Twist { Linear = { X = command.Linear }, Angular = { Z = command.Angular } });
    }

    public void Dispose() => send(new Twist());
}
