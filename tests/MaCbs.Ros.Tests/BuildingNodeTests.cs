using diagnostic_msgs.msg;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using macbs_ros.srv;
using static MaCbs.Ros.Tests.Tower;
using RmfDoorRequest = rmf_door_msgs.msg.DoorRequest;
using RmfLiftRequest = rmf_lift_msgs.msg.LiftRequest;

namespace MaCbs.Ros.Tests;

public class BuildingNodeTests
{
    private const string OwnFrames = """
        floors:
          ground: {map: floor.yaml, frame: g}
          first: {map: floor.yaml, frame: f}
          second: {map: floor.yaml, frame: s}

        """;

    [Theory]
    [InlineData(ThreeFloors, "first", "first")]
    [InlineData(ThreeFloors, "second", "second")]
    [InlineData(OwnFrames, "f", "first")]
    public void A_robot_rides_to_the_floor_that_its_goals_frame_names_and_all_is_let_go(
        string floors, string frame, string floor)
    {
        using var tower = new Tower(floors + LiftA);
        var robot = tower.Add("robot1", Lobby);

        tower.Send("robot1", Ward, frame);
        tower.Arrive("robot1", floor);
        tower.RunUntil(() => tower.Equipment.IsAtRest, 10);

        Assert.Equal(floor, robot.Floor);
        Assert.InRange(robot.Pose.Position.DistanceTo(Ward.Position), 0, 0.1);
        var first = tower.Ros.Sent<MotionPlan>("robot1/motion_plan").First(plan => plan.Floor == floor);
        Assert.Equal((true, tower.PathOf("floor.yaml")), (first.HasArrival, first.MapFile));
        var requests = tower.Ros.Sent<RmfLiftRequest>("lift_requests");
        Assert.All(requests, each => Assert.Equal("/macbs_planner", each.SessionId));
    }

    [Fact]
    public void A_pose_from_before_the_ride_releases_nothing_even_where_the_cabin_has_the_same_one()
    {
        using var tower = new Tower();
        var pose = Lobby;
        tower.Stepping += () =>
        {
            var order = tower.Ros.Last<TimedPlan>("robot1/timed_plan")?.ToOrder();
            pose = order?.Waypoints[order.Released - 1].Pose ?? pose;
            tower.Ros.Send("robot1/odom", TwoRooms.Odometry(pose), Qos.Default);
        };
        tower.Ros.Send("robot1/floor", new std_msgs.msg.String { Data = "ground" }, Qos.Latched);

        tower.Send("robot1", Ward, "second");
        tower.AwaitReason("robot1", "has not yet reported a pose on the floor 'second'");
        tower.Pass(8);

        var plan = tower.Ros.Last<MotionPlan>("robot1/motion_plan");
        Assert.Equal(("second", 1u), (plan.Floor, plan.Plan.Released));
        Assert.True(tower.Ros.Last<TimedPlan>("robot1/timed_plan").Revision < plan.Plan.Revision);
        tower.Ros.Send("robot1/floor", new std_msgs.msg.String { Data = "second" }, Qos.Latched);
        tower.Arrive("robot1", "second");
    }

    [Fact]
    public void A_rider_keeps_its_heading_until_the_planner_has_seen_it_on_the_new_floor()
    {
        using var tower = new Tower();
        var robot = tower.Add("robot1", Lobby);
        tower.Send("robot1", Ward, "second");
        tower.RunUntil(() => tower.Ros.Last<MotionPlan>("robot1/motion_plan")?.HasArrival == true);
        var arrival = tower.Ros.Last<MotionPlan>("robot1/motion_plan").Arrival.ToPose();

        tower.Kill(3);

        Assert.InRange(Pose.Turn(robot.Pose.Yaw, arrival.Yaw), -0.05, 0.05);
        tower.Arrive("robot1", "second");
    }

