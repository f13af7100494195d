using geometry_msgs.msg;
using MaCbs.Fleet.Sites;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using rmf_lift_msgs.msg;

namespace MaCbs.Simulation.Network.Robots;

/// <summary>Moves a simulated robot with the lift that it stands in, and tells the floor of its map.</summary>
internal sealed class LiftRider : IDisposable
{
    /// <summary>Where the robot really is, with the floor's name as the frame.</summary>
    public const string TruthTopic = "true_pose";

    private readonly SimulatedRobot robot;
    private readonly Site site;
    private readonly IPublisher<std_msgs.msg.String> words;
    private readonly IPublisher<PoseStamped> truths;
    private readonly IDisposable? lifts;
    private readonly Dictionary<string, string> liftFloors = [];
    private string? said;

    /// <param name="space">The planner's namespace.</param>
    public LiftRider(ITransport transport, SimulatedRobot robot, Site site, string space, string prefix)
    {
        this.robot = robot;
        this.site = site;
        words = transport.CreatePublisher<std_msgs.msg.String>($"{prefix}floor", Qos.Latched);
        truths = transport.CreatePublisher<PoseStamped>(prefix + TruthTopic, Qos.Default);
        var states = RmfEndpoints.LiftStates;
        if (site.Lifts is not [])
            lifts = transport.Subscribe<LiftState>($"{space.TrimEnd('/')}/{states.Name}", states.Qos, Follow);
    }

    public void Tell(DateTimeOffset now)
    {
        if (said != robot.MapFloor)
            words.Publish(new std_msgs.msg.String { Data = robot.MapFloor });
        said = robot.MapFloor;
        truths.Publish(new PoseStamped { Header = now.ToHeader(robot.Floor), Pose = robot.Pose.ToMessage() });
    }

    public void Dispose()
    {
        lifts?.Dispose();
        words.Dispose();
        truths.Dispose();
    }

    private void Follow(LiftState state)
    {
        var lift = site.Lifts.FirstOrDefault(each => each.Name == state.LiftName);
        if (lift?.CabinOn(state.CurrentFloor) is null)
            return;
        if (liftFloors.GetValueOrDefault(lift.Name) == robot.Floor && state.CurrentFloor != robot.Floor)
            robot.RideIfIn(lift, state.CurrentFloor);
        liftFloors[lift.Name] = state.CurrentFloor;
    }
}
