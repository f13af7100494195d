using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace MaCbs.Search;

/// <summary>Measures every vertex's distance to sixteen goals at once, one in each lane of a vector.</summary>
/// <remarks>
/// It sweeps up and down the vertices, relaxing those next to a change, until nothing changes. Maps number their vertices row by row,
/// so a sweep carries distances a long way, and a few are enough.
/// </remarks>
internal sealed class DistanceSweep(Graph graph, Budget budget)
{
    public const int Lanes = 16;

    private readonly Vector256<ushort>[] distances = budget.Allocate<Vector256<ushort>>(graph.VertexCount);
    private readonly bool[] isDue = budget.Allocate<bool>(graph.VertexCount);

    /// <summary>Fills one table for each goal, of which there are at most <see cref="Lanes"/>.</summary>
    public void Measure(ReadOnlySpan<int> goals, Span<ushort[]?> tables)
    {
        Array.Fill(distances, Vector256.Create(Problem.Unreachable));
        for (var lane = 0; lane < goals.Length; lane++)
        {
            distances[goals[lane]] = distances[goals[lane]].WithElement(lane, (ushort)0);
            foreach (var neighbour in graph.Neighbours(goals[lane]))
                isDue[neighbour] = true;
        }
        for (var step = 1; (step > 0 ? isDue.AsSpan().IndexOf(true) : isDue.AsSpan().LastIndexOf(true)) is var first and >= 0; step = -step)
        {
            budget.ThrowIfSpent();
            for (var vertex = first; (uint)vertex < (uint)isDue.Length; vertex += step)
            {
                if (isDue[vertex])
                    Relax(vertex);
            }
        }
        Separate(goals.Length).CopyTo(tables);
    }

    private ushort[]?[] Separate(int count)
    {
        const int VerticesInCache = 512;
        var tables = new ushort[count][];
        // Pinned, so that the collector never copies them.
        for (var lane = 0; lane < count; lane++)
            tables[lane] = GC.AllocateUninitializedArray<ushort>(distances.Length, pinned: true);
        for (var first = 0; first < distances.Length; first += VerticesInCache)
        {
            if (first % (32 * VerticesInCache) == 0)
                budget.ThrowIfSpent();
            var block = distances.AsSpan(first, Math.Min(VerticesInCache, distances.Length - first));
            for (var lane = 0; lane < count; lane++)
            {
                var table = tables[lane].AsSpan(first, block.Length);
                var strided = MemoryMarshal.Cast<Vector256<ushort>, ushort>(block)[lane..];
                for (var vertex = 0; vertex < table.Length; vertex++)
                    table[vertex] = strided[vertex * Lanes];
            }
        }
        return tables;
    }

    private void Relax(int vertex)
    {
        isDue[vertex] = false;
        var neighbours = graph.Neighbours(vertex);
        var nearest = Vector256.Create(Problem.Unreachable);
        foreach (var neighbour in neighbours)
            nearest = Vector256.Min(nearest, distances[neighbour]);
        // Subtracting a true lane adds one. Distances past 16 bits are clipped, which keeps the heuristic admissible and consistent.
        var relaxed = Vector256.Min(distances[vertex], nearest - Vector256.LessThan(nearest, Vector256.Create((ushort)(Problem.Unreachable - 1))));
        if (relaxed == distances[vertex])
            return;
        distances[vertex] = relaxed;
        foreach (var neighbour in neighbours)
            isDue[neighbour] = true;
    }
}
