namespace MaCbs.Fleet.Tests;

/// <summary>A generated floor whose gaps leave a robot little more than a map cell on each side, and a plain flood fill of it.</summary>
internal sealed class TightFloor
{
    private const double Size = 12;
    private static readonly double[] Resolutions = [0.05, 0.1, 0.03, 0.05, 0.075];
    private readonly int stride;
    private readonly int[] parts;

    public TightFloor(int seed)
    {
        var random = new Random(seed);
        var resolution = Resolutions[seed % Resolutions.Length];
        Options = new FleetOptions { RobotRadius = 0.15 + (0.15 * random.NextDouble()) };
        var isFree = (seed % 3) switch { 0 => Doors(random, resolution), 1 => Passages(random, resolution), _ => Speckled(random, resolution) };
        var (middle, tilt) = (new Point(Size / 2, Size / 2), seed % 4 == 0 ? 0 : random.NextDouble() * Math.PI);
        var origin = new Pose(random.Next(-50, 50), random.Next(-50, 50), random.NextDouble() * Math.Tau);
        Map = Floorplans.Of(Size, Size, point => isFree((point - middle).Rotated(tilt)), origin, resolution);
        stride = Map.Width + 1;
        parts = Flood(Options.Footprint + resolution);
    }

    public OccupancyMap Map { get; }

    public FleetOptions Options { get; }

    /// <summary>The sets of points between which a robot can drive with a cell to spare on each side.</summary>
    public IEnumerable<Point[]> Parts => Enumerable.Range(0, parts.Length).Where(corner => parts[corner] > 0).GroupBy(corner => parts[corner])
        .Select(part => part.Select(corner => Map.Origin.Compose(new Pose(corner % stride * Map.Resolution, corner / stride * Map.Resolution)).Position).ToArray());

    /// <summary>Half of a gap that is two footprints and two cells wide, or up to two cells more, however the grid cuts it.</summary>
    private double HalfGap(Random random, double resolution) => Options.Footprint + (resolution * (1.5 + random.NextDouble()));

    private Func<Point, bool> Doors(Random random, double resolution)
    {
        var doors = Enumerable.Range(0, 18).Select(_ => (At: 0.6 + (1.6 * random.NextDouble()), Half: HalfGap(random, resolution))).ToArray();
        var wall = 0.15 + (0.4 * random.NextDouble());
        return point => point + new Point(4.2, 4.2) is var (x, y) && x > wall && x < 8.4 && y > wall && y < 8.4
            && ((int)(x / 2.8) * 3) + (int)(y / 2.8) is var room
            && (x % 2.8 > wall || Math.Abs((y % 2.8) - doors[room].At) < doors[room].Half)
            && (y % 2.8 > wall || Math.Abs((x % 2.8) - doors[room + 9].At) < doors[room + 9].Half);
    }

    /// <summary>Four rooms in a row of bent passages, with dead ends that branch off the rooms and the bends.</summary>
    private Func<Point, bool> Passages(Random random, double resolution)
    {
        Point[] rooms = [new(-3, -3), new(3, -3), new(3, 3), new(-3, 3)];
        List<(Segment Line, double Half)> passages = [];
        for (var i = 0; i < 3; i++)
        {
            var straight = new Segment(rooms[i], rooms[i + 1]);
            Point[] way = [rooms[i], straight.At(0.35) + Aside(2.4), straight.At(0.65) + Aside(2.4), rooms[i + 1]];
            var half = HalfGap(random, resolution);
            passages.AddRange(way.Zip(way.Skip(1), (from, to) => (new Segment(from, to), half)));
            passages.Add((new Segment(way[i], way[i] + Aside(5)), half));
        }
        return point => Array.Exists(rooms, room => Math.Max(Math.Abs(room.X - point.X), Math.Abs(room.Y - point.Y)) < 1)
            || passages.Exists(passage => passage.Line.DistanceTo(point) < passage.Half);

        Point Aside(double span) => Floorplans.Anywhere(random, span) - new Point(span / 2, span / 2);
    }

    private Func<Point, bool> Speckled(Random random, double resolution)
    {
        var rooms = Doors(random, resolution);
        var share = (0.2 + random.NextDouble()) * resolution * resolution;
        return point => rooms(point) && random.NextDouble() > share;
    }

    /// <summary>Numbers the connected sets of cell corners that lie this many metres from every blocked cell.</summary>
    private int[] Flood(double radius)
    {
        const int Narrow = -1;
        var labels = new int[stride * (Map.Height + 1)];
        var reach = radius / Map.Resolution;
        var offsets = Enumerable.Range(-(int)reach - 1, (2 * (int)reach) + 4).ToArray();
        var stamp = offsets.SelectMany(x => offsets.Select(y => (X: x, Y: y)))
            .Where(offset => double.Hypot(Math.Max(-offset.X, offset.X - 1), Math.Max(-offset.Y, offset.Y - 1)) < reach).ToArray();
        bool IsBlocked(int x, int y) => x < 0 || y < 0 || x >= Map.Width || y >= Map.Height || Map.Cells.Span[(y * Map.Width) + x] != 0;
        for (var corner = 0; corner < labels.Length; corner++)
        {
            var (y, x) = Math.DivRem(corner, stride);
            labels[corner] = IsBlocked(x, y) || Array.Exists(stamp, offset => IsBlocked(x - offset.X, y - offset.Y)) ? Narrow : 0;
        }
        var stack = new Stack<int>();
        for (var seed = 0; seed < labels.Length; seed++)
        {
            for (stack.Push(seed); stack.TryPop(out var corner);)
            {
                if (labels[corner] != 0)
                    continue;
                labels[corner] = seed;
                foreach (var step in (ReadOnlySpan<int>)[1, -1, stride, -stride])
                    stack.Push(corner + step);
            }
        }
        return labels;
    }
}
