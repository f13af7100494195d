using System.Text;
using MaCbs.Fleet;
using MaCbs.Formats.Maps;
using StbImageWriteSharp;
using static MaCbs.Formats.Tests.SampleImages;

namespace MaCbs.Formats.Tests;

public class MapFileTests : Scratch
{
    private static readonly sbyte[] Clean = [0, 0, 100, 100, -1, 0];

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Every_image_form_gives_the_same_grid_with_its_top_row_last(string form)
    {
        var map = Read(Yaml, Forms[form]);

        Assert.Equal((3, 2, 0.05, new Pose(1, 2)), (map.Width, map.Height, map.Resolution, map.Origin));
        Assert.Equal(Clean, map.Cells.ToArray());
        Assert.Empty(Warnings);
    }

    [Theory]
    [MemberData(nameof(FormNames))]
    public void An_image_that_lacks_its_last_pixels_is_refused(string form) =>
        Assert.StartsWith("floor.pgm:", Refusal(() => Read(Yaml, Forms[form][..^(form.Contains("PNG") ? 20 : 4)])));

    [Theory]
    [InlineData("P1 3 2\n100\n0 0 1")]
    [InlineData("P4 3 2\n\x80\x20")]
    public void A_set_bit_is_black(string image) => Assert.Equal([0, 0, 100, 100, 0, 0], Read(Yaml, Encoding.Latin1.GetBytes(image)).Cells.ToArray());

    [Theory]
    [InlineData("negate: 0\nmode: Trinary", new sbyte[] { -1, 0, 0, 100, 100, -1 })]
    [InlineData("negate: true", new sbyte[] { -1, 100, 100, 0, -1, -1 })]
    [InlineData("negate: 0\nmode: SCALE", new sbyte[] { 67, 0, 0, 100, 100, 91 })]
    [InlineData("negate: 1\nmode: raw", new sbyte[] { -1, -1, -1, 0, 80, 100 })]
    public void The_mode_and_negate_decide_what_a_shade_means(string keys, sbyte[] cells) =>
        Assert.Equal(cells, Read(Yaml.Replace("negate: 0", keys), Pgm([0, 80, 100, 127, 206, 255])).Cells.ToArray());

    [Fact]
    public void A_shade_exactly_on_a_threshold_is_free_or_occupied() =>
        Assert.Equal([-1, -1, 0, 100, -1, -1], Read(Yaml.Replace("0.65", "1").Replace("0.196", "0"), Pgm([0, 1, 2, 253, 254, 255])).Cells.ToArray());

    [Fact]
    public void A_pixel_that_is_not_opaque_is_unknown()
    {
        var image = Encode(new ImageWriter().WritePng, [0, 255, 254, 254, 254, 255, 254, 255, 254, 255, 0, 255], ColorComponents.GreyAlpha);

        Assert.Equal(Clean, Read(Yaml, image).Cells.ToArray());
    }

    [Theory]
    [InlineData("0.196", "0.25", "map.yaml:6: the grey of unexplored space (205) in 1 cell is unknown here")]
    [InlineData("0.0]", "0.5]", "map.yaml:3: the origin's yaw of 0.5 rad is honoured")]
    [InlineData("0.0]", "-nan]", "map.yaml:3: the origin's yaw is not a number")]
    [InlineData("floor.pgm", "/home/someone/floor.pgm", "map.yaml:1: the image /home/someone/floor.pgm does not exist; using")]
    [InlineData("floor.pgm", @"C:\maps\floor.pgm", "does not exist; using")]
    public void A_known_trap_is_read_with_a_warning(string clean, string written, string warning)
    {
        Read(Yaml.Replace(clean, written), Pgm(Shades));

        Assert.Contains(warning, Assert.Single(Warnings));
    }

