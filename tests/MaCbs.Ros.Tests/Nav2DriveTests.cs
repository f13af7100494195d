using action_msgs.msg;
using action_msgs.srv;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Ros.Following;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using Microsoft.Extensions.Time.Testing;
using nav2_msgs.action;

namespace MaCbs.Ros.Tests;

/// <summary>The follower above an action server whose part the tests play.</summary>
public sealed class Nav2DriveTests : IDisposable
{
    private const string Action = "controller/follow_path/_action";

    private static readonly Pose[] Route = [new(1, 1), new(3, 1, Math.PI / 2), new(3, 2, Math.PI / 2), new(3, 5, 3)];

    private readonly FakeTimeProvider time = new();
    private readonly RecordedLog log = new();
    private readonly MemoryTransport ros;
    private readonly FollowerNode node;
    private Pose? pose = Route[0];

    public Nav2DriveTests()
    {
        var arguments = new RosArguments(FollowerNode.Name, "-r __ns:=/robot1 -r follow_path:=controller/follow_path -p follow_with:=nav2 -p safety_margin:=0.15".Split(' '));
        ros = new MemoryTransport(arguments.Names);
        node = new FollowerNode(ros, arguments.ReadParameters(Assert.Fail), time, log.Logger);
    }

    private List<FollowPath_SendGoal_Request> Goals => ros.Sent<FollowPath_SendGoal_Request>($"{Action}/send_goal");

    private List<Pose> Path => Goals[^1].Goal.Path.Poses.ConvertAll(each => each.Pose.ToPose());

    private IEnumerable<Guid> Cancelled => ros.Sent<CancelGoal_Request>($"{Action}/cancel_goal").Select(request => new Guid(request.GoalInfo.GoalId.Uuid));

    private List<double> Limits =>
        ros.Sent<nav2_msgs.msg.SpeedLimit>("speed_limit").ConvertAll(message => message.SpeedLimit_);

    public void Dispose() => ros.Dispose();

    [Fact]
    public void The_path_is_the_released_part_from_the_robot_on_in_short_steps()
    {
        pose = new Pose(2, 1.04);

        Release(3);

        Assert.Equal((new Pose(2, 1), Route[2].Position), (Path[0], Path[^1].Position));
        Assert.Contains(Path, each => each.Position == Route[1].Position);
        Assert.All(Path.Zip(Path.Skip(1)), step => Assert.InRange(step.First.Position.DistanceTo(step.Second.Position), 0.01, 0.0501));
        Assert.Empty(ros.Sent<geometry_msgs.msg.Twist>("cmd_vel"));
    }

    [Fact]
    public void The_path_begins_at_a_robot_that_is_still_short_of_the_waypoint_that_it_counts_as_having_reached()
    {
        Release(3);
        Pass(0.1, new Pose(2.91, 1));

        Release(4);

        Assert.Equal(new Pose(2.91, 1), Path[0]);
        Assert.Contains(Path, each => each.Position == Route[1].Position);
    }

    [Fact]
    public void A_longer_release_is_a_new_goal_that_cancels_nothing_even_after_a_cut_corner()
    {
        Release(3);
        Answer(GoalStatus.STATUS_EXECUTING);
        foreach (var cut in (Pose[])[new(2.7, 1), new(2.88, 1.12), new(2.95, 1.4)])
            Pass(0.1, cut);

        Release(4);

        Assert.Equal((2, new Point(3, 1.4), Route[3].Position), (Goals.Count, Path[0].Position, Path[^1].Position));
        Assert.Equal(3, Path[^1].Yaw, 1e-9);
        Assert.Empty(Cancelled);
    }

    [Fact]
    public void A_waiting_robot_has_no_goal_until_more_is_released()
    {
        Release(2);
        Pass(0.1, new Pose(2.96, 1));
        Answer(GoalStatus.STATUS_SUCCEEDED);

        Pass(30, pose);
        Assert.Single(Goals);
        Release(3);

        Assert.Equal(2, Goals.Count);
        Assert.Empty(log.Lines);
    }

    [Fact]
    public void A_controller_that_dithers_at_the_end_is_cancelled_before_its_progress_checker_trips()
    {
        Release(2);
        Answer(GoalStatus.STATUS_EXECUTING);

        Pass(3, new Pose(2.92, 1));
        Assert.Empty(Cancelled);
        Pass(2, pose);

        Assert.NotEmpty(Cancelled);
    }

    [Fact]
    public void On_its_goal_it_is_still_turned_to_the_heading()
    {
        pose = Route[3] with { Yaw = 0 };

        Release(4);

        Assert.Equal([Route[3].Position, Route[3].Position], Path.Select(each => each.Position));
    }

