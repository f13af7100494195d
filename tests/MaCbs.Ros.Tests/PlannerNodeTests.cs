using MaCbs.Fleet;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using static MaCbs.Ros.Tests.TwoRooms;

namespace MaCbs.Ros.Tests;

public sealed class PlannerNodeTests : NodeTest
{
    [Fact]
    public void A_topic_that_nobody_hears_is_left_out_and_its_first_subscriber_gets_the_latest()
    {
        string[] topics = ["robot1/timed_plan", "robot1/timed_path", "~/markers"];
        ros.Unheard.UnionWith(topics);
        Drive();
        Assert.Null(ros.Last<TimedPlan>(topics[0]));
        Assert.Null(ros.Last<nav_msgs.msg.Path>(topics[1]));
        Assert.Null(ros.Last<visualization_msgs.msg.MarkerArray>(topics[2]));

        ros.Unheard.Clear();
        SpinUntil(() => ros.Last<TimedPlan>(topics[0]) is not null
            && ros.Last<nav_msgs.msg.Path>(topics[1]) is not null
            && ros.Last<visualization_msgs.msg.MarkerArray>(topics[2]) is not null);

        var latest = ros.Last<MotionPlan>("robot1/motion_plan").Plan;
        Assert.Equal((latest.Revision, latest.Released), (Plan("robot1").Revision, Plan("robot1").Released));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_goal_waits_for_the_map_and_the_pose_and_then_gets_a_plan(bool mapIsLatched)
    {
        ros.Send("robot1/fleet_goal", Goal(East), Qos.Default);
        SpinUntil(() => Robot("robot1").Reason == "waiting for the map and for the robot's pose");
        Assert.Equal(("waiting for the map", SearchStatus.NONE), (Status.Reason, Status.LastSearch.Status));

        ros.Send("map", Grid(), Qos.Default with { IsLatched = mapIsLatched });
        SpinUntil(() => Robot("robot1").Reason == "waiting for the robot's pose");
        ros.Send("robot1/odom", Odometry(West), Qos.SensorData);
        SpinUntil(() => Robot("robot1").State == RobotStatus.DRIVING);

        var order = Plan("robot1").ToOrder();
        Assert.Equal((West.Position, East.Position), (order[0], order.Waypoints[^1].Pose.Position));
        Assert.Equal(East.Yaw, order.Waypoints[^1].Pose.Yaw, 1e-9);
        Assert.Equal(("", SearchStatus.OPTIMAL, 0), (Status.Reason, Status.LastSearch.Status, Status.LastSearch.Gap));
        Assert.Equal(1UL, Status.GoalsServed.Alone);
        Assert.All(["robot1/timed_plan", "robot1/timed_path", "~/status"], topic => Assert.Equal(Qos.Latched, ros.QosOf(topic)));
    }

    [Fact]
    public void A_map_that_was_latched_before_the_node_started_is_used()
    {
        Start(before: () => ros.Send("map", Grid("floor"), Qos.Latched));

        ros.Send("~/goals", Goals(("newcomer", West, East)), Qos.Default);
        SpinUntil(() => Robot("newcomer").State == RobotStatus.DRIVING);

        Assert.Equal("floor", Plan("newcomer").Header.FrameId);
    }

    [Fact]
    public void A_keep_out_mask_over_the_door_rejects_the_goal_unless_it_is_in_another_frame()
    {
        nav_msgs.msg.OccupancyGrid Mask(string frame) => new OccupancyMap(1, 1, 1, new Pose(2.7, 1), new sbyte[] { 100 }).ToMessage(new() { FrameId = frame });
        ros.Send("keepout_filter_mask", Mask("elsewhere"), Qos.Latched);
        Drive();
        Assert.Contains("keepout_filter_mask refused", Status.Reason);

        Start(before: () => ros.Send("keepout_filter_mask", Mask("map"), Qos.Latched));
        ros.Send("map", Grid(), Qos.Latched);
        ros.Send("~/goals", Goals(("robot1", West, East)), Qos.Default);

        SpinUntil(() => Robot("robot1").State == RobotStatus.REJECTED);
    }

    [Fact]
    public void The_path_is_stamped_with_the_forecast()
    {
        Drive();

        var (order, poses) = (Plan("robot1").ToOrder(), ros.Sent<nav_msgs.msg.Path>("robot1/timed_path").Single().Poses);
        var stamps = poses.Select(pose => pose.Header.Stamp.ToSeconds()).ToList();
        Assert.InRange(order.StartTime, time.Start.ToUnixTimeSeconds(), time.GetUtcNow().ToUnixTimeSeconds() + 1);
        Assert.Equal(order.StartTime, stamps[0], 1e-5);
        Assert.Equal(order.StartTime + order.Waypoints[^1].Departure, stamps[^1], 1e-5);
        Assert.Equal(stamps.Order(), stamps);
        Assert.Equal(order.Waypoints.Select(waypoint => waypoint.Pose.Position).Distinct(), poses.Select(pose => pose.Pose.ToPose().Position).Distinct());
    }

    [Fact]
    public void A_repeated_map_or_goal_starts_no_search()
    {
        Drive();

        ros.Send("map", Grid(), Qos.Latched);
        ros.Send("robot1/fleet_goal", Goal(East), Qos.Default);
        Arrive();

        Assert.Single(log.Lines, line => line.StartsWith("map: 12 x 6", StringComparison.Ordinal));
        Assert.Single(log.Lines, line => line.StartsWith("searched in", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(13u, 0.5f, "needs 78 cells, but has 72")]
    [InlineData(0u, 0.5f, "has no cells")]
    [InlineData(uint.MaxValue, 0.5f, "more than the limit")]
    [InlineData(12u, 0f, "resolution must be")]
    [InlineData(12u, float.NaN, "resolution must be")]
    public void A_bad_map_is_reported_and_the_running_plan_goes_on(uint width, float resolution, string cause)
    {
        Drive();
        var grid = Grid();
        (grid.Info.Width, grid.Info.Resolution) = (width, resolution);

        ros.Send("map", grid, Qos.Latched);
        Arrive();

        Assert.Contains(cause, Status.Reason);
        Assert.Single(log.Lines, line => line.Contains(cause));
    }

    [Theory]
    [InlineData(double.NaN, "map", "robot1: goal refused: the goal (NaN, 1, 0) is not finite")]
    [InlineData(1, "odom", "robot1: goal refused: it is in the frame 'odom', but the map is in 'map', and TF does not join the two")]
    public void A_bad_goal_is_reported_and_the_robot_keeps_its_last(double x, string frame, string reason)
    {
        Drive();

        ros.Send("robot1/fleet_goal", Goal(new Pose(x, 1), frame), Qos.Default);
        Arrive();

        Assert.Equal(reason, Status.Reason);
        Assert.Equal(East.Position, Robot("robot1").Pose.ToPose().Position);
    }

    [Fact]
    public void A_goal_from_before_the_map_is_dropped_if_its_frame_proves_wrong()
    {
        ros.Send("robot1/odom", Odometry(West), Qos.SensorData);
        ros.Send("robot1/fleet_goal", Goal(East, "base_link"), Qos.Default);
        ros.Send("map", Grid(), Qos.Latched);

        SpinUntil(() => Status.Reason.Contains("frame 'base_link'"));

        Assert.Equal(RobotStatus.IDLE, Robot("robot1").State);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("/", "empty")]
    [InlineData("robot 2", "only letters")]
    [InlineData("~", "only letters")]
    [InlineData("{Robot}\n", "only letters")]
    [InlineData("2nd", "digit")]
    public void A_bad_name_is_reported_and_the_other_goals_of_its_message_are_served(string name, string cause)
    {
        ros.Send("map", Grid(), Qos.Latched);
        ros.Send("~/goals", Goals((name, East, West), ("/robot1", West, East)), Qos.Default);

        SpinUntil(() => Robot("robot1").State == RobotStatus.DRIVING);

        Assert.Matches($"cannot be a robot's namespace: .*{cause}", Status.Reason);
        Assert.Single(Status.Robots);
    }

    [Fact]
    public void A_goal_in_a_wall_is_rejected_with_the_cause_and_the_next_is_served()
    {
        ros.Send("map", Grid(), Qos.Latched);
        ros.Send("~/goals", Goals(("robot1", West, InTheWall)), Qos.Default);
        SpinUntil(() => Robot("robot1").State == RobotStatus.REJECTED);
        Assert.Contains(log.Lines, line => line.StartsWith("robot1: rejected: goal", StringComparison.Ordinal));

        ros.Send("robot1/fleet_goal", Goal(East), Qos.Default);
        SpinUntil(() => Robot("robot1").State == RobotStatus.DRIVING);

        Assert.Equal(East.Position, Plan("robot1").Waypoints[^1].Pose.ToPose().Position);
    }

    [Fact]
    public void A_robots_own_pose_counts_over_a_stated_start()
    {
        ros.Send("map", Grid(), Qos.Latched);
        ros.Send("robot1/odom", Odometry(West), Qos.SensorData);
        ros.Send("~/goals", Goals(("robot1", new Pose(2, 2), East)), Qos.Default);

        SpinUntil(() => Robot("robot1").State == RobotStatus.DRIVING);

        Assert.Equal(West.Position, Plan("robot1").ToOrder()[0]);
    }

    [Fact]
    public void Poses_that_are_not_finite_are_dropped_and_logged_at_a_limited_rate()
    {
        foreach (var pause in new[] { TimeSpan.Zero, TimeSpan.Zero, TimeSpan.Zero, ThrottledLog.Interval })
        {
            time.Advance(pause);
            ros.Send("robot1/odom", Odometry(new Pose(double.NaN, 0)), Qos.SensorData);
            node.SpinOnce();
        }

        Assert.Equal(("robot1", false), (Robot("robot1").Robot, Robot("robot1").HasPose));
        Assert.Equal(
            ["robot1/odom: the pose (NaN, 0, 0) is not finite", "robot1/odom: the pose (NaN, 0, 0) is not finite (and 2 more since the last warning)"],
            log.Lines.Where(line => line.Contains("NaN")));
    }

    [Fact]
    public void Revisions_grow_across_a_restart()
    {
        Drive();
        var before = Plan("robot1").Revision;

        Start();
        Drive();

        Assert.True(Plan("robot1").Revision > before);
    }
}