    [Fact]
    public void A_new_planner_that_hears_the_lift_before_its_rider_does_not_guess_the_riders_heading()
    {
        using var tower = new Tower();
        var pose = Lobby;
        var isHeard = true;
        tower.Stepping += () =>
        {
            var order = tower.Ros.Last<TimedPlan>("robot1/timed_plan")?.ToOrder();
            pose = order?.Waypoints[order.Released - 1].Pose ?? pose;
            if (isHeard)
                tower.Ros.Send("robot1/odom", TwoRooms.Odometry(pose), Qos.Default);
        };
        tower.Ros.Send("robot1/floor", new std_msgs.msg.String { Data = "ground" }, Qos.Latched);
        tower.Send("robot1", Ward, "second");
        tower.RunUntil(() => tower.Lift.Floor == "first");
        var boarded = pose;

        isHeard = false;
        tower.Kill(8);
        tower.Pass(2);
        isHeard = true;
        tower.RunUntil(() => tower.Ros.Last<MotionPlan>("robot1/motion_plan").HasArrival);

        var plan = tower.Ros.Last<MotionPlan>("robot1/motion_plan");
        var carried = tower.Lift.Lift.Carry(boarded, "ground", plan.Floor);
        Assert.InRange(Pose.Turn(carried.Yaw, plan.Arrival.ToPose().Yaw), -0.05, 0.05);
    }

    [Theory]
    [InlineData("the planner hears it before the lift")]
    [InlineData("its goal changes")]
    public void A_rider_does_not_turn_while_the_lift_may_be_travelling(string when)
    {
        using var tower = new Tower();
        var robot = tower.Add("robot1", Lobby);
        tower.Send("robot1", Ward, "second");
        tower.RunUntil(() => tower.Lift.State.Doors == DoorState.Closed && robot.Pose.X < 1.3);
        var turned = 0.0;
        tower.Stepping += () => turned += Math.Abs(robot.Velocity.Angular) * Tick;

        if (when == "its goal changes")
        {
            tower.Send("robot1", Corner, "ground");
        }
        else
        {
            tower.Equipment.Silent.Add("A");
            tower.Kill(1);
        }
        tower.Pass(2.5);

        Assert.InRange(turned, 0, 0.05);
        tower.Equipment.Silent.Clear();
        tower.Arrive("robot1", when == "its goal changes" ? "ground" : "second");
    }

    [Fact]
    public void A_robot_whose_floor_is_not_known_is_held_and_told_nothing()
    {
        using var tower = new Tower();
        tower.Stepping += () => tower.Ros.Send("robot1/odom", TwoRooms.Odometry(Lobby), Qos.Default);

        tower.Send("robot1", Ward, "first");
        tower.AwaitReason("robot1", "its floor is not known");

        Assert.Empty(tower.Ros.Sent<MotionPlan>("robot1/motion_plan"));
    }