    [Fact]
    public void Without_poses_every_unfinished_goal_is_cancelled_until_it_has_ended_and_a_pose_resumes_the_drive()
    {
        Release(2);
        Release(3);
        Answer(GoalStatus.STATUS_EXECUTING);

        Pass(1.5, null);
        Assert.Equal(Goals.Select(goal => new Guid(goal.GoalId.Uuid)), Cancelled.Distinct());
        Assert.True(Cancelled.Count() > 4);
        Answer(GoalStatus.STATUS_CANCELED);
        var count = Cancelled.Count();
        Pass(0.1, Route[0]);

        Assert.Equal((3, count), (Goals.Count, Cancelled.Count()));
    }

    [Fact]
    public void A_robot_that_has_strayed_drives_again_only_on_a_new_revision()
    {
        Release(2);
        Answer(GoalStatus.STATUS_EXECUTING);

        Pass(1.5, new Pose(2, 1.2));
        Assert.NotEmpty(Cancelled);
        Assert.Contains(log.Lines, line => line.Contains("over 0.15 m off its route"));
        Pass(5, new Pose(2, 1));
        Assert.Single(Goals);
        Release(2, revision: 2);

        Assert.Equal(2, Goals.Count);
    }

    [Theory]
    [InlineData(GoalStatus.STATUS_SUCCEEDED, "Nav2 stopped 0.24 m and 1.57 rad from the end; set its xy_goal_tolerance under 0.105")]
    [InlineData(GoalStatus.STATUS_ABORTED, "Nav2 gave up the path")]
    [InlineData(null, "Nav2 did not take the path")]
    public void A_goal_that_ends_too_soon_is_explained_and_sent_again_after_a_pause(sbyte? outcome, string warning)
    {
        Release(2);
        Pass(0.1, new Pose(2.76, 1));
        if (outcome is { } status)
            Answer(status);

        Pass(outcome is null ? 2.5 : 0.5, pose);
        Assert.Single(Goals);
        Pass(1, pose);

        Assert.Equal(2, Goals.Count);
        Assert.Contains(warning, Assert.Single(log.Lines));
    }

    [Theory, InlineData(0, 0, 2), InlineData(0.1, 0, 1), InlineData(0, 0.2, 1)]
    public void A_running_goal_is_sent_again_only_if_the_robot_stands(double speed, double turnRate, int goals)
    {
        Release(2);
        Answer(GoalStatus.STATUS_EXECUTING);

        for (var second = 1; second <= 4; second++)
            Pass(1, new Pose(1 + (second * speed), 1, second * turnRate));

        Assert.Equal(goals, Goals.Count);
        Assert.Empty(Cancelled);
    }

    [Fact]
    public void A_server_that_has_restarted_gets_the_path_again()
    {
        Release(2);
        Answer(GoalStatus.STATUS_EXECUTING);

        ros.HasServers = false;
        Pass(3, pose);
        Assert.Contains("there is no such action server", Assert.Single(log.Lines));
        ros.HasServers = true;
        Pass(0.1, pose);

        Assert.Equal(2, Goals.Count);
    }

    [Theory, InlineData(true), InlineData(false)]
    public void A_goal_that_was_given_up_with_no_word_of_its_end_is_cancelled_when_the_robot_must_stand(bool wasCutOff)
    {
        Release(2);
        ros.HasServers = !wasCutOff;
        Pass(2.5, pose);

        Pass(1.5, null);
        ros.HasServers = true;
        Pass(1, null);

        Assert.Contains(new Guid(Goals[0].GoalId.Uuid), Cancelled);
    }

    [Fact]
    public void A_goal_that_the_status_never_showed_is_cancelled_as_the_follower_ends()
    {
        Release(2);
        Pass(2.5, pose);

        node.Dispose();

        Assert.Contains(new Guid(Assert.Single(Goals).GoalId.Uuid), Cancelled);
        Assert.Contains(log.Lines, line => line.Contains("has not confirmed the cancellation"));
    }

    [Theory]
    [InlineData(0, 0.08, 0, 0)]
    [InlineData(0.08, 0, 0, 0.08)]
    [InlineData(-0.09, 0.04, 0, 0)]
    [InlineData(-0.09, 0.04, 0.6, -0.09)]
    public void A_footprint_turns_where_it_is_or_straight_ahead_so_that_Nav2_does_not_swing_it_to_the_waypoint(
        double x, double y, double yaw, double spot)
    {
        pose = new Pose(x, y, yaw);

        SendCart([new(0, 0), new(0, 0, 1.5)], Gear.Turn);

        Assert.All(Path, each => Assert.Equal(0, each.Position.DistanceTo(new Point(spot, y)), 1e-9));
        Assert.Equal(1.5, Path[^1].Yaw, 1e-9);
    }

