using MaCbs.Fleet;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using macbs_ros.srv;
using static MaCbs.Ros.Tests.TwoRooms;

namespace MaCbs.Ros.Tests;

public sealed class SiteNodeTests : NodeTest
{
    private const string Door = "zones: {door: {polygon: [[2.9, 0], [3.6, 0], [3.6, 3], [2.9, 3]]";
    private const string Tug = """
        types: {tug: {footprint: [[0.4, 0.2], [-0.4, 0.2], [-0.4, -0.2], [0.4, -0.2]], max_reverse_speed: 0.4}}
        robots: {robot1: {type: tug}}
        """;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("macbs-site-");

    private string SitePath => Path.Join(folder.FullName, "site.yaml");

    private string StatePath => Path.Join(folder.FullName, "state.json");

    private ZoneState Zone => ros.Sent<ZoneStates>("~/zones").LastOrDefault()?.Zones.FirstOrDefault() ?? new();

    private MotionPlan MotionPlan => ros.Sent<MotionPlan>("robot1/motion_plan").LastOrDefault() ?? new();

    public override void Dispose()
    {
        folder.Delete(recursive: true);
        base.Dispose();
    }

    [Fact]
    public void A_robot_waits_before_a_closed_door_and_is_named_until_a_command_opens_it()
    {
        StartOn(Door + ", closed: true}}");
        SendGoal(East);

        SpinUntil(() => DriveOn().X < 2.9 && Zone.Waiting.Contains("robot1"));
        ros.Send("~/zone_commands", new ZoneCommand { Zone = "door" }, Qos.Default);

        Arrive();
        Assert.False(Zone.Closed);
    }

    [Fact]
    public void A_dry_run_gives_the_type_and_the_moves_that_only_a_motion_plan_can_say()
    {
        StartOn($"{Tug}\n{Door}, max_speed: 0.2}}}}");

        var reply = DryRun(("robot1", West, East with { Yaw = Math.PI / 2 }));

        var plan = Assert.Single(reply.MotionPlans);
        Assert.Equal(("", "tug", double.PositiveInfinity), (reply.Reason, plan.Type.Name, reply.Search.Gap));
        Assert.Equal(reply.Plans[0].Waypoints.Count - 1, plan.Moves.Count);
        Assert.Contains(plan.Moves, move => move.Gear == Move.TURN);
        Assert.Contains(plan.Moves, move => move.MaxSpeed == 0.2);
    }

    [Fact]
    public void A_type_with_no_safety_margin_is_refused_at_a_reload_and_at_the_start()
    {
        const string Unsafe = "types: {tug: {safety_margin: 0}}";
        StartOn(Tug);
        File.WriteAllText(SitePath, Unsafe);

        Assert.Contains(
            "robots may touch", Call<ReloadSite_Request, ReloadSite_Response>("~/reload_site", new()).Reason);
        Assert.Contains("robots may touch", Assert.Throws<Formats.InputException>(() => StartOn(Unsafe)).Message);
    }

    [Fact]
    public void A_zone_that_was_closed_stays_so_after_a_restart()
    {
        StartOn(Door + "}}");
        Assert.True(Call<SetZone_Request, SetZone_Response>("~/set_zone", new() { Zone = "door", Closed = true }).Success);

        time.Advance(TimeSpan.FromDays(2));
        StartOn(Door + "}}");

        SpinUntil(() => Zone.Name == "door");
        Assert.True(Zone.Closed);
    }

    [Fact]
    public void An_unknown_zone_is_refused_with_the_nearest_name()
    {
        StartOn(Door + "}}");

        var reply = Call<SetZone_Request, SetZone_Response>("~/set_zone", new() { Zone = "dor", Closed = true });

        Assert.Equal((false, "the site has no zone 'dor'; did you mean 'door'?"), (reply.Success, reply.Reason));
    }

    [Theory]
    [InlineData(", capacty: 1}}", "did you mean 'capacity'?")]
    [InlineData(", one_way: 0}}", "site.yaml:1: the one-way zone 'door' is a trap")]
    public void A_bad_site_is_refused_and_the_old_one_stays(string rest, string reason)
    {
        StartOn(Door + ", closed: true}}");
        SpinUntil(() => Zone.Closed);
        File.WriteAllText(SitePath, Door + rest);

        var reply = Call<ReloadSite_Request, ReloadSite_Response>("~/reload_site", new());

        Assert.Contains(reason, reply.Reason);
        SendGoal(East);
        SpinUntil(() => DriveOn().X < 2.9 && Zone.Waiting.Contains("robot1"));
    }

