using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Json;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Nodes;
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

    private RobotMemo Stored => StateFile.Read(StatePath).Robots[0];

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
    public void A_silent_robot_that_was_removed_joins_again_when_it_is_heard()
    {
        Drive();
        SpinUntil(() => Robot("robot1").State == RobotStatus.HELD);

        Assert.True(Leave("robot1").Success);
        Assert.False(File.Exists(StatePath));
        SpinUntil(() => Status.Robots is []);

        ros.Send("robot1/odom", Odometry(East), Qos.SensorData);
        SpinUntil(() => Robot("robot1").HasPose);
        Assert.Equal([East.Position], Stored.Space);
    }

    [Theory]
    [InlineData(0), InlineData(60)]
    public void A_robot_at_rest_keeps_its_space_and_its_goal_through_a_clean_stop_of_any_length(int hours)
    {
        Drive();
        Arrive();
        node.Run(null, new CancellationToken(canceled: true));
        time.Advance(TimeSpan.FromHours(hours));

        Restart();

        var memo = Assert.Single(node.Coordinator.Memos);
        Assert.Equal([East.Position], memo.Space);
        Assert.Equal((East, GoalStage.Reached), (memo.Goal, memo.Stage));
    }

    [Fact]
    public void An_old_goal_waits_for_a_word_through_further_restarts()
    {
        Drive();
        time.Advance(StateKeeper.OldestResumed + TimeSpan.FromSeconds(1));
        for (var life = 0; life < 2; life++)
        {
            Restart();
            ros.Send("map", Grid(), Qos.Latched);
            StandUntil(() => Robot("robot1").Reason.Contains("from long before"));
            StandFor(11);
            Assert.Equal(Plan("robot1").Waypoints.Count, (int)Plan("robot1").Released);
            Assert.NotEqual(East.Position, Plan("robot1").Waypoints[^1].Pose.ToPose().Position);
        }

        Assert.True(Call<CommandRobots_Request, CommandRobots_Response>("~/command_robots", new() { Command = "resume" }).Success);

        StandUntil(() => Plan("robot1").Waypoints[^1].Pose.ToPose().Position == East.Position);
    }

    [Fact]
    public async Task A_goal_and_its_cancellation_are_stored_before_they_are_answered()
    {
        Drive();

        Assert.True(node.Send("robot1", West).IsSuccess);
        Assert.Equal(West, Stored.Goal);
        Assert.True((await ros.Call<CancelGoals_Request, CancelGoals_Response>("~/cancel", new())).Success);
        Assert.Null(Stored.Goal);
    }

    [Fact]
    public void Where_a_robot_was_seen_astray_is_kept_too()
    {
        Drive();
        var astray = West with { Y = 1.8 };
        SpinUntil(() =>
        {
            ros.Send("robot1/odom", Odometry(astray), Qos.SensorData);
            return Robot("robot1").Reason.Contains("left its route");
        });

        Restart();

        Assert.Equal(astray, node.Coordinator.Robots["robot1"].OffRoutePose);
    }

    [Fact]
    public void A_second_planner_on_the_file_refuses_to_start_and_names_the_first()
    {
        var arguments = new RosArguments("second", ["-p", $"state_file:={StatePath}"]);
        using var transport = new MemoryTransport(arguments.Names);

        var refusal = Assert.Throws<InputException>(() => new PlannerNode(transport, arguments.ReadParameters(Assert.Fail), time, log.Logger));

        Assert.Contains($"in use by the planner /macbs_planner, process {Environment.ProcessId}", refusal.Message);
    }

    [Theory]
    [InlineData("state.json", "", "damaged")]
    [InlineData("state.json", "[1]", "damaged")]
    [InlineData("state.json", """{"format": 2}""", "format 2")]
    [InlineData("state.json", """{"format": 1, "written": "2000-01-01T00:00:00Z", "frame": null, "robots": [{"name": "a", "space": [[1e999, 0]]}]}""", "damaged")]
    [InlineData("state.zones.json", "", "damaged")]
    [InlineData("state.jobs.sqlite", "", "empty")]
    [InlineData("state.jobs.sqlite", "no database, but something that is longer than its header", "not a database")]
    public void A_damaged_file_is_kept_and_the_robots_stand(string name, string text, string cause)
    {
        var path = Path.Join(folder.FullName, name);
        File.WriteAllText(path, text);

        Restart();
        ros.Send("map", Grid(), Qos.Latched);
        ros.Send("robot1/fleet_goal", Goal(East), Qos.Default);
        StandFor(12);

        Assert.Equal(1u, Plan("robot1").Released);
        Assert.Equal(RobotStatus.HELD, Robot("robot1").State);
        Assert.All([name, cause, "move it away"], words => Assert.Contains(words, Status.Reason));
        Assert.Equal(text, File.ReadAllText(path));
    }

    [Theory]
    [InlineData("state.jobs.sqlite", 0), InlineData("state.zones.json", 0), InlineData(null, 60)]
    public void A_robot_that_must_stand_after_a_restart_is_not_sent_its_old_released_part(string? damaged, int hours)
    {
        Drive();
        SpinUntil(() => Stored.Space.Count > 1);
        time.Advance(TimeSpan.FromHours(hours));
        if (damaged is not null)
            File.WriteAllText(Path.Join(folder.FullName, damaged), "");

        Restart();
        ros.Send("map", Grid(), Qos.Latched);
        StandUntil(() => ros.Sent<TimedPlan>("robot1/timed_plan").Count > 0);
        StandFor(4);

        Assert.All(ros.Sent<TimedPlan>("robot1/timed_plan"), plan => Assert.Equal(1u, plan.Released));
    }

    [Fact]
    public void A_job_store_that_is_locked_at_the_start_is_not_called_damaged()
    {
        var path = JobDatabase.PathBeside(StatePath);
        using var other = new Microsoft.Data.Sqlite.SqliteConnection($"Data Source={path};Pooling=false");
        other.Open();
        using var command = other.CreateCommand();
        command.CommandText = "PRAGMA user_version = 1; BEGIN EXCLUSIVE";
        command.ExecuteNonQuery();

        Assert.Contains("another program has it locked. Keep the file", Assert.Throws<InputException>(Restart).Message);
    }

    [Fact]
    public void Nothing_is_released_or_acknowledged_while_the_file_cannot_be_written()
    {
        Drive();
        var last = Plan("robot1").ToOrder();
        var obstacle = Directory.CreateDirectory($"{StatePath}.new");

        StandFor(3, last.Waypoints[last.Released - 1].Pose);

        var order = Plan("robot1").ToOrder();
        Assert.Equal(last[last.Released - 1], order[order.Released - 1]);
        Assert.Contains("the robots stand", Status.Reason);
        Assert.Equal(Verdict.Unavailable, node.Send("robot1", West).Verdict);
        Assert.Equal(East, node.Coordinator.Robots["robot1"].Goal.Pose);

        obstacle.Delete();
        Arrive();
    }

    [Theory]
    [InlineData("auto", null, "/home/me/.ros/macbs/domain7.site.boss.json")]
    [InlineData("auto", "/ros", "/ros/macbs/domain7.site.boss.json")]
    [InlineData("~/fleet.json", "/ros", "/home/me/fleet.json")]
    [InlineData("", null, null)]
    public void The_file_is_named_by_the_domain_and_the_node(string setting, string? rosHome, string? path) => Assert.Equal(
        path,
        StateKeeper.PathOf(setting, new NodeNames("boss", "__ns:=/site"), name => name switch { "HOME" => "/home/me", "ROS_HOME" => rosHome, _ => "7" }));

    private void StandUntil(Func<bool> condition, Pose? pose = null) => SpinUntil(() =>
    {
        ros.Send("robot1/odom", Odometry(pose ?? West), Qos.SensorData);
        return condition();
    });

    private void StandFor(double seconds, Pose? pose = null)
    {
        var end = time.GetUtcNow().AddSeconds(seconds);
        StandUntil(() => time.GetUtcNow() > end, pose);
    }

    private void Restart() => Start(more: ["-p", $"state_file:={StatePath}"]);

    private LeaveFleet_Response Leave(params string[] robots) =>
        ros.Call<LeaveFleet_Request, LeaveFleet_Response>("~/leave", new() { Robots = [.. robots] }).Result;
}
