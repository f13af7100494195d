using geometry_msgs.msg;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using static MaCbs.Ros.Tests.Frames;
using static MaCbs.Ros.Tests.TwoRooms;
using Pose = MaCbs.Fleet.Pose;

namespace MaCbs.Ros.Tests;

public sealed class PoseSourceTests : NodeTest
{
    [Theory]
    [InlineData("auto", "robot1/", "")]
    [InlineData("tf", "robot1/", "")]
    [InlineData("auto", "/", "robot1/")]
    [InlineData("tf", "/", "robot1/")]
    public void Tf_places_a_robot_from_its_own_tree_or_the_shared_one(string source, string topics, string prefix)
    {
        Start(() => ros.Send($"{topics}tf_static", Tf($"{prefix}foot", $"{prefix}hub", new Pose(0.25, 0)), Qos.Latched),
            "-p", $"pose_source:={source}", "-p", "base_frame:=hub");

        ros.Send("robot1/odom", Odometry(InOdom(West), $"{prefix}odom"), Qos.Default);
        ros.Send($"{topics}tf", Tf("map", $"{prefix}odom", OdomOnMap), Qos.Default);
        ros.Send($"{topics}tf", Tf($"{prefix}odom", $"{prefix}foot", InOdom(West)), Qos.Default);

        SpinUntil(() => IsAt(West with { X = 1.25 }));
    }

    [Fact]
    public void A_chain_through_an_upside_down_frame_ends_level()
    {
        var (down, up) = (Tf("map", "ceiling", new Pose(1, 1)), Tf("ceiling", "base_link", new Pose(0, -0.5)));
        down.Transforms[0].Transform.Rotation = up.Transforms[0].Transform.Rotation = new() { X = 2, W = 0 };

        ros.Send("robot1/tf", down, Qos.Default);
        ros.Send("robot1/tf", up, Qos.Default);

        SpinUntil(() => IsAt(West));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("amcl")]
    public void Odometry_carries_on_the_last_pose_of_amcl_until_that_is_far_behind(string source)
    {
        Start(() => ros.Send("robot1/amcl_pose", new PoseWithCovarianceStamped { Header = { FrameId = "map" }, Pose = { Pose = West.ToMessage() } }, Qos.Latched),
            "-p", $"pose_source:={source}");

        ros.Send("robot1/odom", Odometry(InOdom(West), "odom"), Qos.Default);
        ros.Send("robot1/odom", Odometry(InOdom(new Pose(1.2, 1.5, 0.1)), "odom"), Qos.Default);
        SpinUntil(() => IsAt(new Pose(1.2, 1.5, 0.1)));

        ros.Send("robot1/odom", Odometry(InOdom(East), "odom"), Qos.Default);
        SpinUntil(() => Robot("robot1").Reason.Contains("amcl_pose: the pose is stale"));
    }

    [Theory, InlineData("odom"), InlineData("")]
    public void Odometry_never_stands_in_for_a_localiser_that_starts_late(string frame)
    {
        var late = time.GetUtcNow().AddSeconds(10);
        SpinUntil(() =>
        {
            ros.Send("robot1/odom", Odometry(InOdom(West), frame), Qos.Default);
            return time.GetUtcNow() > late;
        });
        Assert.False(Robot("robot1").HasPose);
        Assert.Contains("set pose_source to odom", Robot("robot1").Reason);

        var fix = new PoseWithCovarianceStamped { Header = { FrameId = "map" }, Pose = { Pose = West.ToMessage() } };
        ros.Send("robot1/amcl_pose", fix, Qos.Latched);

        SpinUntil(() => IsAt(West));
    }

    [Fact]
    public void Odometry_is_taken_to_be_in_the_maps_frame_where_the_user_says_so()
    {
        Start(more: ["-p", "pose_source:=odom"]);

        SpinUntil(() =>
        {
            ros.Send("robot1/odom", Odometry(West, "odom"), Qos.Default);
            return IsAt(West);
        });

        Assert.Single(log.Lines, line => line.Contains("taken to be the same"));
    }

    [Theory]
    [InlineData(1, "odom", "which TF does not join to 'map'")]
    [InlineData(1, "base_link", "which TF does not join to 'map'")]
    [InlineData(double.NaN, "map", "the transform from 'map' to 'base_link' is not finite")]
    public void A_transform_that_does_not_place_the_robot_is_reported(double x, string parent, string reason)
    {
        ros.Send("robot1/tf", Tf(parent, "base_link", new Pose(x, 1)), Qos.Default);

        SpinUntil(() => Robot("robot1").Reason.Contains(reason));

        Assert.False(Robot("robot1").HasPose);
    }

    [Fact]
    public void A_localiser_that_stops_is_reported_and_odometry_does_not_stand_in()
    {
        ros.Send("robot1/tf", Tf("map", "odom", OdomOnMap), Qos.Default);

        SpinUntil(() =>
        {
            ros.Send("robot1/tf", Tf("odom", "base_link", InOdom(West)), Qos.Default);
            ros.Send("robot1/odom", Odometry(InOdom(West), "odom"), Qos.Default);
            return Robot("robot1").Reason.Contains("the transform from 'map' to 'odom' is stale");
        });

        Assert.True(IsAt(West));
    }

    [Fact]
    public void A_pose_with_an_old_stamp_is_reported_until_a_fresh_one_comes()
    {
        var odometry = Odometry(West);
        odometry.Header = time.GetUtcNow().AddSeconds(-3).ToHeader("map");
        ros.Send("robot1/odom", odometry, Qos.Default);
        SpinUntil(() => Robot("robot1").Reason.Contains("odom: the pose is stale"));
        Assert.False(Robot("robot1").HasPose);

        odometry.Header = time.GetUtcNow().ToHeader("map");
        ros.Send("robot1/odom", odometry, Qos.Default);

        SpinUntil(() => IsAt(West) && Robot("robot1").Reason == "");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_goal_in_another_frame_is_transformed(bool mapComesFirst)
    {
        ros.Send("/tf_static", Tf("map", "robot1/odom", OdomOnMap), Qos.Latched);
        if (mapComesFirst)
            Drive();

        ros.Send("robot1/fleet_goal", Goal(InOdom(new Pose(4, 2)), "odom"), Qos.Default);
        ros.Send("map", Grid(), Qos.Latched);

        SpinUntil(() => Robot("robot1").Goal.ToPose().Position.DistanceTo(new(4, 2)) < 1e-9);
    }

    [Fact]
    public void A_paused_clock_times_nothing_out_and_a_reset_keeps_the_goal()
    {
        Start(more: ["-p", "use_sim_time:=true"]);
        ros.Send("/clock", new rosgraph_msgs.msg.Clock { Clock_ = { Sec = 42 } }, Qos.Default);
        Drive();

        SpinUntil(() => Status.Reason == "the clock is paused");
        Assert.Equal(RobotStatus.DRIVING, Robot("robot1").State);

        ros.Send("/clock", new rosgraph_msgs.msg.Clock { Clock_ = { Sec = 1 } }, Qos.Default);
        SpinUntil(() => Status.Reason.Contains("jumped back"));
        Assert.Equal((RobotStatus.DRIVING, East.X), (Robot("robot1").State, Robot("robot1").Goal.Position.X));
    }

    private bool IsAt(Pose pose) => Robot("robot1") is { HasPose: true } robot && robot.Pose.ToPose() is var seen
        && seen.Position.DistanceTo(pose.Position) + Math.Abs(Pose.Turn(seen.Yaw, pose.Yaw)) < 1e-9;
}
