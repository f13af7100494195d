using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Nodes;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using static MaCbs.Ros.Tests.TwoRooms;

namespace MaCbs.Ros.Tests;

/// <summary>A node that is kept from its poses blames no robot for that, and still notices one that fails.</summary>
public sealed class LateNodeTests : NodeTest
{
    private const double Absence = 3;

    // Just within pose_timeout.
    private const double SecondsBetweenPoses = 0.9;

    private readonly List<HoldCause> holds = [];
    private string source = "odom";

    [Theory]
    [InlineData("odom"), InlineData("tf"), InlineData("bridge")]
    public void A_robot_that_drove_on_while_the_node_was_away_is_not_held(string poseSource)
    {
        var end = SetOff(poseSource);
        Pass(SecondsBetweenPoses - 0.1);

        time.Advance(TimeSpan.FromSeconds(Absence));
        Send(end);
        Pass(SecondsBetweenPoses);

        Assert.Empty(holds);
        Assert.Equal(end.Position, node.Coordinator.Robots["robot1"].Monitor.Pose?.Position);
    }

    [Theory]
    [InlineData("odom"), InlineData("tf"), InlineData("bridge")]
    public void Nor_is_one_whose_poses_grew_old_in_a_queue_that_then_overflowed(string poseSource)
    {
        var end = SetOff(poseSource);
        Pass(SecondsBetweenPoses - 0.1);

        Send(West);
        time.Advance(TimeSpan.FromSeconds(Absence));
        Pass(SecondsBetweenPoses);
        Send(end);
        Pass(SecondsBetweenPoses);

        Assert.Empty(holds);
        Assert.DoesNotContain(log.Lines, line => line.Contains("stale"));
    }

    [Fact]
    public void A_silent_robot_is_held_though_every_step_is_late()
    {
        SetOff("odom");

        for (var step = 0; step < 8; step++)
        {
            time.Advance(TimeSpan.FromSeconds(0.5));
            Pass(PlannerNode.Period.TotalSeconds);
        }

        Assert.Equal([HoldCause.Silent], holds.Distinct());
    }

    [Fact]
    public void A_jump_is_noticed_again_soon_after_an_absence()
    {
        var end = SetOff("odom");
        time.Advance(TimeSpan.FromSeconds(Absence));
        for (var pose = 0; pose < 10; pose++)
        {
            Send(West);
            Pass(0.2);
        }

        Send(end);
        Pass(0.1);

        Assert.Equal([HoldCause.Jumped], holds.Distinct());
    }

    /// <summary>Returns the end of the first released part.</summary>
    private Pose SetOff(string poseSource)
    {
        source = poseSource;
        ros.Send("map", Grid(), Qos.Latched);
        Send(West);
        ros.Send("robot1/fleet_goal", Goal(East), Qos.Default);
        SpinUntil(() => Robot("robot1").State == RobotStatus.DRIVING);
        Send(West);
        var order = Plan("robot1").ToOrder();
        var end = order.Waypoints[order.Released - 1].Pose;
        Assert.InRange(end.Position.DistanceTo(West.Position), 1, Absence * new FleetOptions().Motion.MaxSpeed * 1.5);
        return end;
    }

    private void Send(Pose pose)
    {
        var header = time.GetUtcNow().ToHeader("map");
        var odometry = Odometry(pose);
        var tf = Frames.Tf("map", "base_link", pose);
        odometry.Header = header;
        tf.Transforms[0].Header = header;
        var report = new VehicleWord(pose, IsBusy: false, IsCommitted: true, Fault: null).ToMessage("robot1", null);
        if (source == "bridge")
            ros.Send("~/vehicle_reports", new VehicleReports { Reports = [report] }, Qos.Default);
        else
            ros.Send($"robot1/{source}", source == "tf" ? tf : odometry, Qos.SensorData);
    }

    private void Pass(double seconds)
    {
        for (var step = 0; step < Math.Round(seconds / PlannerNode.Period.TotalSeconds); step++)
        {
            time.Advance(PlannerNode.Period);
            node.SpinOnce();
            if (node.Coordinator.Robots["robot1"].Hold is { } hold)
                holds.Add(hold.Cause);
        }
    }
}
