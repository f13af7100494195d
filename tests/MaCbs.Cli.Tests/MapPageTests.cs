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
