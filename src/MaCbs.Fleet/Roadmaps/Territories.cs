using MaCbs.Fleet.Floors;

namespace MaCbs.Fleet.Roadmaps;

/// <summary>Shares the floor out among the vertices, each corner to the nearest by driving. That shows what a roadmap misses.</summary>
internal sealed class Territories(Floor floor, RoadmapDraft draft)
{
    private const int Unclaimed = -1;
    private readonly int[] owners = new int[floor.CornerCount];
    private readonly byte[] stepTaken = new byte[floor.CornerCount];
    private readonly Queue<int> queue = [];
    private readonly Dictionary<(int, int), (int, int)> borders = [];
    private readonly List<int> farthest = [];

    /// <summary>For vertices that are neighbours on the floor but not on the roadmap, the two corners where they first meet.</summary>
    public IEnumerable<(int A, int B)> Borders => borders.Values;

    /// <summary>Each territory's farthest corner.</summary>
    public IEnumerable<int> Outposts => farthest.Where(corner => corner != Unclaimed);

    public int OwnerOf(int corner) => owners[corner];

    /// <summary>Shares the floor out afresh. A pocket that no vertex reaches gets one of its own.</summary>
    public void Survey()
    {
        Array.Fill(owners, Unclaimed);
        borders.Clear();
        farthest.Clear();
        for (var vertex = 0; vertex < draft.Count; vertex++)
        {
            farthest.Add(Unclaimed);
            if (draft.Has(vertex) && floor.CornersAround(draft[vertex], floor.Cells.CellSize).FirstOrDefault(Unclaimed) is not Unclaimed and var corner)
                Settle(corner, vertex);
        }
        Spread();
        for (var corner = 0; corner < owners.Length; corner++)
        {
            if (owners[corner] != Unclaimed || !floor.FitsOn(corner) || !draft.HasRoomFor(floor.PositionOf(corner)))
                continue;
            farthest.Add(Unclaimed);
            Settle(corner, draft.Add(floor.PositionOf(corner)));
            Spread();
        }
    }

    /// <summary>The corners from this one back to its owner.</summary>
    public IEnumerable<int> WayHome(int corner)
    {
        for (; stepTaken[corner] < floor.Steps.Length; corner -= floor.Steps[stepTaken[corner]])
            yield return corner;
        yield return corner;
    }

    private void Settle(int corner, int vertex)
    {
        (owners[corner], stepTaken[corner]) = (vertex, byte.MaxValue);
        queue.Enqueue(corner);
    }

    private void Spread()
    {
        var steps = floor.Steps;
        var lastMet = (Unclaimed, Unclaimed);
        while (queue.TryDequeue(out var corner))
        {
            var owner = owners[corner];
            farthest[owner] = corner;
            for (var step = 0; step < steps.Length; step++)
            {
                var next = corner + steps[step];
                var other = owners[next];
                if (other == Unclaimed && floor.FitsOn(next))
                {
                    (owners[next], stepTaken[next]) = (owner, (byte)step);
                    queue.Enqueue(next);
                }
                else if (other > owner && lastMet != (owner, other))
                {
                    lastMet = (owner, other);
                    if (!draft.AreClose(owner, other))
                        borders.TryAdd(lastMet, (corner, next));
                }
            }
        }
    }
}
