using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Formats.Sites;
using MaCbs.Testing;

namespace MaCbs.Cli.Tests;

/// <summary>Layouts that <c>macbs map</c> exports, and fleets under the zones that a layout's file gives.</summary>
public sealed class LayoutFileTests : CommandTest
{
    private const string Types = """
        types:
          cart: {robot_radius: 0.2}
          tug: {robot_radius: 0.3}
        robots: {a: {type: cart}, b: {type: tug}}

        """;

    private const string Rules = """
        places:
          dock: {pose: [18.6, 5.0, 0.0], approach: 1.0}
          plug: {pose: [1.2, 2.0, 1.5], kind: charger}
          shelf: {pose: [7.5, 11.3]}
        zones:
          aisle: {polygon: [[11.2, 8.9], [16.8, 8.9], [16.8, 9.9], [11.2, 9.9]], one_way: 0.0, max_speed: 0.25}
        """;

    [Theory]
    [InlineData("lanes.geojson"), InlineData("lanes.json")]
    public void An_exported_roadmap_is_read_back_with_its_rules_and_carries_jobs(string name)
    {
        var map = DemoFiles.ExtractTo(Folder).Map;
        var export = Run(
            "map", "--map", map, "--site", Save("free.yaml", Types + Rules), "--export", Path.Join(Folder, name));
        var drawn = Save("drawn.yaml", $"{Types}layout: {name}");
        var mission = Save("go.yaml", """
            robots: [{name: a, start: [7.5, 11.3]}, {name: b, start: [1.2, 2.0]}]
            jobs: [{id: in, time: 0, stops: [{place: dock}, {place: shelf}]}]
            """);

        var site = SiteFile.Read(drawn);
        var run = Run("sim", "--fast", "--map", map, "--site", drawn, "--mission", mission);

        Assert.Contains("exported the roadmap for tug", export.Output);
        Assert.Equal(
            SiteFile.Read(Path.Join(Folder, "free.yaml")).Places.Select(place => place with { Approach = null }),
            site.Places.Select(place => place with { Types = null }));
        var aisle = site.Types[0].Layout.EdgesNear(new Point(14, 9.4), 0.4).ToList();
        Assert.NotEmpty(aisle);
        Assert.All(aisle, each => Assert.True(each.Edge.MaxSpeed == 0.25 && Math.Cos(each.Pose.Yaw) > -0.05));
        Assert.Equal((0, ""), (run.ExitCode, run.Errors));
    }

    [Theory]
    [InlineData("lanes.txt", "ends in .geojson for Nav2")]
    [InlineData("graph.geojson", "this is a layout of the site")]
    [InlineData("lanes.json", "needs a map, and a type with no layout")]
    public void An_export_that_cannot_be_made_is_refused_and_overwrites_nothing(string name, string cause)
    {
        var graph = Save("graph.geojson", RouteGraph.Of("0,0 = 4,0"));

        var answer = Run(
            "map", "--site", Save("site.yaml", "layout: graph.geojson"), "--export", Path.Join(Folder, name));

        Assert.Contains(cause, answer.Errors);
        Assert.Equal(RouteGraph.Of("0,0 = 4,0"), File.ReadAllText(graph));
    }

    [Fact]
    public void A_closed_edge_is_gone_round_and_its_nodes_stay_open()
    {
        Save("graph.geojson", RouteGraph.Of("0,0 > 6,0", "0,0 > 0,4 > 6,4 > 6,0 > 6,-2 > 0,-2 > 0,0"));
        var site = Save("site.yaml", "layout: graph.geojson\nzones: {works: {edges: [100], closed: true}}");

        var track = Simulate(site, "robots: [{name: a, start: [0, 0], goal: [6, 0]}]");

        Assert.Equal(4, track.Max(points => points[0].Y), 0.05);
    }

    [Fact]
    public void Lanes_of_one_mutex_group_hold_one_robot_even_where_they_are_far_apart()
    {
        Save("0.yaml", """
            levels:
              L1:
                vertices: [[0, 0, {}], [8, 0, {}], [0, 5, {}], [8, 5, {}]]
                lanes: [[0, 1, {mutex: m}], [1, 0, {mutex: m}], [2, 3, {mutex: m}], [3, 2, {mutex: m}]]
            """);

        var track = Simulate(
            Save("site.yaml", "layout: 0.yaml"),
            "robots: [{name: a, start: [0, 0], goal: [8, 0]}, {name: b, start: [0, 5], goal: [8, 5]}]");

        Assert.Equal(1, track.Max(points => points.Count(point => point.X is > 0.3 and < 7.7)));
    }

    /// <summary>The robots' positions at each moment.</summary>
    private List<List<Point>> Simulate(string site, string mission)
    {
        var trace = Path.Join(Folder, "trace.jsonl");
        var answer = Run("sim", "--fast", "--site", site, "--mission", Save("go.yaml", mission), "--trace", trace);
        Assert.Equal((0, ""), (answer.ExitCode, answer.Errors));
        return [.. File.ReadLines(trace).Select(PointsOf)];

        static List<Point> PointsOf(string line) =>
        [
            .. JsonElement.Parse(line).GetProperty("poses").EnumerateObject()
                .Select(pose => new Point(pose.Value[0].GetDouble(), pose.Value[1].GetDouble())),
        ];
    }
}
