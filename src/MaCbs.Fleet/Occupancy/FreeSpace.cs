namespace MaCbs.Fleet.Occupancy;

/// <summary>Where a robot of one size fits. The corners of the cells, numbered row by row, are the fine grid on which ways are sought.</summary>
/// <remarks>Between two neighbouring corners clearance is least at an end, so a robot that fits on both can drive from one to the other.</remarks>
internal sealed class FreeSpace
{
    /// <summary>Metres by which rounding may shorten a distance that is exactly enough.</summary>
    public const double Tolerance = 1e-6;

    private readonly float[] distances;
    private readonly float fittingDistance;
    private readonly int stride;

    public FreeSpace(BlockedCells cells, double footprint)
        : this(cells, footprint, DistanceTransform.OfCorners(cells))
    {
    }

    private FreeSpace(BlockedCells cells, double footprint, float[] distances)
    {
        Cells = cells;
        Footprint = footprint;
        stride = cells.Width + 1;
        this.distances = distances;
        fittingDistance = (float)Math.Max(1e-3, (footprint - (Tolerance / 2)) / cells.CellSize);
        Steps = [1, stride, -1, -stride];
    }

    public BlockedCells Cells { get; }

    public double Footprint { get; }

    /// <summary>What makes up the footprint, in a user's words.</summary>
    public string Need { get; private init; } = "robot_radius + safety_margin";

    /// <summary>Makes the floor that the map alone gives, where a keep-out mask is part of this one.</summary>
    public Lazy<FreeSpace>? Walls { private get; init; }

    public FreeSpace? WithoutKeepOut => Walls?.Value;

    /// <summary>The least metres between two robots' centres.</summary>
    public double Separation => 2 * Footprint;

    public int CornerCount => distances.Length;

    /// <summary>What to add to a corner for each of its four neighbours. No robot fits on a corner that lacks one.</summary>
    public int[] Steps { get; }

    /// <summary>The same cells, for a robot of another size.</summary>
    public FreeSpace For(double footprint, string need) => footprint == Footprint && need == Need
        ? this
        : new FreeSpace(Cells, footprint, distances) { Need = need, Walls = Walls is null ? null : new(() => Walls.Value.For(footprint, need)) };

    public bool AreTooClose(Segment a, Segment b) => a.DistanceTo(b) < Separation - Tolerance;

    public bool FitsOn(int corner) => distances[corner] >= fittingDistance;

    public double ClearanceAt(int corner) => distances[corner] * Cells.CellSize;

    public Point PositionOf(int corner) => Cells.ToMap(new Point(corner % stride, corner / stride));

    /// <summary>The corners that a robot fits on, up to <paramref name="range"/> metres from a point along each axis.</summary>
    public IEnumerable<int> CornersAround(Point point, double range)
    {
        var (centre, reach) = (Cells.ToGrid(point), range / Cells.CellSize);
        for (var y = (int)Math.Max(0, Math.Ceiling(centre.Y - reach)); y <= Math.Min(Cells.Height, centre.Y + reach); y++)
        {
            for (var x = (int)Math.Max(0, Math.Ceiling(centre.X - reach)); x <= Math.Min(Cells.Width, centre.X + reach); x++)
            {
                if (FitsOn((y * stride) + x))
                    yield return (y * stride) + x;
            }
        }
    }

    /// <summary>The roomiest corner of the cell that a point lies in, or null if none is clear of the blocked cells.</summary>
    public int? CornerNear(Point point)
    {
        var grid = Cells.ToGrid(point);
        if (!(Cells.Inset(grid) > 0))
            return null;
        var first = ((int)grid.Y * stride) + (int)grid.X;
        var best = first;
        foreach (var corner in (ReadOnlySpan<int>)[first + 1, first + stride, first + stride + 1])
            best = distances[corner] > distances[best] ? corner : best;
        return distances[best] > 0 ? best : null;
    }

