using System.Text.Json;
using MaCbs.Testing;

namespace MaCbs.Cli.Tests;

/// <summary>The commands on sites with a layout.</summary>
public sealed class DrawnLayoutTests : CommandTest
{
    // The nodes 0 to 4, and the edges 100 to 104.
    private const string Ring = "0,0 > 4,0 > 8,0 > 8,6 > 0,6 > 0,0";

    [Fact]
    public void A_ring_with_bays_has_nothing_to_be_told_of()
    {
        var answer = Survey("places: {bay: {pose: [4, -1]}}", Ring, "4,0 = 4,-1");

        Assert.Equal(0, answer.ExitCode);
        Assert.Equal("layout for robots with no type: 6 nodes and 7 edges, from graph.geojson", answer.Output.Trim());
    }

    [Theory]
    [InlineData("4,0 > 4,-3", "it can drive there, but no edges lead back", "trap_nodes")]
    [InlineData("4,-3 > 4,0", "no edges lead there from the rest of its layout", "unreachable_nodes")]
    [InlineData("4,-3 = 4,-1.5", "no edges lead there from the rest of its layout", "unreachable_nodes")]
    public void A_place_that_cannot_be_reached_or_left_fails_the_survey(string spur, string reason, string kind)
    {
        var answer = Survey("places: {dock: {pose: [4, -2, -1.571]}}", Ring, spur);

        Assert.Equal(ExitCode.FellShort, answer.ExitCode);
        Assert.Contains($"cannot use dock: {reason}", answer.Output);
        Assert.Equal("5", Found(answer, kind)[0].GetString());
        Assert.Contains("the node '5' at (4.00, -3.00)", answer.Output);
    }

    [Fact]
    public void The_survey_passes_just_those_places_that_a_robot_can_be_planned_to_and_back_from()
    {
        var random = new Random(1);
        List<bool> verdicts = [];
        for (var round = 0; round < 12; round++)
        {
            var spur = $"4,0 {Link()} 4,-1 {Link()} 5,-1";
            var site = SaveSite("places: {dock: {pose: [5, -1]}}", Ring, spur, Link() == "=" ? "5,-1 > 8,0" : "8,0 > 5,-1");

            var isUsable = Run("map", "--site", site).ExitCode == 0;

            Assert.Equal(Plans(site, "0, 6", "5, -1") && Plans(site, "5, -1", "0, 6"), isUsable);
            verdicts.Add(isUsable);
        }
        Assert.Equal(2, verdicts.Distinct().Count());

        string Link() => random.Next(2) == 0 ? "=" : ">";

        bool Plans(string site, string start, string goal)
        {
            var mission = Save("go.yaml", $"robots: [{{name: a, start: [{start}, 0], goal: [{goal}, 0]}}]");
            return Run("plan", "--site", site, "--mission", mission).ExitCode == 0;
        }
    }

    [Fact]
    public void A_steered_vehicle_cannot_turn_into_an_edge_that_meets_its_lane_at_a_kink()
    {
        const string Types = """
            types: {fork: {min_turning_radius: 1, max_reverse_speed: 0.3}}
            robots: {a: {type: fork}}
            """;

        var answer = Survey(Types, "0,0 = 10,0 = 20,0", "10,0 = 10,3");

        Assert.Equal(["104", "105"], Found(answer, "cut_off_edges").Select(edge => edge.GetString()).Order());
    }

    [Fact]
    public void The_picture_shows_an_edge_that_is_closed()
    {
        var mission = Save("go.yaml", "robots: [{name: a, start: [0, 0, 0], goal: [4, 0, 0]}]");
        var path = Path.Join(Folder, "run.png");

        int RedPixels(string closed)
        {
            var site = SaveSite($"zones: {{top: {{edges: [103], closed: {closed}}}}}", Ring);
            Run("sim", "--fast", "--site", site, "--mission", mission, "--picture", path);
            var image = StbImageSharp.ImageResult.FromMemory(File.ReadAllBytes(path));
            return image.Data.Chunk(3).Count(pixel => pixel is [> 200, < 100, < 120]);
        }

        Assert.Equal(0, RedPixels("false"));
        Assert.True(RedPixels("true") > 1000);
    }

    [Fact]
    public void A_place_beside_the_layout_is_told_how_far_off_it_is() =>
        Assert.Contains("is 0.40 m off its layout", Survey("places: {dock: {pose: [2, 0.4]}}", Ring).Output);

    [Theory]
    [InlineData(6, "4,0 = 4,6 > 0,6")]
    [InlineData(5, "8,0 = 13,0")]
    [InlineData(6, "8,0 > 12,0 > 12,6 > 12.4,6 > 12.4,0 > 12.4,-4 > 4,-4 > 4,0")]
    [InlineData(0, "8,0 > 12,0 > 12,6 > 13,6 > 13,0 > 13,-4 > 4,-4 > 4,0")]
    public void Two_way_edges_and_opposed_ones_that_are_too_close_are_single_lanes(double metres, string way)
    {
        var answer = Survey("", Ring, way);

        Assert.Equal(0, answer.ExitCode);
        var lengths = Found(answer, "single_lanes").Select(lane => lane.GetProperty("metres").GetDouble());
        Assert.Equal(metres, lengths.FirstOrDefault(), 1.0);
    }

