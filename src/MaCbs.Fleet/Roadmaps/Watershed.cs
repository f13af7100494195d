using MaCbs.Fleet.Occupancy;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Roadmaps;

/// <summary>Shares a floor's corners out among numbered regions, the roomiest corners first, so that regions meet where it is narrowest.</summary>
internal sealed class Watershed(FreeSpace freeSpace)
{
    /// <summary>The region of a corner that none has reached.</summary>
    public const int None = 0;

    /// <summary>Clearance is sorted into this many levels where a robot does not fit, and as many again where it barely does.</summary>
    private const int Levels = 256;

    private readonly Queue<int>[] queues = [.. Enumerable.Range(0, 2 * Levels).Select(_ => new Queue<int>())];
    private int top;

    /// <summary>The region of each corner.</summary>
    public int[] Regions { get; } = new int[freeSpace.CornerCount];

    /// <summary>For each two regions that touch, the roomiest corner at which they do.</summary>
    public Dictionary<(int A, int B), int> Passes { get; } = [];

    public void Claim(int corner, int region)
    {
        var clearance = freeSpace.ClearanceAt(corner);
        var level = freeSpace.FitsOn(corner)
            ? Levels + (int)Math.Clamp(Levels * (clearance - freeSpace.Footprint) / (2 * freeSpace.Cells.CellSize), 0, Levels - 1)
            : (int)Math.Min(Levels * clearance / freeSpace.Footprint, Levels - 1);
        (Regions[corner], top) = (region, Math.Max(top, level));
        queues[level].Enqueue(corner);
    }

    /// <summary>Grows the regions over the corners that a robot fits on, or else right up to the walls.</summary>
    public void Spread(bool toWalls)
    {
        while (top >= (toWalls ? 0 : Levels))
        {
            if (!queues[top].TryDequeue(out var corner))
            {
                top--;
                continue;
            }
            foreach (var step in freeSpace.Steps)
            {
                var next = corner + step;
                if (Regions[next] == None && freeSpace.ClearanceAt(next) > 0)
                    Claim(next, Regions[corner]);
                else if (Regions[next] != None && Regions[next] != Regions[corner])
                    Meet(corner, next);
            }
        }
    }

    private void Meet(int a, int b)
    {
        var pair = (Math.Min(Regions[a], Regions[b]), Math.Max(Regions[a], Regions[b]));
        var pass = freeSpace.ClearanceAt(a) < freeSpace.ClearanceAt(b) ? a : b;
        if (!Passes.TryGetValue(pair, out var best) || freeSpace.ClearanceAt(pass) > freeSpace.ClearanceAt(best))
            Passes[pair] = pass;
    }
}