    [Fact]
    public void The_spot_of_a_turn_follows_the_localisers_corrections_but_not_its_noise()
    {
        pose = new Pose(0, 0);
        SendCart([new(0, 0), new(0, 0, 1.5)], Gear.Turn);
        Answer(GoalStatus.STATUS_EXECUTING);

        Pass(0.2, new Pose(0, 0.02, 0.3));
        Assert.Single(Goals);
        Pass(0.2, new Pose(0, 0.06, 0.6));

        Assert.Equal((2, new Point(0, 0.06)), (Goals.Count, Path[^1].Position));
    }

    [Theory, InlineData(0.92, 0.01, false), InlineData(0.99, 0.04, false), InlineData(0.97, 0.07, true), InlineData(1.07, 0, true)]
    public void A_footprint_is_stopped_before_Nav2_swings_it_to_an_end_that_lies_beside_it(double x, double y, bool isStopped)
    {
        pose = new Pose(0.5, 0);
        SendCart([new(0, 0), new(1, 0)], Gear.Forward);
        Answer(GoalStatus.STATUS_EXECUTING);

        Pass(0.5, new Pose(x, y));

        Assert.Equal(isStopped, Cancelled.Any());
    }

    [Fact]
    public void A_stretch_in_reverse_is_a_path_of_its_own_under_its_speed_limit()
    {
        Pose[] route = [new(1, 1), new(0, 1, Math.PI / 2), new(0, 3, Math.PI / 2)];
        var order = new RobotOrder("robot1", 1, 0, [.. route.Select(each => new Waypoint(each, 0, 0, []))], 3)
        {
            Manners = [new Manner(Gear.Reverse, 0.2), Manner.Plain],
        };

        ros.Send("motion_plan", order.ToMotionPlan("map"), Qos.Latched);
        Pass(0.1, pose);

        Assert.Equal((route[0], route[1].Position), (Path[0], Path[^1].Position));
        Assert.Equal(0.2, ros.Sent<nav2_msgs.msg.SpeedLimit>("speed_limit")[^1].SpeedLimit_);
        foreach (var x in (double[])[0.7, 0.4, 0.1, 0])
            Pass(0.5, new Pose(x, 1));
        Assert.Equal(route[2].Position, Path[^1].Position);
        Assert.Equal(0, ros.Sent<nav2_msgs.msg.SpeedLimit>("speed_limit")[^1].SpeedLimit_);
    }

    [Fact]
    public void An_old_speed_limit_is_lifted_once_the_server_is_there_and_the_topic_is_then_left_alone()
    {
        ros.HasServers = false;
        Pass(5, pose);
        ros.HasServers = true;
        Pass(5, pose);
        var sent = Limits;
        Pass(5, pose);

        Assert.Equal(0, Assert.Single(sent.Distinct()));
        Assert.Equal(sent, Limits);
    }

    [Theory, InlineData(GoalStatus.STATUS_CANCELED, 0), InlineData(GoalStatus.STATUS_EXECUTING, 0.2)]
    public void A_speed_limit_ends_with_the_follower_unless_the_robot_drives_on(sbyte status, double limit)
    {
        var order = new RobotOrder("robot1", 1, 0, [.. Route[..2].Select(each => new Waypoint(each, 0, 0, []))], 2)
        {
            Manners = [new Manner(Gear.Forward, 0.2)],
        };
        ros.Send("motion_plan", order.ToMotionPlan("map"), Qos.Latched);
        Pass(0.1, pose);
        Answer(status);
        Assert.Equal(0.2, Limits[^1]);

        node.Dispose();

        Assert.Equal(limit, Limits[^1]);
    }

    private void Release(int count, long revision = 1)
    {
        var order = new RobotOrder("robot1", revision, 0, [.. Route.Select(each => new Waypoint(each, 0, 0, []))], count);
        ros.Send("motion_plan", order.ToMotionPlan("map"), Qos.Latched);
        Pass(0.02, pose);
    }

    private void SendCart(Pose[] route, Gear gear)
    {
        var order = CurvedOrders.Of(route) with { Type = CurvedOrders.CartsCorner.Type, Manners = [Manner.Plain with { Gear = gear }] };
        ros.Send("motion_plan", order.ToMotionPlan("map"), Qos.Latched);
        Pass(0.02, pose);
    }

    /// <summary>Gives every goal so far this status.</summary>
    private void Answer(sbyte status)
    {
        ros.Send($"{Action}/status", new GoalStatusArray { StatusList = Goals.ConvertAll(goal => new GoalStatus { GoalInfo = { GoalId = goal.GoalId }, Status = status }) }, Qos.Latched);
        Pass(0.02, pose);
    }

    private void Pass(double seconds, Pose? seen)
    {
        pose = seen;
        for (var step = 0; step < seconds / FollowerNode.Period.TotalSeconds; step++)
        {
            if (seen is not null)
                ros.Send("odom", TwoRooms.Odometry(seen.Value), Qos.Default);
            time.Advance(FollowerNode.Period);
            node.SpinOnce();
        }
    }
}
