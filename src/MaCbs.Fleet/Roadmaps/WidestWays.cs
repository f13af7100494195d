using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Occupancy;

namespace MaCbs.Fleet.Roadmaps;

/// <summary>The narrowest point of a way: the shortest line across it, from obstacle to obstacle, in the map frame.</summary>
internal readonly record struct Gate(Segment Across)
{
    public Point Place => Across.Middle;

    /// <summary>Metres. A robot needs two footprints, and is sure of a bridge only with a map cell to spare on each side.</summary>
    public double Width => Across.Length;
}

/// <summary>Floor that a robot fits on, but that the main roadmap does not lead to.</summary>
/// <param name="Number">What <see cref="WidestWays.RegionAt"/> gives for its points.</param>
/// <param name="Place">Its roomiest point, in the map frame.</param>
/// <param name="Area">The square metres on which a robot's centre may stand.</param>
/// <param name="Gate">The narrowest point of the widest way from the main roadmap, or null if it is walled off.</param>
internal sealed record CutOffRegion(int Number, Point Place, double Area, Gate? Gate);

/// <summary>Says why one part of a floor cannot be reached from another. Any number of threads may use it.</summary>
/// <remarks>A region is the floor round one connected part of the roadmap, or a pocket that has no vertex.</remarks>
internal sealed class WidestWays
{
    private readonly FreeSpace freeSpace;
    private readonly int[] regions;
    private readonly ILookup<int, (int Region, int Corner)> passes;
    private readonly (int Corners, int Roomiest)[] extents;

    public WidestWays(Roadmap roadmap, FreeSpace freeSpace)
    {
        var watershed = new Watershed(freeSpace);
        (this.freeSpace, regions) = (freeSpace, watershed.Regions);
        var count = ClaimRoadmap(roadmap, watershed);
        watershed.Spread(toWalls: false);
        for (var corner = 0; corner < regions.Length; corner++)
        {
            if (regions[corner] != Watershed.None || !freeSpace.FitsOn(corner))
                continue;
            watershed.Claim(corner, ++count);
            watershed.Spread(toWalls: false);
        }
        watershed.Spread(toWalls: true);
        passes = watershed.Passes.SelectMany(pass => new[] { (From: pass.Key.A, To: pass.Key.B, pass.Value), (From: pass.Key.B, To: pass.Key.A, pass.Value) })
            .ToLookup(pass => pass.From, pass => (pass.To, pass.Value));

        extents = new (int, int)[count + 1];
        for (var corner = 0; corner < regions.Length; corner++)
        {
            ref var extent = ref extents[regions[corner]];
            if (freeSpace.FitsOn(corner))
                extent = (extent.Corners + 1, freeSpace.ClearanceAt(corner) > freeSpace.ClearanceAt(extent.Roomiest) ? corner : extent.Roomiest);
        }
        MainRegion = extents.Index().MaxBy(extent => extent.Item.Corners).Index;
    }

    /// <summary>The region with the most floor.</summary>
    public int MainRegion { get; }

    /// <summary>The region that a point of the map frame lies in or beside. 0 inside obstacles and on floor that joins no region.</summary>
    public int RegionAt(Point point) => freeSpace.CornerNear(point) is { } corner ? regions[corner] : Watershed.None;

    /// <summary>Every region but the main one, the largest first.</summary>
    public List<CutOffRegion> CutOffRegions()
    {
        var narrowest = NarrowestCorners(MainRegion);
        return [.. extents.Index().Where(region => region.Index != MainRegion && region.Item.Corners > 0).OrderByDescending(region => region.Item.Corners)
            .Select(region => new CutOffRegion(
                region.Index,
                freeSpace.PositionOf(region.Item.Roomiest),
                region.Item.Corners * freeSpace.Cells.CellSize * freeSpace.Cells.CellSize,
                narrowest.TryGetValue(region.Index, out var corner) ? new Gate(freeSpace.GapAt(corner)) : null))];
    }

    /// <summary>The narrowest point of the widest way between two different regions, or null if walls part them.</summary>
    public Gate? GateBetween(int from, int to) => NarrowestCorners(from).TryGetValue(to, out var corner) ? new Gate(freeSpace.GapAt(corner)) : null;

    /// <summary>Whether a robot can drive from one region to a different one, though no edge leads there.</summary>
    public bool IsDrivable(int from, int to) => NarrowestCorners(from).TryGetValue(to, out var corner) && freeSpace.FitsOn(corner);

    /// <summary>For each other region that a way leads to, the narrowest corner of the widest way.</summary>
    private Dictionary<int, int> NarrowestCorners(int source)
    {
        Dictionary<int, int> narrowest = [];
        var queue = new PriorityQueue<(int Region, int Corner), double>(passes[source].Select(pass => (pass, -freeSpace.ClearanceAt(pass.Corner))));
        while (queue.TryDequeue(out var way, out _))
        {
            if (way.Region == source || !narrowest.TryAdd(way.Region, way.Corner))
                continue;
            foreach (var (region, pass) in passes[way.Region])
            {
                var corner = freeSpace.ClearanceAt(pass) <= freeSpace.ClearanceAt(way.Corner) ? pass : way.Corner;
                queue.Enqueue((region, corner), -freeSpace.ClearanceAt(corner));
            }
        }
        return narrowest;
    }

    /// <summary>Starts a region from each connected part of the roadmap, and counts them.</summary>
    private int ClaimRoadmap(Roadmap roadmap, Watershed watershed)
    {
        var (isSeen, stack, count) = (new bool[roadmap.Vertices.Count], new Stack<int>(), 0);
        for (var seed = 0; seed < isSeen.Length; seed++)
        {
            if (isSeen[seed])
                continue;
            count++;
            for (stack.Push(seed); stack.TryPop(out var vertex);)
            {
                if (isSeen[vertex])
                    continue;
                isSeen[vertex] = true;
                if (freeSpace.CornerNear(roadmap.Vertices[vertex]) is { } corner && regions[corner] == Watershed.None)
                    watershed.Claim(corner, count);
                foreach (var next in roadmap.Graph.Neighbours(vertex))
                    stack.Push(next);
            }
        }
        return count;
    }
}
