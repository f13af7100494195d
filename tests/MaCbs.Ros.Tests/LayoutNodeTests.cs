using diagnostic_msgs.msg;
using MaCbs.Fleet;
using MaCbs.Formats.Json;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using MaCbs.Testing;
using macbs_ros.msg;
using macbs_ros.srv;
using visualization_msgs.msg;
using static MaCbs.Ros.Tests.TwoRooms;

namespace MaCbs.Ros.Tests;

/// <summary>
/// The node on a layout in the two rooms. Its short way leads through their wall, and its long way through the door.
/// </summary>
public sealed class LayoutNodeTests : NodeTest
{
    private const string Site = "layout: graph.geojson\n";
    private const string Short = "1,0.5 = 5,0.5";
    private const string Long = "1,0.5 = 1,1.5 = 5,1.5 = 5,0.5";

    private static readonly Pose Home = new(1, 0.5), Far = new(5, 0.5);

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("macbs-layout-");

    private string StatePath => In("state.json");

    private bool TakesLongWay => ros.Sent<TimedPlan>("robot1/timed_plan") is [.., var plan]
        && plan.Waypoints.Exists(waypoint => waypoint.Pose.Position.Y > 1);

    public override void Dispose()
    {
        base.Dispose();
        folder.Delete(recursive: true);
    }

    [Fact]
    public void A_fleet_on_a_layout_needs_no_map_and_goes_on_after_a_restart()
    {
        StartOn(Site);
        SetOff();

        StartOn(Site);

        StandUntil(() => Robot("robot1").State == RobotStatus.DRIVING);
        Arrive();
        Assert.Equal(
            (Far.Position, "", "map"), (Robot("robot1").Pose.ToPose().Position, Status.Reason, Status.Header.FrameId));
    }

    [Fact]
    public void A_map_that_comes_later_takes_an_edge_out_of_use_and_names_it()
    {
        const string Named = "cannot use the edge '100': it comes too near to an obstacle";
        StartOn(Site);
        SetOff();
        Assert.False(TakesLongWay);

        ros.Send("map", Grid(), Qos.Latched);

        StandUntil(() => TakesLongWay);
        SpinUntil(() => ros.Sent<DiagnosticArray>("/diagnostics")[^1].Status[0].Message.Contains(Named));
        Assert.Contains(log.Lines, line => line.Contains(Named));
        Arrive();
    }

    [Fact]
    public void No_route_is_made_before_a_map_that_is_published_already_can_have_been_found()
    {
        StartOn(Site);
        ros.Send("robot1/fleet_goal", Goal(Far), Qos.Default);
        var start = time.GetTimestamp();
        StandUntil(() => time.GetElapsedTime(start) > TimeSpan.FromSeconds(1));
        Assert.Equal(RobotStatus.PENDING, Robot("robot1").State);

        ros.Send("map", Grid(), Qos.Latched);

        StandUntil(() => TakesLongWay);
    }

    [Fact]
    public void A_keep_out_mask_counts_without_a_map()
    {
        StartOn(Site);
        ros.Send("keepout_filter_mask", Grid(), Qos.Latched);
        SpinUntil(() => Status.Reason.Contains("'100'"));

        SetOff();

        Assert.True(TakesLongWay);
    }

    [Theory]
    [InlineData("types: {agv: {layout: graph.geojson}, free: {}}\nrobots: {robot1: {type: agv}, robot2: {type: free}}",
        "robot2")]
    [InlineData("types: {agv: {layout: graph.geojson}}\nrobots: {robot2: {type: agv}}", "robot1")]
    public void A_robot_that_roams_makes_the_fleet_wait_for_the_map(string site, string roaming)
    {
        StartOn(site);
        SpinUntil(() => Status.Reason == $"{roaming} has no layout; waiting for the map");

        ros.Send("map", Grid(), Qos.Latched);

        SpinUntil(() => Status.Header.FrameId == "map");
        Assert.DoesNotContain("has no layout", Status.Reason);
    }

