using BenchmarkDotNet.Attributes;
using MaCbs.Fleet;

namespace MaCbs.Benchmarks;

/// <summary>From a grid at 5 cm to a roadmap: tilted, speckled rooms of 8 m with doors of 0.8 m, and ten times as many cells.</summary>
public class RoadmapBenchmark
{
    private const double Resolution = 0.05;
    private OccupancyMap small;
    private OccupancyMap large;

    [GlobalSetup]
    public void DrawTheMaps() => (small, large) = (Rooms(2000), Rooms(6325));

    [Benchmark(Baseline = true)]
    public FleetPlanner FourMillionCells() => new(small, new FleetOptions());

    [Benchmark]
    public FleetPlanner FortyMillionCells() => new(large, new FleetOptions());

    internal static OccupancyMap Rooms(int side)
    {
        var (random, cells, axis) = (new Random(1), new sbyte[side * side], new Point(Resolution, 0).Rotated(0.2));
        for (var cell = 0; cell < cells.Length; cell++)
        {
            var point = new Point(cell % side, cell / side);
            var (x, y) = ((axis.Dot(point) + 800) % 8, (axis.Cross(point) + 800) % 8);
            var isWall = (x < 0.2 && y is < 3 or > 3.8) || (y < 0.2 && x is < 5 or > 5.8);
            cells[cell] = (sbyte)(isWall || random.Next(20_000) == 0 ? 100 : 0);
        }
        return new OccupancyMap(side, side, Resolution, default, cells);
    }
}