    /// <summary>The shortest line between obstacles on opposite sides of a corner that lies midway in a gap.</summary>
    public Segment GapAt(int corner)
    {
        var (centre, reach) = (new Point(corner % stride, corner / stride), distances[corner] + 2.5);
        List<Point> rim = [];
        for (var y = (int)Math.Max(0, centre.Y - reach); y <= Math.Min(Cells.Height, centre.Y + reach); y++)
        {
            for (var x = (int)Math.Max(0, centre.X - reach); x <= Math.Min(Cells.Width, centre.X + reach); x++)
            {
                if (distances[(y * stride) + x] == 0 && new Point(x, y) - centre is var offset && offset.Length <= reach)
                    rim.Add(offset);
            }
        }
        var nearest = rim.MinBy(offset => offset.Length);
        var across = rim.SelectMany(a => rim.Where(b => a.Dot(b) < -0.5 * a.Length * b.Length).Select(b => new Segment(a, b)))
            .DefaultIfEmpty(new Segment(nearest, nearest * -1)).MinBy(line => (line.Length, line.Middle.Length));
        return new Segment(Cells.ToMap(centre + across.From), Cells.ToMap(centre + across.To));
    }

    /// <summary>The clearance in metres at a point of the grid's frame, interpolated between corners.</summary>
    public double RoughClearance(Point grid)
    {
        if (!(grid.X > 0 && grid.Y > 0 && grid.X < Cells.Width && grid.Y < Cells.Height))
            return 0;
        var (x, y) = ((int)grid.X, (int)grid.Y);
        var corner = (y * stride) + x;
        return Cells.CellSize * double.Lerp(
            double.Lerp(distances[corner], distances[corner + 1], grid.X - x),
            double.Lerp(distances[corner + stride], distances[corner + stride + 1], grid.X - x),
            grid.Y - y);
    }

    /// <summary>Whether a robot fits all along a segment.</summary>
    public bool Fits(Segment segment) => IsClear(segment, Footprint);

    /// <summary>Whether a segment keeps <paramref name="radius"/> metres from every blocked cell. The answer is exact.</summary>
    public bool IsClear(Segment segment, double radius)
    {
        var line = new Segment(Cells.ToGrid(segment.From), Cells.ToGrid(segment.To));
        var needed = Math.Max(radius / 2, radius - Tolerance) / Cells.CellSize;
        if (Cells.Inset(line.From) < needed || Cells.Inset(line.To) < needed)
            return false;

        // Strides as long as the room to spare cross open floor. Only the stretches beside walls are scanned.
        var length = Math.Max(line.Length, 1e-9);
        for (var done = 0.0; done < length;)
        {
            var here = line.At(done / length);
            var spare = distances[((int)(here.Y + 0.5) * stride) + (int)(here.X + 0.5)] - needed;
            if (spare < -0.75)
                return false;
            done += spare > 2 ? spare - 0.75 : (4 * needed) + 1;
            if (spare <= 2 && TouchesBlockedCell(new Segment(here, line.At(Math.Min(1, done / length))), needed))
                return false;
        }
        return true;
    }

    private bool TouchesBlockedCell(Segment line, double radius)
    {
        var mirrored = new Segment(new Point(-line.From.X, line.From.Y), new Point(-line.To.X, line.To.Y));
        var (left, right) = (new Flank(mirrored, radius), new Flank(line, radius));
        var top = Math.Min(Cells.Height, Math.Max(line.From.Y, line.To.Y) + radius);
        for (var y = (int)(Math.Min(line.From.Y, line.To.Y) - radius); y < top; y++)
        {
            var (first, end) = (Math.Max(0, -left.ReachInRow(y)), Math.Min(Cells.Width, Math.Ceiling(right.ReachInRow(y))));
            if (first < end && Cells.Row(y)[(int)first..(int)end].Contains(true))
                return true;
        }
        return false;
    }

    /// <summary>The right-hand outline of a disc swept along a line: two arcs, and the straight side between them.</summary>
    private readonly struct Flank(Segment line, double radius)
    {
        private readonly Point along = line.To - line.From;
        private readonly Point sideStart = line.From + (new Point(line.To.Y - line.From.Y, line.From.X - line.To.X)
            * Math.CopySign(radius / line.Length, line.To.Y - line.From.Y));

        public double ReachInRow(int row)
        {
            // The outline is convex, so within a row it reaches farthest at the height nearest to its tip.
            var y = Math.Clamp(along.X > 0 ? line.To.Y : line.From.Y, row, row + 1);
            var fraction = (y - sideStart.Y) / along.Y;
            return fraction is >= 0 and <= 1 ? sideStart.X + (along.X * fraction) : Math.Max(Arc(line.From, y), Arc(line.To, y));
        }

        private double Arc(Point centre, double y) => (radius * radius) - ((y - centre.Y) * (y - centre.Y)) is >= 0 and var square
            ? centre.X + Math.Sqrt(square)
            : double.NegativeInfinity;
    }
}
