using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>The parking places that lie too close together for one type to drive between, and which lie behind which.</summary>
internal sealed class BayBlocks
{
    // A bay's way out is the best straight line to one of so many spots of open floor, within so many lanes' pitch.
    private const int WaysCompared = 12;
    private const int FarthestOpenFloor = 32;

    private readonly Terrain terrain;
    private readonly double width;
    private readonly SpatialIndex<SitePlace> index;
    private readonly Dictionary<SitePlace, List<SitePlace>> blocks = [];
    private readonly Dictionary<SitePlace, List<SitePlace>> inFront = [];

    public BayBlocks(Terrain terrain, Site site)
    {
        this.terrain = terrain;
        width = 2 * terrain.Type.HalfWidth;
        index = new SpatialIndex<SitePlace>(4 * width);
        foreach (var bay in site.RestPlaces.Where(place => place.Kind == PlaceKind.Parking))
            index.Add(new Segment(bay.Pose.Position), bay);
    }

    /// <summary>The bays that a chain of close neighbours joins to one, and that one.</summary>
    public List<SitePlace> BlockOf(SitePlace bay)
    {
        if (blocks.TryGetValue(bay, out var block))
            return block;
        block = [bay];
        blocks[bay] = block;
        for (var next = 0; next < block.Count; next++)
        {
            var near = Within((2 * terrain.Model.Footprint) + width, new Segment(block[next].Pose.Position));
            foreach (var neighbour in near.Where(other => !blocks.ContainsKey(other)))
            {
                blocks[neighbour] = block;
                block.Add(neighbour);
            }
        }
        return block;
    }

    /// <summary>The bays that a robot must drive over to get from one to the open floor.</summary>
    public List<SitePlace> InFrontOf(SitePlace bay)
    {
        if (inFront.TryGetValue(bay, out var known))
            return known;
        var crossed = WaysOut(bay.Pose.Position).Select(way => Within(width, way).FindAll(other => other != bay));
        inFront[bay] = crossed.MinBy(bays => bays.Count) ?? [];
        return inFront[bay];
    }

    private List<Segment> WaysOut(Point bay)
    {
        var roadmap = terrain.Graph.Roadmap;
        List<Segment> ways = [];
        for (var pitches = 4; pitches <= FarthestOpenFloor && ways.Count < WaysCompared; pitches *= 2)
        {
            var open = terrain.Graph.VerticesWithin(bay, pitches * roadmap.Pitch)
                .Select(vertex => new Segment(bay, roadmap.Vertices[vertex]))
                .OrderBy(way => way.Length)
                .Where(way => Within(width, new Segment(way.To)) is [] && terrain.FreeSpace.Fits(way));
            ways = [.. open.Take(WaysCompared)];
        }
        return ways;
    }

    private List<SitePlace> Within(double metres, Segment way) =>
        index.Around(way, metres, []).FindAll(bay => way.IsCloserThan(metres, bay.Pose.Position));
}
