using MaCbs.Fleet;

namespace MaCbs.Formats.Maps;

/// <summary>How many of a map's cells are of each kind.</summary>
internal readonly record struct CellCounts(int Free, int Occupied, int Unknown)
{
    /// <summary>A known cell is occupied from <paramref name="occupiedThreshold"/> up, and free below it.</summary>
    public static CellCounts Of(OccupancyMap map, int occupiedThreshold)
    {
        int occupied = 0, unknown = 0;
        foreach (var value in map.Cells.Span)
        {
            occupied += value >= occupiedThreshold ? 1 : 0;
            unknown += value < 0 ? 1 : 0;
        }
        return new CellCounts(map.Cells.Length - occupied - unknown, occupied, unknown);
    }
}
