using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Tests;

/// <summary>Seeded shapes and curves. Many lie along an axis, where rounding decides most.</summary>
internal static class RandomMotions
{
    public static RobotType Type(Random random)
    {
        var size = 0.2 + (0.6 * random.NextDouble());
        Point[] box = [new(size, 0.3), new(-0.4, 0.3), new(-0.4, -0.3), new(size, -0.3)];
        var ragged = box.Select(corner => corner.Rotated(random.NextDouble() - 0.5) * (0.5 + random.NextDouble()));
        var settings = random.Next(3) switch
        {
            0 => new TypeSettings("disc") { Radius = size },
            1 => new TypeSettings("box") { Outline = new Outline(box) },
            _ => new TypeSettings("ragged") { Outline = new Outline([.. ragged]) },
        };
        return settings.With(new FleetOptions());
    }

    public static Pose Pose(Random random, double size) => new(
        size * random.NextDouble(),
        size * random.NextDouble(),
        random.Next(2) == 0 ? random.Next(-1, 3) * Math.PI / 2 : (random.NextDouble() - 0.5) * Math.Tau);

    /// <summary>A line, an arc or a turn on the spot, with its poses as a wheeled robot would drive them.</summary>
    public static (Curve Curve, Func<double, Pose> PoseAt) Drive(Random random, Pose start)
    {
        var kind = random.Next(3);
        var angle = kind == 0 ? 0 : (0.01 + (1.84 * random.NextDouble())) * ((2 * random.Next(2)) - 1);
        var metres = kind == 2 ? 0 : 2.5 * (random.NextDouble() - 0.4);
        var gear = metres == 0 ? Gear.Turn : metres < 0 ? Gear.Reverse : Gear.Forward;
        return (new Curve(start, PoseAt(1), gear), PoseAt);

        Pose PoseAt(double share)
        {
            var turned = angle * share;
            var local = angle == 0
                ? new Point(metres * share, 0)
                : new Point(Math.Sin(turned), 1 - Math.Cos(turned)) * (metres / angle);
            var (x, y) = start.Position + local.Rotated(start.Yaw);
            return start with { X = x, Y = y, Yaw = start.Yaw + turned };
        }
    }
}
