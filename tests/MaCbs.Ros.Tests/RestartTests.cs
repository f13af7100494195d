using MaCbs.Fleet;
using MaCbs.Formats.Json;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Planner;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using macbs_ros.srv;
using static MaCbs.Ros.Tests.TwoRooms;

namespace MaCbs.Ros.Tests;

public sealed class RestartTests : NodeTest
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("macbs-state-");

    public RestartTests() => Restart();

    private string StatePath => Path.Join(folder.FullName, "state.json");

    public override void Dispose()
    {
        folder.Delete(recursive: true);
        base.Dispose();
    }

    [Fact]
    public void The_file_covers_every_order_by_the_time_that_it_is_sent()
    {
        var uncovered = new List<TimedPlan>();
        ros.Published += message =>
        {
            if (message is TimedPlan plan && StateFile.Read(StatePath).Robots[0].Space[^1] != plan.ToOrder()[(int)plan.Released - 1])
                uncovered.Add(plan);
        };

        Drive();
        Arrive();

        Assert.Empty(uncovered);
    }

    [Fact]
    public void A_restarted_planner_resumes_a_goal_that_it_is_not_sent_again()
    {
        ros.Send("~/goals", Goals(("newcomer", null, East)), Qos.Default);
        SpinUntil(() => File.Exists(StatePath));

        Restart();
        ros.Send("map", Grid(), Qos.Latched);
        ros.Send("newcomer/odom", Odometry(West), Qos.Default);

        SpinUntil(() => ros.Sent<TimedPlan>("newcomer/timed_plan").LastOrDefault()?.Waypoints[^1].Pose.ToPose().Position == East.Position);
        Assert.Contains(log.Lines, line => line.StartsWith("newcomer: resumed with goal (5.00, 1.50)", StringComparison.Ordinal));
    }

    [Fact]
    public void An_unheard_robot_keeps_the_door_after_a_restart_until_it_leaves_the_fleet()
    {
        StateFile.Write(StatePath, new FleetState(time.GetUtcNow(), "map", [new("ghost", [new(2.5, 1.5), new(4, 1.5)], null)], new Dictionary<string, Pose?>()));
        Restart();
        ros.Send("map", Grid(), Qos.Latched);
        ros.Send("~/goals", Goals(("robot1", West, East)), Qos.Default);
        bool PassesTheDoor() => ros.Sent<TimedPlan>("robot1/timed_plan").Any(plan => plan.ToOrder()[(int)plan.Released - 1].X > 2.5);
        void DriveOn() => ros.Send(
            "robot1/odom", Odometry(ros.Sent<TimedPlan>("robot1/timed_plan") is [.., var plan] ? plan.Waypoints[(int)plan.Released - 1].Pose.ToPose() : West), Qos.Default);

        SpinUntil(() =>
        {
            DriveOn();
            return PassesTheDoor() || (Robot("ghost").State == RobotStatus.HELD && Robot("robot1").WaitingFor.Contains("ghost"));
        });
        Assert.False(PassesTheDoor());

        Assert.Equal("no robot is named 'nobody'", Leave("ghost", "nobody").Reason);
        ros.Send("robot1/fleet_goal", Goal(East), Qos.Default);
        SpinUntil(() =>
        {
            DriveOn();
            return PassesTheDoor();
        });
    }

    [Fact]
    public void A_latched_pose_of_amcl_is_still_carried_on_after_a_restart()
    {
        var fix = new geometry_msgs.msg.PoseWithCovarianceStamped { Header = time.GetUtcNow().ToHeader("map"), Pose = { Pose = West.ToMessage() } };
        void Hear(Pose pose)
        {
            ros.Send("robot1/amcl_pose", fix, Qos.Latched);
            ros.Send("robot1/odom", Odometry(Frames.InOdom(pose), "odom"), Qos.Default);
            SpinUntil(() => Robot("robot1").HasPose && File.Exists(StatePath));
        }

        Hear(West);
        time.Advance(TimeSpan.FromSeconds(5));
        Restart();
        Hear(West with { X = 1.2 });

        Assert.Equal(1.2, Robot("robot1").Pose.Position.X, 1e-9);
    }

    [Fact]
    public void A_robot_that_has_left_is_not_heard_until_it_joins_again()
    {
        Drive();

        Assert.False(Leave().Success);
        Assert.True(Leave("/robot1").Success);
        ros.Send("robot1/odom", Odometry(West), Qos.Default);
        ros.Send("robot1/fleet_goal", Goal(East), Qos.Default);
        SpinUntil(() => Status.Robots is [] && !File.Exists(StatePath));

        ros.Send("~/goals", Goals(("robot1", West, East)), Qos.Default);
        SpinUntil(() => Robot("robot1").State == RobotStatus.DRIVING);
    }

    [Fact]
    public void The_goals_of_an_old_file_are_reported_and_not_resumed()
    {
        Drive();
        time.Advance(StateKeeper.OldestResumed + TimeSpan.FromSeconds(1));

        Restart();

        SpinUntil(() => Status.Reason.Contains("robot1: goal (5.00, 1.50) not resumed"));
        Assert.False(Robot("robot1").HasGoal);
    }

    [Theory]
    [InlineData("", "damaged")]
    [InlineData("[1]", "damaged")]
    [InlineData("""{"format": 2}""", "format 2")]
    [InlineData("""{"format": 1, "written": "2000-01-01T00:00:00Z", "frame": null, "robots": [{"name": "a", "space": [[1e999, 0]]}]}""", "damaged")]
    public void An_unreadable_file_is_reported_and_set_aside(string text, string cause)
    {
        File.WriteAllText(StatePath, text);

        Restart();
        Drive();

        Assert.Contains(cause, Status.Reason);
        Assert.Equal(text, File.ReadAllText($"{StatePath}.unread"));
    }

    [Fact]
    public void A_file_that_cannot_be_written_is_reported_and_the_fleet_drives_on()
    {
        Directory.CreateDirectory(StatePath);

        Drive();
        Arrive();

        Assert.Contains("a restart would not be safe", Status.Reason);
    }

    [Fact]
    public void A_clean_exit_removes_the_file_only_with_the_fleet_at_rest()
    {
        Drive();
        node.Run(null, new CancellationToken(canceled: true));
        Assert.True(File.Exists(StatePath));

        Arrive();
        node.Run(null, new CancellationToken(canceled: true));
        Assert.False(File.Exists(StatePath));
    }

    [Theory]
    [InlineData("auto", null, "/home/me/.ros/macbs/domain7.site.boss.json")]
    [InlineData("auto", "/ros", "/ros/macbs/domain7.site.boss.json")]
    [InlineData("~/fleet.json", "/ros", "/home/me/fleet.json")]
    [InlineData("", null, null)]
    public void The_file_is_named_by_the_domain_and_the_node(string setting, string? rosHome, string? path) => Assert.Equal(
        path,
        StateKeeper.PathOf(setting, new NodeNames("boss", "__ns:=/site"), name => name switch { "HOME" => "/home/me", "ROS_HOME" => rosHome, _ => "7" }));

    private void Restart() => Start(more: ["-p", $"state_file:={StatePath}"]);

    private LeaveFleet_Response Leave(params string[] robots) =>
        ros.Call<LeaveFleet_Request, LeaveFleet_Response>("~/leave", new() { Robots = [.. robots] }).Result;
}
