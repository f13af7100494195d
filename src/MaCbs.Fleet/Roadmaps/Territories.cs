using MaCbs.Fleet.Occupancy;

namespace MaCbs.Fleet.Roadmaps;

/// <summary>Shares the floor out among the vertices, each corner to the nearest by driving. That shows what a roadmap misses.</summary>
internal sealed class Territories
{
    private const int Unclaimed = -1;
    private const int TooNarrow = -2;
    private readonly FreeSpace freeSpace;
    private readonly RoadmapDraft draft;
    private readonly int[] owners;
    private readonly byte[] stepTaken;
    private readonly Queue<int> queue = [];
    private readonly Dictionary<(int, int), (int, int)> borders = [];
    private readonly List<int> farthest = [];
    private bool[] wasPresent = [];

    public Territories(FreeSpace freeSpace, RoadmapDraft draft)
    {
        (this.freeSpace, this.draft, owners, stepTaken) = (freeSpace, draft, new int[freeSpace.CornerCount], new byte[freeSpace.CornerCount]);
        for (var corner = 0; corner < owners.Length; corner++)
            owners[corner] = freeSpace.FitsOn(corner) ? Unclaimed : TooNarrow;
    }

    /// <summary>Where the last survey first met vertices that are neighbours on the floor but not on the roadmap: a corner of each.</summary>
    public IEnumerable<(int A, int B)> Borders => borders.Values;

    /// <summary>The farthest corner of each territory in the last survey.</summary>
    public IEnumerable<int> Outposts => farthest.Where(corner => corner != Unclaimed);

    public int OwnerOf(int corner) => owners[corner];

    /// <summary>Shares the floor out afresh wherever vertices have come or gone. A pocket that no vertex reaches gets one of its own.</summary>
    public void Survey()
    {
        var isOutdated = FindOutdated();
        foreach (ref var owner in owners.AsSpan())
        {
            if (owner >= 0 && isOutdated[owner])
                owner = Unclaimed;
        }
        borders.Clear();
        farthest.Clear();
        for (var vertex = 0; vertex < draft.Count; vertex++)
        {
            farthest.Add(Unclaimed);
            if (isOutdated[vertex] && draft.Has(vertex) && Seat(vertex) is { } corner && owners[corner] == Unclaimed)
                Settle(corner, vertex);
        }
        Spread();
        for (var corner = 0; draft.Count < Lattice.MostVertices && (corner = Array.IndexOf(owners, Unclaimed, corner + 1)) >= 0;)
        {
            if (!draft.HasRoomFor(freeSpace.PositionOf(corner)))
                continue;
            farthest.Add(Unclaimed);
            Settle(corner, draft.Add(freeSpace.PositionOf(corner)));
            Spread();
        }
        wasPresent = [.. Enumerable.Range(0, draft.Count).Select(draft.Has)];
    }

    /// <summary>The corners from this one back to its owner.</summary>
    public IEnumerable<int> WayHome(int corner)
    {
        for (; stepTaken[corner] < freeSpace.Steps.Length; corner -= freeSpace.Steps[stepTaken[corner]])
            yield return corner;
        yield return corner;
    }

    private bool[] FindOutdated()
    {
        bool[] isOutdated = [.. Enumerable.Range(0, draft.Count).Select(vertex => draft.Has(vertex) != (vertex < wasPresent.Length && wasPresent[vertex]))];
        if (wasPresent.Length == 0)
            return isOutdated;
        foreach (var changed in Enumerable.Range(0, draft.Count).Where(vertex => isOutdated[vertex]).ToList())
        {
            draft.Around(draft[changed], draft.LongestEdge).ForEach(vertex => isOutdated[vertex] = true);
            if (Seat(changed) is { } corner && owners[corner] >= 0)
                isOutdated[owners[corner]] = true;
        }
        return isOutdated;
    }

    private int? Seat(int vertex) => freeSpace.CornersAround(draft[vertex], freeSpace.Cells.CellSize).Cast<int?>().FirstOrDefault();

    private void Settle(int corner, int vertex)
    {
        (owners[corner], stepTaken[corner]) = (vertex, byte.MaxValue);
        queue.Enqueue(corner);
    }

    private void Spread()
    {
        var steps = freeSpace.Steps;
        var lastMet = (Unclaimed, Unclaimed);
        while (queue.TryDequeue(out var corner))
        {
            var owner = owners[corner];
            farthest[owner] = corner;
            for (var step = 0; step < steps.Length; step++)
            {
                var next = corner + steps[step];
                var other = owners[next];
                if (other == Unclaimed)
                {
                    (owners[next], stepTaken[next]) = (owner, (byte)step);
                    queue.Enqueue(next);
                }
                else if (other != owner && other != TooNarrow && lastMet != (owner, other))
                {
                    lastMet = (owner, other);
                    if (!draft.AreClose(owner, other))
                        borders.TryAdd((Math.Min(owner, other), Math.Max(owner, other)), (corner, next));
                }
            }
        }
    }
}