    [Fact]
    public void Goals_that_were_stored_in_a_maps_own_frame_wait_for_that_map()
    {
        var memo = new Fleet.Execution.RobotMemo("robot1", [Home.Position], Far);
        StateFile.Write(StatePath, new FleetState(time.GetUtcNow(), "hall", [memo], new Dictionary<string, Pose?>()));
        StartOn(Site, frame: "hall");
        SpinUntil(() => Status.Reason.Contains("the state file is in the frame 'hall'"));

        ros.Send("map", Grid("hall"), Qos.Latched);

        StandUntil(() => TakesLongWay, "hall");
    }

    [Fact]
    public void A_reload_takes_a_changed_layout()
    {
        StartOn(Site);
        SpinUntil(() => Status.Header.FrameId == "map");
        File.WriteAllText(In("graph.geojson"), RouteGraph.Of(Long));

        Assert.True(Reload().Success);

        SetOff();
        Assert.True(TakesLongWay);
    }

    [Theory]
    [InlineData("format: 1", "there is no map, and the site has no layout")]
    [InlineData("types: {agv: {layout: graph.geojson}}", "robot1 has no layout, and there is no map")]
    public void A_reload_that_needs_a_map_is_refused_while_there_is_none(string site, string reason)
    {
        StartOn(Site);
        SpinUntil(() => Status.Header.FrameId == "map");
        File.WriteAllText(In("site.yaml"), site);

        Assert.Equal(reason, Reload().Reason);

        SetOff();
        Arrive();
    }

    [Fact]
    public void A_reload_that_brings_a_layout_ends_the_wait_for_a_map()
    {
        StartOn("format: 1");
        SpinUntil(() => Status.Reason == "waiting for the map");
        File.WriteAllText(In("site.yaml"), Site);

        Assert.True(Reload().Success);

        SetOff();
    }

    [Fact]
    public void The_markers_show_each_edge_with_an_arrowhead_and_the_unused_ones_apart()
    {
        const int PointsOfEdge = 6;
        StartOn(Site);
        ros.Send("map", Grid(), Qos.Latched);

        SpinUntil(() => Drawn("layout").Count == 2);

        Assert.Equal([6 * PointsOfEdge, 2 * PointsOfEdge], Drawn("layout").Select(marker => marker.Points.Count));
        Assert.All(Drawn("layout")[1].Points, point => Assert.Equal(0.5, point.Y, 0.15));
        Assert.Empty(Drawn("roadmap"));
    }

    [Fact]
    public void A_click_in_RViz_near_a_node_sends_the_robot_to_that_node()
    {
        StartOn(Site);
        StandUntil(() => Robot("robot1").HasPose && Status.Header.FrameId == "map");

        ros.Send("~/picked_goal", Goal(new Pose(4.8, 0.7, 1)), Qos.Default);

        StandUntil(() => Robot("robot1").State == RobotStatus.DRIVING);
        Assert.Equal(Far.Position, Robot("robot1").Goal.ToPose().Position);
        Assert.Equal(1, Robot("robot1").Goal.ToPose().Yaw, 6);
    }

    private string In(string name) => Path.Join(folder.FullName, name);

    private void StartOn(string site, string frame = "map")
    {
        File.WriteAllText(In("graph.geojson"), RouteGraph.Of(Short, Long));
        File.WriteAllText(In("site.yaml"), site);
        Start(null, "-p", $"site_file:={In("site.yaml")}", "-p", $"state_file:={StatePath}");
        ros.Send("robot1/odom", Odometry(Home, frame), Qos.SensorData);
    }

    private void StandUntil(Func<bool> condition, string frame = "map") => SpinUntil(() =>
    {
        ros.Send("robot1/odom", Odometry(Home, frame), Qos.SensorData);
        return condition();
    });

    private void SetOff()
    {
        ros.Send("robot1/fleet_goal", Goal(Far), Qos.Default);
        StandUntil(() => Robot("robot1").State == RobotStatus.DRIVING);
    }

    private ReloadSite_Response Reload() => Call<ReloadSite_Request, ReloadSite_Response>("~/reload_site", new());

    private List<Marker> Drawn(string layer) =>
    [
        .. ros.Sent<MarkerArray>("~/markers").SelectMany(message => message.Markers).Where(marker => marker.Ns == layer)
            .Reverse().DistinctBy(marker => marker.Id).OrderBy(marker => marker.Id),
    ];
}
