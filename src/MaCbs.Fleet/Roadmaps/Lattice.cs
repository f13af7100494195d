using MaCbs.Fleet.Occupancy;

namespace MaCbs.Fleet.Roadmaps;

/// <summary>Lays two square sets of straight lanes along the walls, each lane shifted to where it covers the most floor.</summary>
internal static class Lattice
{
    /// <summary>Bounds the memory of a roadmap, however small the robot is beside the map.</summary>
    public const double MostVertices = 1e6;

    /// <summary>Lanes this much wider apart than they must be leave room for bridges to meet them at a slant.</summary>
    private const double Roominess = 1.25;

    /// <summary>The share of a lane's worth that it loses by lying closer than that, so that it does so only to fit an aisle.</summary>
    private const double CrowdingCost = 0.3;

    private const int StepsBetweenLanes = 12;

    public static RoadmapDraft Lay(FreeSpace freeSpace, double cellSize)
    {
        var cells = freeSpace.Cells;
        var finest = cells.CellSize * Math.Sqrt(cells.Width * cells.Height / MostVertices);
        if (cellSize > 0 && cellSize < finest)
            throw new ArgumentException($"cell_size {cellSize} m makes more than {MostVertices} vertices on this map; it needs {finest:0.000} m or more");
        var least = cellSize > 0 ? cellSize : Math.Max(freeSpace.Separation, Math.Max(finest, 2 * cells.CellSize));
        var roominess = cellSize > 0 ? 1 : Roominess;
        var draft = new RoadmapDraft(freeSpace, least * roominess);

        var across = new Point(1, 0).Rotated(WallDirection.Of(cells));
        var up = new Point(-across.Y, across.X);
        var columns = Lanes(freeSpace, across, up, least / cells.CellSize, roominess);
        var previous = new int?[columns.Count];
        foreach (var row in Lanes(freeSpace, up, across, least / cells.CellSize, roominess))
        {
            for (var i = 0; i < columns.Count; i++)
            {
                var point = cells.ToMap((across * columns[i]) + (up * row));
                int? vertex = freeSpace.Fits(new Segment(point)) ? draft.Add(point) : null;
                Join(vertex, previous[i]);
                Join(vertex, i > 0 ? previous[i - 1] : null);
                previous[i] = vertex;
            }
        }
        return draft;

        void Join(int? from, int? to)
        {
            if (from is { } a && to is { } b && draft.Between(a, b) is var edge && edge.Length <= draft.LongestEdge && freeSpace.Fits(edge))
                draft.Link(a, b);
        }
    }

    /// <summary>The offsets, in cells and at least <paramref name="least"/> apart, of the lanes that are worth the most together.</summary>
    private static List<double> Lanes(FreeSpace freeSpace, Point across, Point along, double least, double roominess)
    {
        var (step, roomySteps) = (least / StepsBetweenLanes, (int)(StepsBetweenLanes * roominess));
        var (first, last) = Extent(freeSpace.Cells, across);
        var count = (int)((last - first) / step) + 1;
        var (worth, total, before) = (new double[count], new double[count], new int[count]);
        var bestRoomy = -1;
        for (var i = 0; i < count; i++)
        {
            worth[i] = Worth(freeSpace, across * (first + (i * step)), across, along, least);
            if (i >= roomySteps && total[i - roomySteps] > (bestRoomy < 0 ? 0 : total[bestRoomy]))
                bestRoomy = i - roomySteps;
            (before[i], total[i]) = (bestRoomy, worth[i] + (bestRoomy < 0 ? 0 : total[bestRoomy]));
            for (var j = Math.Max(0, i - roomySteps + 1); j <= i - StepsBetweenLanes; j++)
            {
                if (total[j] + worth[i] - (CrowdingCost * Math.Min(worth[i], worth[j])) is var crowded && crowded > total[i])
                    (before[i], total[i]) = (j, crowded);
            }
        }
        List<double> lanes = [];
        for (var i = Array.IndexOf(total, total.Max()); i >= 0; i = before[i])
            lanes.Add(first + (i * step));
        lanes.Reverse();
        return lanes;
    }

    /// <summary>A lane's drivable length, counted higher where it is away from the walls and where it is the only one that fits.</summary>
    private static double Worth(FreeSpace freeSpace, Point offset, Point across, Point along, double least)
    {
        var (first, last) = Extent(freeSpace.Cells, along);
        var (worth, fitted, aside) = (0.0, false, across * (least / 2));
        for (var distance = first; distance < last; distance += least / 2)
        {
            var point = offset + (along * distance);
            var room = freeSpace.RoughClearance(point) / freeSpace.Footprint;
            if (fitted && room >= 1)
            {
                var isAlone = room < 2 && Math.Max(freeSpace.RoughClearance(point + aside), freeSpace.RoughClearance(point - aside)) < freeSpace.Footprint;
                worth += (isAlone ? 3 : 1) * (1 + (0.2 * Math.Min(room - 1, 1)));
            }
            fitted = room >= 1;
        }
        return worth;
    }

    private static (double First, double Last) Extent(BlockedCells cells, Point axis)
    {
        var (x, y) = (axis.X * cells.Width, axis.Y * cells.Height);
        return (Math.Min(0, x) + Math.Min(0, y), Math.Max(0, x) + Math.Max(0, y));
    }
}