    [Fact]
    public void The_map_file_of_a_refused_reload_is_neither_used_nor_published()
    {
        var map = Path.Join(folder.FullName, "map.yaml");
        File.WriteAllText(map, "{image: map.pgm, resolution: 0.5, origin: [0, 0, 0], negate: 0, free_thresh: 0.1, occupied_thresh: 0.6}");
        Draw(width: 12);
        File.WriteAllText(SitePath, Door + "}}");
        Start(null, "-p", $"site_file:={SitePath}", "-p", $"map_file:={map}");
        SpinUntil(() => node.Coordinator.Building is not null);
        Draw(width: 14);
        File.WriteAllText(SitePath, Door + ", one_way: 0}}");

        Assert.Contains("is a trap", Call<ReloadSite_Request, ReloadSite_Response>("~/reload_site", new()).Reason);
        var later = time.GetUtcNow().AddSeconds(1);
        SpinUntil(() => time.GetUtcNow() > later && !node.IsWorking);

        Assert.Equal((12, 12u), Widths());
        File.WriteAllText(SitePath, Door + "}}");
        Assert.True(Call<ReloadSite_Request, ReloadSite_Response>("~/reload_site", new()).Success);
        Assert.Equal((14, 14u), Widths());

        void Draw(int width) => File.WriteAllText(
            Path.Join(folder.FullName, "map.pgm"), $"P2 {width} 6 255 {string.Join(' ', Enumerable.Repeat(255, 6 * width))}\n");

        (int, uint) Widths() =>
            (node.Coordinator.Building.Floors[0].Map.Width, ros.Sent<nav_msgs.msg.OccupancyGrid>("map")[^1].Info.Width);
    }

    [Fact]
    public void A_new_site_applies_to_a_robot_that_is_on_its_way()
    {
        StartOn(Door + ", closed: true}}");
        SendGoal(East);
        SpinUntil(() => DriveOn().X < 2.9 && Zone.Waiting.Contains("robot1"));
        File.WriteAllText(SitePath, Door + ", max_speed: 0.1}}\nrobots: {robot2: }");

        Assert.True(Call<ReloadSite_Request, ReloadSite_Response>("~/reload_site", new()).Success);

        SpinUntil(() => DriveOn().X == East.X);
        Assert.Contains(ros.Sent<MotionPlan>("robot1/motion_plan").SelectMany(plan => plan.Moves), move => move.MaxSpeed == 0.1);
        Assert.Equal("robot2", Robot("robot2").Robot);
    }

    [Fact]
    public void The_node_does_not_start_on_a_site_with_a_mistake() =>
        Assert.Contains("site.yaml:1", Assert.Throws<InputException>(() => StartOn("zone: {}")).Message);

    [Fact]
    public void A_robot_that_knows_only_timed_plan_is_never_released_to_reverse()
    {
        StartOn(Tug);

        SendGoal(new Pose(0.6, 1.5));

        SpinUntil(() => MotionPlan.Plan.Released > 1);
        Assert.Equal((Move.REVERSE, "tug", 4), (MotionPlan.Moves[0].Gear, MotionPlan.Type.Name, MotionPlan.Type.Footprint.Count));
        Assert.All(ros.Sent<TimedPlan>("robot1/timed_plan"), plan => Assert.Equal(1u, plan.Released));
    }

    [Fact]
    public void A_steered_vehicle_gets_its_arcs_on_motion_plan_and_nothing_on_timed_plan()
    {
        StartOn("{types: {car: {min_turning_radius: 0.5}}, robots: {robot1: {type: car}}}");

        SendGoal(East);

        SpinUntil(() => MotionPlan.Plan.Released > 1);
        Assert.Equal(0.5, MotionPlan.ToOrder().Type.MinTurningRadius);
        Assert.Contains(MotionPlan.Moves, move => move.Bend != 0);
        Assert.All(ros.Sent<TimedPlan>("robot1/timed_plan"), plan => Assert.Equal(1u, plan.Released));
    }

    [Fact]
    public void A_restarted_planner_knows_which_way_a_long_robot_faces_on_its_released_part()
    {
        StartOn(Tug);
        SendGoal(new Pose(0.6, 1.5));
        SpinUntil(() => MotionPlan.Plan.Released > 1);

        var strides = StateFile.Read(StatePath).Robots[0].Strides;
        StartOn(Tug);

        Assert.Equal((0, Fleet.Gear.Reverse), (strides[^1].Heading, strides[^1].Manner.Gear));
        SpinUntil(() => DriveOn().X == 0.6 && Robot("robot1").State == RobotStatus.ARRIVED);
    }

    [Fact]
    public void A_speed_mask_is_read_as_its_filter_info_says()
    {
        var mask = Grid();
        mask.Data = [.. mask.Data.Select(_ => (sbyte)20)];
        ros.Send("speed_costmap_filter_info", new nav2_msgs.msg.CostmapFilterInfo { Type = 2, Multiplier = 0.01f }, Qos.Latched);
        ros.Send("speed_filter_mask", mask, Qos.Latched);

        Drive();

        Assert.NotEmpty(MotionPlan.Moves);
        Assert.All(MotionPlan.Moves, move => Assert.Equal(0.2, move.MaxSpeed, 1e-6));
    }

    private void StartOn(string site)
    {
        File.WriteAllText(SitePath, site);
        Start(null, "-p", $"site_file:={SitePath}", "-p", $"state_file:={StatePath}");
        ros.Send("map", Grid(), Qos.Latched);
        ros.Send("robot1/odom", Odometry(West), Qos.SensorData);
    }

    private void SendGoal(Pose goal) => ros.Send("robot1/fleet_goal", Goal(goal), Qos.Default);

    private Pose DriveOn()
    {
        var pose = MotionPlan.Plan is { Released: > 0 } plan ? plan.Waypoints[(int)plan.Released - 1].Pose.ToPose() : West;
        ros.Send("robot1/odom", Odometry(pose), Qos.SensorData);
        return pose;
    }
}
