using MaCbs.Fleet.Graphs;

namespace MaCbs.Fleet;

/// <summary>An occupancy grid as ROS has it: 0 is free, 100 occupied and −1 unknown, and row 0 lies at the origin.</summary>
public sealed class OccupancyMap
{
    /// <summary>The most cells that a map may have: 500 m square at 5 cm.</summary>
    public const int MaxCells = 100_000_000;

    /// <summary>Makes a map that keeps <paramref name="cells"/> without copying them.</summary>
    /// <exception cref="ArgumentException">The sizes do not agree, or a number is out of range.</exception>
    public OccupancyMap(int width, int height, double resolution, Pose origin, ReadOnlyMemory<sbyte> cells)
    {
        if (SizeFault(width, height) is { } fault)
            throw new ArgumentException(fault);
        if (cells.Length != width * height)
            throw new ArgumentException($"a map of {width} x {height} needs {width * height} cells, but has {cells.Length}");
        if (!(resolution > 0 && double.IsFinite(resolution)))
            throw new ArgumentException($"resolution must be more than 0 m, but is {resolution}");
        if (!origin.IsFinite)
            throw new ArgumentException($"origin ({origin.X}, {origin.Y}, {origin.Yaw}) must be finite");
        (Width, Height, Resolution, Origin, Cells) = (width, height, resolution, origin, cells);
    }

    /// <summary>Cells in a row.</summary>
    public int Width { get; }

    /// <summary>Cells in a column.</summary>
    public int Height { get; }

    /// <summary>Metres along a cell's side.</summary>
    public double Resolution { get; }

    /// <summary>The pose, in the map frame, of the outer corner of cell (0, 0).</summary>
    public Pose Origin { get; }

    /// <summary>The values, row by row.</summary>
    public ReadOnlyMemory<sbyte> Cells { get; }

    /// <summary>From the map frame to the grid's, in which cell (x, y) reaches from (x, y) to (x + 1, y + 1).</summary>
    internal Point ToGrid(Point point) => (point - Origin.Position).Rotated(-Origin.Yaw) * (1 / Resolution);

    /// <summary>Why a map of this size is refused, or null. Readers ask before they allocate.</summary>
    internal static string? SizeFault(long width, long height) =>
        width < 1 || height < 1 ? $"a map of {width} x {height} has no cells"
        : (double)width * height > MaxCells ? $"a map of {width} x {height} has more than the limit of {MaxCells} cells"
        : null;
}
