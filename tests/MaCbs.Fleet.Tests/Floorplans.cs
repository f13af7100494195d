namespace MaCbs.Fleet.Tests;

/// <summary>Maps for tests: drawn, given by a formula, or generated from a seed.</summary>
internal static class Floorplans
{
    public const double Resolution = 0.05;

    public static OccupancyMap Of(double width, double height, Func<Point, bool> isFree, Pose origin = default, double resolution = Resolution)
    {
        var (columns, rows) = ((int)Math.Round(width / resolution), (int)Math.Round(height / resolution));
        sbyte[] cells = [.. Enumerable.Range(0, columns * rows)
            .Select(cell => (sbyte)(isFree(new Point((cell % columns) + 0.5, (cell / columns) + 0.5) * resolution) ? 0 : 100))];
        return new OccupancyMap(columns, rows, resolution, origin, cells);
    }

    public static OccupancyMap Hall(double width, double height) => Of(width, height, _ => true);

    /// <summary>Tiles of 0.8 m, where '@' is a wall. Robot A starts on 'A' and goes to 'a', or else to where <paramref name="goals"/> says.</summary>
    public static (OccupancyMap Map, RobotTask[] Tasks) Drawn(string drawing, string goals = null)
    {
        const double Tile = 0.8;
        var rows = drawing.Split('\n').Reverse().ToArray();
        var marks = rows.SelectMany((row, y) => row.Select((mark, x) => (Mark: mark, Pose: new Pose((x + 0.5) * Tile, (y + 0.5) * Tile))))
            .Where(tile => char.IsLetter(tile.Mark)).ToDictionary();
        return (
            Of(rows[0].Length * Tile, rows.Length * Tile, point => rows[(int)(point.Y / Tile)][(int)(point.X / Tile)] != '@'),
            [.. marks.Keys.Where(char.IsUpper).Order().Select((name, i) => new RobotTask($"{name}", marks[name], marks[goals?[i] ?? char.ToLowerInvariant(name)]))]);
    }

    /// <summary>Nine rooms of 3 m, tilted at random, with a door of 0.8 m somewhere in each inner wall. The points are the rooms' middles.</summary>
    public static (OccupancyMap Map, Point[] Rooms) Rooms(Random random)
    {
        var tilt = random.NextDouble() * Math.PI;
        double[] doors = [.. Enumerable.Range(0, 18).Select(_ => 0.55 + (1.9 * random.NextDouble()))];
        var (middle, corner) = (new Point(6.5, 6.5), new Point(4.5, 4.5));
        var map = Of(13, 13, point =>
        {
            var (x, y) = (point - middle).Rotated(-tilt) + corner;
            var room = ((int)(x / 3) * 3) + (int)(y / 3);
            return x is > 0.15 and < 9 && y is > 0.15 and < 9
                && (x % 3 > 0.15 || Math.Abs((y % 3) - doors[room]) < 0.4) && (y % 3 > 0.15 || Math.Abs((x % 3) - doors[room + 9]) < 0.4);
        });
        return (map, [.. Enumerable.Range(0, 9).Select(room => (new Point((room / 3 * 3) + 1.5, (room % 3 * 3) + 1.5) - corner).Rotated(tilt) + middle)]);
    }

    /// <summary>A hall of 10 m strewn with pillars and specks, with its origin anywhere.</summary>
    public static OccupancyMap Cluttered(Random random)
    {
        var pillars = Enumerable.Range(0, 25).Select(_ => (Centre: Anywhere(random, 10), Radius: 0.03 + (0.7 * Math.Pow(random.NextDouble(), 3)))).ToList();
        var origin = new Pose(random.Next(-50, 50), random.Next(-50, 50), random.NextDouble() * Math.Tau);
        return Of(10, 10, point => pillars.TrueForAll(pillar => pillar.Centre.DistanceTo(point) > pillar.Radius), origin);
    }

    public static Point Anywhere(Random random, double size) => new Point(random.NextDouble(), random.NextDouble()) * size;

    public static Pose AnywhereOn(OccupancyMap map, Random random) => map.Origin.Compose(
        new Pose(random.NextDouble() * map.Width * map.Resolution, random.NextDouble() * map.Height * map.Resolution, random.NextDouble() * Math.Tau));

    /// <summary>Poses that a robot of the default size fits on, clear of each other.</summary>
    public static List<Pose> FreePoses(OccupancyMap map, FleetPlanner planner, Random random, int count)
    {
        List<Pose> poses = [];
        while (poses.Count < count)
        {
            var pose = AnywhereOn(map, random);
            if (planner.Clearance(pose.Position, 1) >= 0.3 && poses.TrueForAll(other => other.Position.DistanceTo(pose.Position) >= 0.6))
                poses.Add(pose);
        }
        return poses;
    }

    public static ReleasedMove[] Through(Point[] points) =>
        [.. points.Select(point => new ReleasedMove(new Pose(point.X, point.Y), Manner.Plain))];

    public static Point[] Box(double left, double bottom, double right, double top) =>
        [new(left, bottom), new(right, bottom), new(right, top), new(left, top)];

    public static TheoryData<int> Seeds(int count) => [.. Enumerable.Range(0, count)];
}
