using MaCbs.Fleet;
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
