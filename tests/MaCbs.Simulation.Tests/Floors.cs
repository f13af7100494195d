using MaCbs.Fleet;

namespace MaCbs.Simulation.Tests;

internal static class Floors
{
    public const string TwoRooms = """
        ....#....
        ....#....
        .........
        ....#....
        ....#....
        """;

    public static FleetPlanner Planner(string drawing) => new(Map(drawing), new FleetOptions());

    /// <summary>Each character is a square metre, and # is a wall. The first line is the top.</summary>
    public static OccupancyMap Map(string drawing, Pose origin = default)
    {
        const int CellsPerMetre = 20;
        var rows = drawing.Split('\n');
        var (width, height) = (rows[0].Length * CellsPerMetre, rows.Length * CellsPerMetre);
        var cells = Enumerable.Range(0, width * height)
            .Select(cell => rows[^(1 + (cell / width / CellsPerMetre))][cell % width / CellsPerMetre] == '#' ? (sbyte)100 : (sbyte)0);
        return new OccupancyMap(width, height, 1.0 / CellsPerMetre, origin, cells.ToArray());
    }
}