    [Theory, InlineData("0.25"), InlineData("0.25\nmode: scale"), InlineData("0.196\nmode: scale")]
    public void Unexplored_grey_is_unknown_in_a_map_whatever_its_threshold_but_not_in_a_mask(string setting)
    {
        var map = Read(Yaml.Replace("0.196", setting), Pgm(Shades));
        var mask = MapFile.ReadMask(Path.Join(Folder, "map.yaml"), Assert.Fail);

        Assert.Equal(1, MapFile.ReadCounted(Path.Join(Folder, "map.yaml"), Warnings.Add).Unexplored);
        Assert.Equal(Clean, map.Cells.ToArray());
        Assert.Equal([0, 0, 100, 100, 0, 0], mask.Cells.ToArray());
    }

    [Theory]
    [InlineData("floor.pgm", "gone.pgm", "map.yaml:1: the image gone.pgm does not exist")]
    [InlineData("0.05", "0", "map.yaml:2: resolution must be")]
    [InlineData("0.05", "0,05", "map.yaml:2: resolution must be")]
    [InlineData("origin", "orgin", "map.yaml:3: the map has no 'origin'; is 'orgin' meant to be that?")]
    [InlineData("1.0,", ".inf,", "map.yaml:3: origin x must be")]
    [InlineData("negate: 0", "negate: maybe", "map.yaml:4: negate must be")]
    [InlineData("negate: 0", "negate: 0\nnegate: 1", "map.yaml:5: 'negate' is given twice")]
    [InlineData("negate: 0", "negate: 0\nmode: colour", "map.yaml:5: mode must be trinary, scale or raw")]
    [InlineData("0.65", "65", "map.yaml:5: occupied_thresh must be a number from 0 to 1")]
    [InlineData("0.196", "0.9", "map.yaml:6: free_thresh 0.9 is above occupied_thresh")]
    public void A_wrong_key_is_refused_with_its_line(string clean, string written, string message) =>
        Assert.StartsWith(message, Refusal(() => Read(Yaml.Replace(clean, written), Pgm(Shades))));

    [Theory]
    [InlineData("P5 100000 100000 255\n", "100000 x 100000 has more than the limit")]
    [InlineData("P5 10000 10000 255\n", "cut off")]
    [InlineData("P5 0 2 255\n", "no cells")]
    [InlineData("P5 1 1 0\n.", "must be 1 to 65535")]
    [InlineData("P2 1 1 9\n10", "at most 9")]
    [InlineData("P2 2 1 9\n1\nx", "floor.pgm:3: a pixel must be a whole number")]
    [InlineData("", "empty")]
    [InlineData("version https://git-lfs.github.com/spec/v1", "git lfs pull")]
    public void A_wrong_image_is_refused_with_its_cause(string image, string message) =>
        Assert.Contains(message, Refusal(() => Read(Yaml, Encoding.ASCII.GetBytes(image))));

    [Fact]
    public void A_PNG_whose_pixels_fail_their_checksum_is_refused()
    {
        var image = Forms["grey PNG"].ToArray();
        image[^17] ^= 1;

        Assert.Contains("damaged", Refusal(() => Read(Yaml, image)));
    }

    [Fact]
    public void A_PNG_that_inflates_to_more_than_its_size_is_refused()
    {
        using var large = new MemoryStream();
        new ImageWriter().WritePng(new byte[100 * 100], 100, 100, ColorComponents.Grey, large);
        const int HeaderBytes = 33;

        Assert.Contains("more pixels", Refusal(() => Read(Yaml, [.. Forms["grey PNG"][..HeaderBytes], .. large.ToArray()[HeaderBytes..]])));
    }

    [Fact]
    public void Cells_are_counted_by_the_occupied_threshold() =>
        Assert.Equal(new CellCounts(3, 2, 1), CellCounts.Of(new OccupancyMap(3, 2, 1, default, new sbyte[] { 0, 1, 64, 65, 100, -1 }), 65));

    private OccupancyMap Read(string yaml, byte[] image)
    {
        Save("floor.pgm", image);
        return MapFile.Read(Save("map.yaml", yaml), Warnings.Add);
    }
}