    [Fact]
    public void A_goal_on_a_floor_that_the_site_lacks_is_refused_with_the_nearest_name()
    {
        using var tower = new Tower();
        tower.Add("robot1", Lobby);
        tower.Pass(1);

        tower.Send("robot1", Ward, "secnd");
        tower.Pass(1);

        Assert.Contains("did you mean 'second'", tower.Planner.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void A_floor_waits_for_the_map_on_its_topic_and_says_so()
    {
        var site =
            ThreeFloors.Replace("first: {map: floor.yaml", "first: {map_topic: up/map", StringComparison.Ordinal);
        using var tower = new Tower(site + LiftA);
        tower.Add("robot1", Lobby);
        tower.Send("robot1", Ward, "first");
        tower.Pass(3);
        Assert.Contains("'first' has no map yet on /up/map", tower.Planner.Reason, StringComparison.Ordinal);

        tower.Ros.Send("up/map", Map.ToMessage(new() { FrameId = "map" }), Qos.Latched);

        tower.Arrive("robot1", "first");
    }

    [Theory]
    [InlineData("ground", 1)]
    [InlineData("first", 1)]
    [InlineData("first", 8)]
    [InlineData("second", 3)]
    public void A_planner_that_is_killed_during_a_ride_is_followed_by_one_that_ends_it(string at, double seconds)
    {
        using var tower = new Tower();
        var robot = tower.Add("robot1", Lobby);
        tower.Send("robot1", Ward, "second");
        tower.RunUntil(() => robot.Floor == at && tower.Lift.State.Doors == DoorState.Closed && robot.Pose.X < 1.3);

        tower.Kill(seconds);
        tower.Arrive("robot1", "second");

        Assert.Equal("second", robot.Floor);
        tower.RunUntil(() => tower.Equipment.IsAtRest, 10);
    }

    [Theory]
    [InlineData("is silent")]
    [InlineData("is in fire mode")]
    [InlineData("is out of service")]
    public void A_lift_that_takes_nobody_is_named_and_is_used_once_it_does(string trouble)
    {
        using var tower = new Tower();
        tower.Add("robot1", Lobby);
        tower.Pass(2);
        tower.Lift.Mode = trouble == "is in fire mode" ? LiftMode.Fire : LiftMode.OutOfService;
        if (trouble == "is silent")
            tower.Equipment.Silent.Add("A");

        tower.Send("robot1", Ward, "second");
        tower.AwaitReason("robot1", trouble);
        tower.Pass(7);

        var lift = tower.Ros.Last<DiagnosticArray>("/diagnostics").Status.Single(each => each.HardwareId == "lift A");
        Assert.Equal((DiagnosticStatus.WARN, $"the lift 'A' {trouble}"), (lift.Level, lift.Message));
        Assert.Contains(lift.Message, tower.Planner.Reason, StringComparison.Ordinal);
        tower.Lift.Mode = LiftMode.InService;
        tower.Equipment.Silent.Clear();
        tower.Arrive("robot1", "second");
    }

    [Fact]
    public void A_lift_in_anothers_session_is_sent_nothing_past_the_supervisor()
    {
        using var tower = new Tower();
        var robot = tower.Add("robot1", Lobby);
        tower.Lift.WantedBySomebody = "ground";

        tower.Send("robot1", Ward, "second");
        tower.Pass(20);

        Assert.Empty(tower.Ros.Sent<RmfLiftRequest>("lift_requests"));
        Assert.Equal(("ground", RobotState.Waiting), (robot.Floor, tower.ReportOf("robot1").State));
        tower.Lift.WantedBySomebody = null;
        tower.Arrive("robot1", "second");
    }

    [Fact]
    public void Where_supervisors_run_only_they_are_asked()
    {
        using var tower = new Tower();
        Supervise<RmfLiftRequest>("lift_requests");
        Supervise<RmfDoorRequest>("door_requests");
        tower.Add("robot1", Lobby);
        tower.Add("robot2", new Pose(4, 2.5), "first");

        tower.Send("robot1", Ward, "second");
        tower.Send("robot2", Ward, "first");
        tower.Pass(8);

        Assert.Contains(tower.Ros.Sent<RmfLiftRequest>("adapter_lift_requests"), each => each.RequestType == 1);
        Assert.Contains(tower.Ros.Sent<RmfDoorRequest>("adapter_door_requests"), each => each.RequestedMode.Value == 2);
        Assert.Empty(tower.Ros.Sent<RmfLiftRequest>("lift_requests"));
        Assert.Empty(tower.Ros.Sent<RmfDoorRequest>("door_requests"));

        // The graph has the planner's own publisher too.
        void Supervise<T>(string topic)
        {
            var publisher = new GraphEndpoint($"/{topic}", IsPublisher: true, IsReliable: true, IsLatched: true);
            var subscription = publisher with { Topic = $"/adapter_{topic}", IsPublisher = false };
            tower.PlannerRos.Graph.AddRange(
                [(typeof(T), publisher), (typeof(T), publisher), (typeof(T), subscription)]);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_planner_that_stops_keeps_only_a_lift_that_a_robot_may_be_in(bool isInside)
    {
        using var tower = new Tower();
        var robot = tower.Add("robot1", Lobby, "second");
        tower.Send("robot1", Ward, "ground");
        tower.RunUntil(() => isInside ? robot.Pose.Y > 3.5 : tower.Lift.Floor == "first");

        tower.Planner.Run(null, new CancellationToken(canceled: true));
        tower.Ros.SpinOnce(TimeSpan.Zero);

        Assert.Equal(isInside ? LiftSession.Ours : LiftSession.Free, tower.Lift.State.Session);
    }

    [Fact]
    public void A_robot_stops_before_a_door_that_closes_early_and_passes_once_it_opens()
    {
        using var tower = new Tower();
        var robot = tower.Add("robot1", Lobby, "first");
        var door = tower.Equipment.Doors["ward"];
        tower.Send("robot1", Ward, "first");
        tower.RunUntil(() => door.State == DoorState.Open);

        door.IsJammed = true;
        tower.AwaitReason("robot1", "the door 'ward' does not open");

        Assert.InRange(robot.Pose.X, 0, 4.9);
        door.IsJammed = false;
        tower.Arrive("robot1", "first");
    }

    [Fact]
    public void A_robot_that_is_paused_in_a_cabin_stays_there_and_goes_on_when_resumed()
    {
        using var tower = new Tower();
        var robot = tower.Add("robot1", Lobby);
        tower.Send("robot1", Ward, "second");
        tower.RunUntil(() => robot.Floor == "first");

        tower.Planner.Jobs.Set(new RobotSwitches("robot1") { IsPaused = true });
        tower.Pass(45);

        Assert.Equal(("second", RobotState.Paused), (robot.Floor, tower.ReportOf("robot1").State));
        Assert.InRange(robot.Pose.Y, 3.6, 4.4);
        tower.Planner.Jobs.Set(new RobotSwitches("robot1"));
        tower.Arrive("robot1", "second");
    }

    [Fact]
    public void A_reload_during_a_ride_may_add_a_lift_but_not_drop_the_riders()
    {
        using var tower = new Tower();
        var robot = tower.Add("robot1", Lobby);
        tower.Send("robot1", Ward, "second");
        tower.RunUntil(() => robot.Floor == "first");

        var refusal = tower.Reload(ThreeFloors).Reason;

        Assert.Contains("no lift 'A', in which robot1 stands", refusal, StringComparison.Ordinal);
        Assert.True(tower.Reload(ThreeFloors + LiftA + LiftB).Success);

        tower.Arrive("robot1", "second");
    }

    [Fact]
    public void A_reload_that_drops_a_called_lift_ends_its_session()
    {
        using var tower = new Tower();
        tower.Add("robot1", Lobby, "second");
        tower.Send("robot1", Ward, "ground");
        tower.RunUntil(() => tower.Lift.Floor == "first");

        Assert.True(tower.Reload(ThreeFloors + "lifts:\n" + LiftB).Success);

        tower.RunUntil(() => tower.Lift.State.Session == LiftSession.Free, 2);
    }

    [Fact]
    public void A_closed_zone_binds_only_its_own_floor()
    {
        const string Zone =
            "zones:\n  gap: {polygon: [[4.5, 0], [6, 0], [6, 5], [4.5, 5]], floor: second, closed: true}";
        using var tower = new Tower(ThreeFloors + LiftA + Zone);
        tower.Add("robot1", Lobby);
        tower.Add("robot2", Lobby, "second");

        tower.Send("robot1", Ward, "ground");
        tower.Send("robot2", Ward, "second");
        tower.Arrive("robot1", "ground");

        Assert.Contains("the zone 'gap' is closed", tower.ReportOf("robot2").Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void A_dry_run_plans_the_robots_own_floor_and_refuses_a_ride()
    {
        using var tower = new Tower(OwnFrames + LiftA);
        tower.Add("robot1", Lobby, "second");
        tower.Send("robot1", Lobby, "second");
        tower.Arrive("robot1", "second");

        var here = DryRun("second");

        Assert.Equal((true, "s"), (here.Success, here.Plans[0].Header.FrameId));
        Assert.Contains("a dry run plans one floor", DryRun("ground").Reason, StringComparison.Ordinal);

        PlanFleet_Response DryRun(string floor) => tower.Call<PlanFleet_Request, PlanFleet_Response>(
            "~/plan", new() { Header = { FrameId = floor }, Goals = TwoRooms.Goals(("robot1", null, Ward)).Goals });
    }

    [Fact]
    public void A_goal_from_rviz_is_on_the_floor_that_is_shown()
    {
        using var tower = new Tower(OwnFrames + LiftA);
        tower.Add("robot1", Lobby, "second");
        tower.Send("robot1", Lobby, "second");
        tower.Arrive("robot1", "second");
        var shown =
            new rcl_interfaces.msg.Parameter { Name = "rviz_floor", Value = { Type = 4, StringValue = "second" } };
        tower.Call<rcl_interfaces.srv.SetParameters_Request, rcl_interfaces.srv.SetParameters_Response>(
            "~/set_parameters", new() { Parameters = [shown] });
        tower.Pass(0.1);

        tower.Ros.Send("macbs_planner/picked_goal", TwoRooms.Goal(Ward, "g"), Qos.Default);
        tower.Pass(1);

        Assert.Equal((Ward, "second"), (tower.ReportOf("robot1").Goal, tower.ReportOf("robot1").GoalFloor));
    }

    public static TheoryData<int> Seeds => [.. Enumerable.Range(
        0, int.TryParse(Environment.GetEnvironmentVariable("MACBS_BUILDING_SEEDS"), out var given) ? given : 3)];

    [Theory, MemberData(nameof(Seeds))]
    public void Three_robots_change_floors_through_kills_reloads_pauses_and_failing_lifts(int seed)
    {
        const string Site = ThreeFloors + LiftA + LiftB;
        using var tower = new Tower(Site);
        var random = new Random(seed);
        string[] floors = ["ground", "first", "second"];
        var shift = 1 + random.Next(2);
        var robots = floors.Select((floor, index) => tower.Add($"robot{index}", Corner, floor)).ToList();
        foreach (var index in Enumerable.Range(0, 3))
            tower.Send($"robot{index}", Ward, floors[(index + shift) % 3]);

        foreach (var _ in Enumerable.Range(0, 8))
        {
            tower.Pass(2 + (6 * random.NextDouble()));
            Disturb(tower, random, Site);
        }

        foreach (var index in Enumerable.Range(0, 3))
            tower.Arrive($"robot{index}", floors[(index + shift) % 3], 300);
        Assert.Equal(Enumerable.Range(shift, 3).Select(level => floors[level % 3]), robots.Select(each => each.Floor));
        tower.RunUntil(() => tower.Equipment.IsAtRest, 10);
    }

    private static void Disturb(Tower tower, Random random, string site)
    {
        var lift = tower.Equipment.Lifts[random.Next(2) == 0 ? "A" : "B"];
        var robot = $"robot{random.Next(3)}";
        var seconds = 10 * random.NextDouble();
        switch (random.Next(6))
        {
            case 0:
                tower.Kill(seconds);
                return;
            case 1:
                Assert.True(tower.Reload(site).Success);
                return;
            case 2:
                tower.Planner.Jobs.Set(new RobotSwitches(robot) { IsPaused = true });
                break;
            case 3:
                tower.Equipment.Silent.Add(lift.Lift.Name);
                break;
            case 4:
                lift.WantedBySomebody = "first";
                break;
            default:
                lift.Mode = LiftMode.OutOfService;
                break;
        }
        tower.Pass(seconds);
        tower.Planner.Jobs.Set(new RobotSwitches(robot));
        tower.Equipment.Silent.Clear();
        lift.WantedBySomebody = null;
        lift.Mode = LiftMode.InService;
    }
}
