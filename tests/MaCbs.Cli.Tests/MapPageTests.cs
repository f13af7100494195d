using System.Text.Json;

namespace MaCbs.Cli.Tests;

public class MapPageTests : CommandTest
{
    private const string Keys = "resolution: 0.1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";

    [Theory]
    [InlineData(0, "Try robot_radius + safety_margin of 0.15 m or less.")]
    [InlineData(205, "or allow_unknown: true.")]
    public void The_page_names_the_door_that_is_shut_and_the_parameter_that_opens_it(int wallShade, string advice)
    {
        var text = Assert.Single(Page(TwoRooms("floor", wallShade)).GetProperty("cutOff").EnumerateArray()).GetProperty("text").GetString();

        Assert.Contains("behind a gap of 0.50 m", text);
        Assert.EndsWith(advice, text);
    }

    [Fact]
    public void Following_the_advice_opens_the_door() =>
        Assert.Empty(Page(TwoRooms("floor", 0), "-p", "robot_radius:=0.1").GetProperty("cutOff").EnumerateArray());

    [Fact]
    public void A_keep_out_mask_shuts_a_door()
    {
        Save("mask.pgm", "P2 1 1 255 0");
        var mask = Save("mask.yaml", "image: mask.pgm\n" + Keys.Replace("0.1\n", "1\n").Replace("[0, 0, 0]", "[3.5, 0.7, 0]"));

        var regions = Page(TwoRooms("floor", 0), "-p", "robot_radius:=0.1", "--keepout", mask).GetProperty("cutOff");

        Assert.EndsWith("is walled off.", Assert.Single(regions.EnumerateArray()).GetProperty("text").GetString());
    }

    [Fact]
    public void A_file_name_stays_text()
    {
        var page = Page(TwoRooms("<b>&x", 205, Keys.Replace("0.196", "0.25")));

        Assert.Contains("<b>&x.yaml", page.GetProperty("warnings")[0].GetString());
        Assert.DoesNotContain("<b>", File.ReadAllText(Path.Join(Folder, "map.html")));
    }

    [Fact]
    public void Each_type_has_its_own_cut_off_floor_figures_and_advice()
    {
        var site = Save("site.yaml", """
            types: {small: {robot_radius: 0.1}, wide: {robot_radius: 0.4}, box: {footprint: [[0.4, 0.3], [-0.4, 0.3], [-0.4, -0.3], [0.4, -0.3]]}}
            """);

        var page = Page(TwoRooms("floor", 0), "--site", site);

        var (small, wide, box) = (Type(page, "small"), Type(page, "wide"), Type(page, "box"));
        Assert.Equal(0xFFFFFF, Pixels.OfFloor(small.TryGetProperty("floor", out _) ? small : page)[50, 12]);
        Assert.Equal(0xFFD699, Pixels.OfFloor(wide)[50, 12]);
        Assert.StartsWith("roadmap for wide, which needs 0.9 m", wide.GetProperty("fact").GetString());
        Assert.Contains("a robot needs 0.90 m", wide.GetProperty("cutOff")[0].GetProperty("text").GetString());
        Assert.Contains("Try its half width + safety_margin of", box.GetProperty("cutOff")[0].GetProperty("text").GetString());
    }

    [Fact]
    public void A_type_that_fits_nowhere_is_told_so_though_it_has_no_places()
    {
        var page = Page(TwoRooms("floor", 0), "--site", Save("site.yaml", "types: {huge: {robot_radius: 3}}"));

        Assert.Equal("It fits nowhere on this map.", Type(page, "huge").GetProperty("summary").GetString());
    }

    [Theory]
    [InlineData("types: {t: {}}")]
    [InlineData("types: {t: {min_turning_radius: 0.4, max_reverse_speed: 0.3}}")]
    [InlineData("types: {t: {layout: graph.geojson}}")]
    public void A_place_behind_a_closed_zone_is_out_of_reach_but_is_no_fault_of_the_site(string types)
    {
        Save("graph.geojson", Testing.RouteGraph.Of("0.5,1.5 = 1,1.5 = 1.5,1.5 = 2,1.5 = 2.5,1.5 = 8.5,1.5"));
        var site = Save("site.yaml", $$$"""
            {{{types}}}
            places: {near: {pose: [1.5, 1.5]}, far: {pose: [8.5, 1.5]}}
            zones: {gate: {polygon: [[6.5, 0], [7.5, 0], [7.5, 3], [6.5, 3]], closed: true}}
            """);

        var type = Type(Page(Hall.SaveMap(Folder), "--site", site), "t");

        Assert.Equal("It cannot reach 1 of 2 places.", type.GetProperty("summary").GetString());
        Assert.Equal("far: the zone 'gate' is closed", type.GetProperty("denied")[0].GetProperty("text").GetString());
    }

    [Theory]
    [InlineData(4000), InlineData(4001)]
    public void A_wall_or_a_mask_of_one_cell_is_drawn_on_a_map_of_more_cells_than_pixels(int column)
    {
        var map = Hall.SaveGrid(Folder, "long", 5000, 8, 0.05, (x, _) => x == column ? 0 : 254);
        var mask = Hall.SaveGrid(Folder, "mask", 200, 8, 0.05, (x, _) => x == column - 3900 ? 0 : 254);

        var floor = Pixels.OfFloor(Page(map, "--keepout", mask));

        Assert.Equal((2500, 0x39414F, 0xD9B8F0), (floor.Width, floor[2000, 2], floor[50, 2]));
        Assert.DoesNotContain(floor[1999, 2], (int[])[0x39414F, 0xD9B8F0]);
    }

    [Fact]
    public void A_speed_mask_is_drawn_darker_where_it_is_slower()
    {
        var mask = Hall.SaveGrid(Folder, "speed", 3, 3, 1, (x, _) => 40 * x, "raw");

        var page = Page(Hall.SaveMap(Folder), "--speed-mask", mask);

        var floor = Pixels.OfFloor(page);
        Assert.Equal(0xFFFFFF, floor[5, 15]);
        Assert.True(floor[25, 15] < floor[15, 15] && floor[15, 15] < 0xFFFFFF);
        Assert.Contains("Speed mask", page.GetProperty("key").GetRawText());
    }

    private static JsonElement Type(JsonElement page, string name) =>
        page.GetProperty("types").EnumerateArray().Single(type => type.GetProperty("name").GetString() == name);

    /// <summary>Rooms of 4 m and 2 m, with a door of 0.5 m between them.</summary>
    private string TwoRooms(string name, int wallShade, string keys = Keys)
    {
        Save("floor.pgm", "P2 61 25 255 " + string.Join(' ', Enumerable.Range(0, 61 * 25).Select(cell => cell % 61 == 40 && cell / 61 is < 10 or > 14 ? wallShade : 254)));
        return Save($"{name}.yaml", "image: floor.pgm\n" + keys);
    }

    private JsonElement Page(string map, params string[] more)
    {
        var path = Path.Join(Folder, "map.html");
        Assert.Equal(0, Run(["map", "--map", map, "--html", path, .. more]).ExitCode);
        return PageData(path);
    }
}
