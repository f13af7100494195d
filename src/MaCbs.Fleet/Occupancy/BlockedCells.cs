namespace MaCbs.Fleet.Occupancy;

/// <summary>The cells that no robot may touch, by the map and the keep-out mask. All that lies off the map is blocked too.</summary>
internal sealed class BlockedCells
{
    private const double MostCellsAfterSplitting = 4e6;
    private const int MostCellsAlongSide = 50_000;
    private const double MostMetresAlongSide = 20_000;
    private const double FinestResolution = 1e-4;
    private readonly bool[] cells;
    private readonly Point origin;
    private readonly Point xAxis;

    public BlockedCells(OccupancyMap map, FleetOptions options, OccupancyMap? keepOut)
    {
        // Lanes and waypoints grow with a side's length, which the limit on cells does not bound.
        var side = Math.Max(map.Width, map.Height);
        if (side > MostCellsAlongSide)
            throw new ArgumentException($"a map of {map.Width} x {map.Height} has more than the limit of {MostCellsAlongSide} cells along a side");
        if (side * map.Resolution > MostMetresAlongSide)
            throw new ArgumentException($"resolution {map.Resolution} m makes the map longer than the limit of {MostMetresAlongSide} m");
        if (map.Resolution < FinestResolution)
            throw new ArgumentException($"resolution {map.Resolution} m is finer than the limit of {FinestResolution} m");

        // Ways are sought along the cells' sides, so cells that are large beside the robot are split.
        var split = (int)Math.Max(1, Math.Min(
            Math.Ceiling(2 * map.Resolution / options.Footprint), Math.Min(Math.Sqrt(MostCellsAfterSplitting / map.Cells.Length), MostCellsAlongSide / side)));
        (Width, Height, CellSize) = (map.Width * split, map.Height * split, map.Resolution / split);
        (origin, xAxis) = (map.Origin.Position, new Point(1, 0).Rotated(map.Origin.Yaw));
        cells = new bool[Width * Height];
        var (threshold, unknownBlocks) = (options.OccupiedThreshold, !options.AllowUnknown);
        for (var y = 0; y < Height; y++)
        {
            var values = map.Cells.Span.Slice(y / split * map.Width, map.Width);
            var cell = y * Width;
            foreach (var value in values)
            {
                if (value < 0 ? unknownBlocks : value >= threshold)
                    cells.AsSpan(cell, split).Fill(true);
                cell += split;
            }
        }
        if (keepOut is not null)
            Block(keepOut, threshold);
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>Metres along a cell's side.</summary>
    public double CellSize { get; }

    public ReadOnlySpan<bool> Row(int y) => cells.AsSpan(y * Width, Width);

    /// <summary>From the map frame to the grid's, in which cell (x, y) reaches from (x, y) to (x + 1, y + 1).</summary>
    public Point ToGrid(Point point) => new Point(xAxis.Dot(point - origin), xAxis.Cross(point - origin)) * (1 / CellSize);

    public Point ToMap(Point grid) => origin + (((xAxis * grid.X) + (new Point(-xAxis.Y, xAxis.X) * grid.Y)) * CellSize);

    /// <summary>Cells from a point of the grid's frame to the map's edge. Not positive off the map.</summary>
    public double Inset(Point grid) =>
        double.IsFinite(grid.X + grid.Y) ? Math.Min(Math.Min(grid.X, Width - grid.X), Math.Min(grid.Y, Height - grid.Y)) : -1;

    /// <summary>Metres from a segment to the nearest blocked cell, or <paramref name="upTo"/> if that is less.</summary>
    /// <remarks>This measures to each cell in range: slow and plain, to check <see cref="FreeSpace"/>'s fast answers by.</remarks>
    public double Clearance(Segment segment, double upTo)
    {
        var (from, to) = (ToGrid(segment.From), ToGrid(segment.To));
        var line = new Segment(from, to);
        var least = Math.Min(upTo / CellSize, Math.Min(Inset(from), Inset(to)));
        var top = Math.Max(from.Y, to.Y);
        for (var y = Math.Max(0, (int)(Math.Min(from.Y, to.Y) - least)); least > 0 && y < Math.Min(Height, top + least); y++)
        {
            var end = Math.Min(Width, (int)(Math.Max(from.X, to.X) + least) + 1);
            for (var x = Math.Max(0, (int)(Math.Min(from.X, to.X) - least)); x < end && Row(y)[x..end].IndexOf(true) is >= 0 and var skip; x++)
            {
                x += skip;
                if (line.DistanceTo(new Point(x + 0.5, y + 0.5)) < least + 0.71)
                    least = Math.Min(least, DistanceToCell(line, x, y));
            }
        }
        return least >= upTo / CellSize ? upTo : Math.Max(0, least) * CellSize;
    }

    /// <summary>Like <see cref="Clearance(Segment, double)"/>, for a point.</summary>
    public double Clearance(Point point, double upTo)
    {
        var centre = ToGrid(point);
        var least = Math.Min(upTo / CellSize, Inset(centre));
        for (var y = (int)centre.Y; least > 0 && y < Height && y - centre.Y < least; y++)
            least = LeastInRow(centre, y, least);
        for (var y = (int)centre.Y - 1; least > 0 && y >= 0 && centre.Y - (y + 1) < least; y--)
            least = LeastInRow(centre, y, least);
        return least >= upTo / CellSize ? upTo : Math.Max(0, least) * CellSize;
    }

    /// <summary>Cells from a point to the nearest blocked one of a row, up to <paramref name="least"/>.</summary>
    private double LeastInRow(Point centre, int y, double least)
    {
        var column = (int)centre.X;
        var first = Math.Max(0, (int)(centre.X - least));
        var end = Math.Min(Width, (int)(centre.X + least) + 1);
        var left = Row(y)[first..column].LastIndexOf(true);
        var right = Row(y)[column..end].IndexOf(true);
        var across = Math.Min(
            left < 0 ? double.PositiveInfinity : centre.X - (first + left + 1),
            right < 0 ? double.PositiveInfinity : Math.Max(0, column + right - centre.X));
        return Math.Min(least, new Point(across, centre.Y - Math.Clamp(centre.Y, y, y + 1)).Length);
    }

    private static double DistanceToCell(Segment line, int x, int y)
    {
        if (Math.Floor(line.From.X) == x && Math.Floor(line.From.Y) == y)
            return 0;
        Point a = new(x, y), b = new(x + 1, y), c = new(x + 1, y + 1), d = new(x, y + 1);
        return Math.Min(
            Math.Min(line.DistanceTo(new Segment(a, b)), line.DistanceTo(new Segment(b, c))),
            Math.Min(line.DistanceTo(new Segment(c, d)), line.DistanceTo(new Segment(d, a))));
    }

    /// <summary>Blocks the cells under the bounding box of each of the mask's occupied cells.</summary>
    private void Block(OccupancyMap mask, int threshold)
    {
        var corner = ToGrid(mask.Origin.Position);
        var across = ToGrid(mask.Origin.Compose(new Pose(mask.Resolution, 0)).Position) - corner;
        var up = new Point(-across.Y, across.X);
        // A mask on the map's own grid must not spill into the next cells by rounding.
        var half = (Math.Abs(across.X) + Math.Abs(across.Y)) / 2 * (1 - 1e-4);
        var values = mask.Cells.Span;
        for (var cell = 0; cell < values.Length; cell++)
        {
            if (values[cell] < threshold)
                continue;
            var (row, column) = Math.DivRem(cell, mask.Width);
            var centre = corner + (across * (column + 0.5)) + (up * (row + 0.5));
            var (left, right) = ((int)Math.Clamp(centre.X - half, 0, Width), (int)Math.Clamp(Math.Ceiling(centre.X + half), 0, Width));
            for (var y = (int)Math.Clamp(centre.Y - half, 0, Height); y < Math.Min(Height, centre.Y + half); y++)
                cells.AsSpan((y * Width) + left, right - left).Fill(true);
        }
    }
}