    [Theory]
    [InlineData(true, "8, 3", "4,0 = 4,-2")]
    [InlineData(true, "4, -0.4", "4,0 = 4,-0.4")]
    [InlineData(false, "4, -2", "4,0 = 4,-2")]
    [InlineData(true, "4, -2", "4,0 = 4,-2 = 4,-4")]
    [InlineData(false, "6, -1", "4,0 > 6,-1 > 8,0")]
    public void A_place_blocks_a_lane_unless_it_is_in_a_bay_or_a_siding(bool blocks, string position, string way)
    {
        var answer = Survey($"places: {{dock: {{pose: [{position}]}}}}", Ring, way);

        Assert.Equal((0, blocks), (answer.ExitCode, answer.Output.Contains("while it stands at dock")));
        Assert.Equal(blocks ? 1 : 0, Found(answer, "blocking_places").Count);
    }

    [Theory]
    [InlineData("", ExitCode.FellShort), InlineData(", types: [slim]", ExitCode.Done)]
    public void Without_a_layout_a_place_that_one_of_its_types_cannot_use_fails_the_survey(string types, int exitCode)
    {
        var site = Save("shelf.yaml", $$$"""
            types: {slim: {robot_radius: 0.2}, wide: {robot_radius: 0.7}}
            robots: {a: {type: slim}, b: {type: wide}}
            places: {shelf: {pose: [6.0, 9.4]{{{types}}}}}
            """);

        Assert.Equal(exitCode, Run("map", "--map", DemoFiles.ExtractTo(Folder).Map, "--site", site).ExitCode);
    }

    [Fact]
    public void An_edge_through_a_rack_is_named_and_not_driven()
    {
        var site = SaveSite("", "6,6.5 = 6,3.6", "6,6.5 = 10,6.5 = 10,3.6 = 6,3.6");
        string[] floor = ["--map", DemoFiles.ExtractTo(Path.Join(Folder, "demo")).Map, "--site", site];
        var mission = Save("go.yaml", "robots: [{name: a, start: [6, 6.5, 0], goal: [6, 3.6, 0]}]");

        var unused = Found(Run(["map", .. floor]), "unused_edges");
        var plan = Run(["plan", .. floor, "--mission", mission]);

        Assert.Equal(["100", "101"], unused.Select(each => each.GetProperty("edge").GetString()));
        Assert.Contains("cannot use the edge '100': it comes too near to an obstacle", plan.Errors);
        Assert.Contains("a: 10.9 m", plan.Output);
    }

    [Theory]
    [InlineData("--robots", "3", "--seconds", "60")]
    [InlineData("--robots", "2", "--seconds", "60", "--random-jobs", "200")]
    public void Random_robots_and_goals_keep_to_the_layout_with_no_map(params string[] work)
    {
        var site = SaveSite("places: {a: {pose: [4, -2]}, b: {pose: [10, 6]}}", Ring, "4,0 = 4,-2", "8,6 = 10,6");
        var trace = Path.Join(Folder, "trace.jsonl");

        var answer = Run(["sim", "--site", site, "--trace", trace, .. work]);

        Assert.Equal((0, ""), (answer.ExitCode, answer.Errors));
        var poses = File.ReadLines(trace)
            .SelectMany(line => JsonElement.Parse(line).GetProperty("poses").EnumerateObject());
        var points = poses.Select(pose => new Fleet.Point(pose.Value[0].GetDouble(), pose.Value[1].GetDouble()))
            .Distinct().ToList();
        var layout = Formats.Sites.SiteFile.Read(site).Layout;
        Assert.True(points.Count > 500);
        Assert.All(points, point => Assert.NotEmpty(layout.EdgesNear(point, 0.05)));
    }

    [Fact]
    public void A_world_of_a_layout_has_no_walls()
    {
        using var output = new StringWriter();

        Program.Run(["world", "--site", SaveSite("", Ring), "--robots", "2", "--out", Path.Join(Folder, "ring.sdf")],
            output, output);

        Assert.EndsWith("ring.sdf: 0 boxes and 2 robots", output.ToString().Trim());
    }

    [Fact]
    public void A_random_robot_that_has_no_layout_is_named()
    {
        Save("graph.geojson", RouteGraph.Of(Ring));
        var site = Save("mixed.yaml", "types: {agv: {layout: graph.geojson}}\nrobots: {a: {type: agv}, b: {}}");

        Assert.Contains("b has no layout, so it needs --map", Run("sim", "--site", site, "--robots", "2").Errors);
    }

    [Fact]
    public void A_site_with_no_layout_still_needs_a_map() =>
        Assert.Contains("'--map' is required, unless", Run("map", "--site", Save("site.yaml", "format: 1")).Errors);

    [Fact]
    public void The_demos_forklifts_do_every_job_with_no_contact()
    {
        var answer = Run("demo", "--layout", "--fast", "--picture", Path.Join(Folder, "plant.png"));

        Assert.Equal((0, "", 0), (answer.ExitCode, answer.Errors, answer.Json.GetProperty("contacts").GetInt32()));
        Assert.Contains("5 of 5 jobs", answer.Output);
    }

    [Fact]
    public void The_demos_plant_has_one_single_lane_and_no_fault()
    {
        var answer = Run("map", "--site", DemoFiles.ExtractTo(Folder).PlantSite);

        Assert.Equal(0, answer.ExitCode);
        Assert.Equal("forklift cannot pass another on 8.0 m from 'M2' to 'M10'",
            answer.Output.Trim().Split('\n')[1..].Single());
    }

    private static List<JsonElement> Found(Answer answer, string kind) =>
        [.. answer.Json.GetProperty("types")[0].GetProperty(kind).EnumerateArray()];

    private string SaveSite(string rest, params string[] ways)
    {
        Save("graph.geojson", RouteGraph.Of(ways));
        return Save("site.yaml", $"layout: graph.geojson\n{rest}");
    }

    private Answer Survey(string rest, params string[] ways) => Run("map", "--site", SaveSite(rest, ways));
}
