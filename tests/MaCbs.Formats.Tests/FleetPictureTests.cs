using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;
using MaCbs.Views.Pictures;
using StbImageSharp;

namespace MaCbs.Formats.Tests;

public class FleetPictureTests : Scratch
{
    [Theory]
    [InlineData(0.0)]
    [InlineData(2.0)]
    public void Each_goal_is_drawn_where_it_is_on_the_map_in_its_robots_colour(double yaw)
    {
        var origin = new Pose(-3, 7, yaw);
        RobotTrack Robot(double x, double y) =>
            new("r", [new("", origin.Compose(new Pose(4, 2)).Position)], origin.Compose(new Pose(x, y)));

        var image = Draw(new OccupancyMap(80, 40, 0.1, origin, new sbyte[80 * 40]), [Robot(1, 1), Robot(7, 3)]);

        // 200 pixels to the metre inside a margin of 32, sampled behind the arrow on each goal.
        Assert.Equal(Colour.OfRobot(0), At(image, 32 + 200 - 30, 32 + 600));
        Assert.Equal(Colour.OfRobot(1), At(image, 32 + 1400 - 30, 32 + 200));
    }

    [Fact]
    public void A_crowd_off_a_map_of_one_unknown_cell_still_gives_a_picture()
    {
        var robots = Enumerable.Range(0, 60).Select(i => new RobotTrack(new string('é', i), [], new Pose(1e6, -1e6))).ToList();

        var image = Draw(new OccupancyMap(1, 1, 10, default, new sbyte[] { -1 }), robots);

        Assert.Equal(Colour.FromHex(0xCFD5DF), At(image, 600, 600));
    }

    [Fact]
    public void Floors_stand_side_by_side_at_one_scale_and_each_has_only_what_happened_on_it()
    {
        FloorPicture[] floors =
        [
            new("up", new OccupancyMap(80, 40, 0.1, default, new sbyte[80 * 40])),
            new("down", new OccupancyMap(80, 40, 0.05, default, new sbyte[80 * 40])),
        ];
        var robot = new RobotTrack(
            "r",
            [new("up", new(1, 3)), new("up", new(3, 3)), new("down", new(1, 1)), new("up", new(7, 3))],
            new Pose(3, 1))
        {
            GoalFloor = "down",
        };

        var image = Draw(floors, [robot]);

        // 100 pixels to the metre. The second floor begins 32 pixels right of the first.
        var bare = At(image, 40, 40);
        Assert.Equal(Colour.OfRobot(0), At(image, 864 + 300 - 15, 32 + 100));
        Assert.Equal(bare, At(image, 32 + 300 - 15, 32 + 300));
        Assert.NotEqual(bare, At(image, 32 + 200, 32 + 100));
        Assert.Equal(bare, At(image, 32 + 500, 32 + 100));
    }

    [Fact]
    public void A_zone_is_tinted_in_red_while_it_is_closed_and_its_rules_are_in_the_key()
    {
        var zone = new Zone("gate", new Polygon([new(1, 1), new(3, 1), new(3, 3), new(1, 3)])) { MaxSpeed = 0.25 };
        var planner = Plan(new sbyte[80 * 40], new Site([], [], [], [zone]));
        SitePicture open = new(planner, _ => false), closed = new(planner, _ => true);

        var (plain, red) = (Draw([new("", planner.Map, open)], []), Draw([new("", planner.Map, closed)], []));

        Assert.NotEqual(At(plain, 1000, 300), At(plain, 300, 300));
        Assert.True(At(red, 300, 300).Green < At(plain, 300, 300).Green - 20);
        Assert.Equal("gate: closed, 0.25 m/s", Assert.Single(closed.Key).Text);
    }

    [Fact]
    public void A_name_goes_to_the_side_of_its_place_that_has_no_wall()
    {
        var cells = Enumerable.Range(0, 80 * 40).Select(cell => (sbyte)(cell % 80 >= 40 ? 100 : 0)).ToArray();
        var place = new SitePlace("kitchen", new Pose(3.6, 2), HasYaw: false, PlaceKind.Station);
        var planner = Plan(cells, new Site([], [], [place], []));

        var image = Draw([new("", planner.Map, new SitePicture(planner, _ => false))], []);

        var row = Enumerable.Range(32, 1600).Select(x => At(image, x, 32 + 400)).ToList();
        Assert.Single(row[801..].Distinct());
        Assert.Contains(row[560..660], colour => colour.Red < 100);
    }

    [Fact]
    public void Latin_letters_keep_their_accents_and_names_in_other_scripts_are_reported()
    {
        var map = new OccupancyMap(8, 1, 1, default, new sbyte[8]);
        string[] names = ["o", "ö", "ó", "ø", "仓"];

        var images = names.Select(name => Convert.ToBase64String(Draw([new(name, map)], []).Data));

        Assert.Equal(names.Length, images.Distinct().Count());
        Assert.Equal(["仓"], FleetPicture.Illegible([new("Größe: Łódź, Çağrı (née Þór)", map), new("仓", map)], []));
    }

    private static FleetPlanner Plan(sbyte[] cells, Site site) =>
        new(new OccupancyMap(80, 40, 0.1, default, cells), new FleetOptions(), null, site);

    private static Colour At(ImageResult image, int x, int y)
    {
        var at = 3 * ((y * image.Width) + x);
        return new Colour(image.Data[at], image.Data[at + 1], image.Data[at + 2]);
    }

    private ImageResult Draw(OccupancyMap map, IReadOnlyList<RobotTrack> robots) => Draw([new("", map)], robots);

    private ImageResult Draw(FloorPicture[] floors, IReadOnlyList<RobotTrack> robots)
    {
        var path = Path.Join(Folder, "fleet.png");
        FleetPicture.Write(path, floors, 0.25, robots);
        return ImageResult.FromMemory(File.ReadAllBytes(path), ColorComponents.RedGreenBlue);
    }
}
