using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation.Tests;

/// <summary>The watches skip most measurements, so they are held to measuring everything in every frame.</summary>
public class ContactWatchTests
{
    private static readonly FleetPlanner TwoRooms = Floors.Planner(Floors.TwoRooms);
    private static readonly RobotType Disc = TwoRooms.Terrains.Default.Type;
    private static readonly Outline Long = new([new(0.7, 0.2), new(-0.2, 0.2), new(-0.2, -0.2), new(0.7, -0.2)]);
    private static readonly RobotType Cart = Disc with { Outline = Long, Radius = Long.Radius };

    [Fact]
    public void Wandering_robots_have_the_contacts_that_a_look_at_every_pair_and_wall_finds()
    {
        var random = new Random(1);
        RobotType[] types = [Disc, Cart, Disc, Cart, Cart, Disc];
        var poses = types.Select((_, robot) => new Pose(1 + (1.4 * robot), 2.5)).ToArray();
        var watch = new ContactWatch(types, TwoRooms);
        HashSet<(int, int)> before = [];
        var contacts = 0;
        var closest = double.PositiveInfinity;

        for (var frame = 0; frame < 4000; frame++)
        {
            poses = Array.ConvertAll(poses, pose => Wandered(pose, random));
            watch.Look(poses);

            var touching = Touching(types, poses);
            contacts += touching.Except(before).Count();
            before = touching;
            closest = Math.Min(closest, Pairs(types).Min(pair => Between(poses[pair.First], poses[pair.Second])));
            Assert.Equal((contacts, closest), (watch.Contacts, watch.ClosestApproach));
        }

        Assert.True(contacts > 100, $"only {contacts} contacts");
    }

    private static double Between(Pose first, Pose second) => first.Position.DistanceTo(second.Position);

    private static IEnumerable<(int First, int Second)> Pairs(RobotType[] types) =>
        from second in Enumerable.Range(0, types.Length)
        from first in Enumerable.Range(0, second)
        select (first, second);

    private static HashSet<(int, int)> Touching(RobotType[] types, Pose[] poses)
    {
        var bodies = types.Zip(poses, Body.Of).ToArray();
        var pairs = Pairs(types).Where(pair => bodies[pair.First].Touches(bodies[pair.Second]));
        var atWalls = Enumerable.Range(0, types.Length).Where(robot => TouchesWall(types[robot], poses[robot]));
        return [.. pairs, .. atWalls.Select(robot => (robot, robot))];
    }

    private static bool TouchesWall(RobotType type, Pose pose) => type.Outline is { } outline
        ? TwoRooms.WallClearance(outline.At(pose), 1e-6) == 0
        : TwoRooms.Clearance(pose.Position, 1) < type.Radius;

    private static Pose Wandered(Pose pose, Random random)
    {
        return new Pose(Math.Clamp(pose.X + Jolt(), 0, 9), Math.Clamp(pose.Y + Jolt(), 0, 5), pose.Yaw + (2 * Jolt()));

        double Jolt() => 0.2 * (random.NextDouble() - 0.5);
    }
}
