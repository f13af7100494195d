using System.Buffers;
using System.Runtime.InteropServices;
using MaCbs.Fleet;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;

namespace MaCbs.Simulation;

/// <summary>
/// Seeded poses at which a site's robots may stay. For those that roam they lie on the largest connected part of the
/// floor, where each can turn round. For one on a layout they are the nodes and places that it can reach and leave.
/// </summary>
internal sealed class RandomPlaces(FleetPlanner planner)
{
    /// <summary>Footprints between two starts, or two goals.</summary>
    private const double Spacing = 3;

    /// <summary>The same on a layout, whose bays may be side by side.</summary>
    private const double SpacingOnLayout = 2.1;

    private readonly Lazy<Point[]> vertices = new(() => VerticesOf(planner));
    private readonly Terrain[] steered =
        [.. planner.Terrains.InUse.Where(terrain => terrain.Type is { IsSteered: true, Layout: null })];
    private readonly Dictionary<Terrain, Pose[][]> stops = [];

    /// <summary>
    /// Poses for robots with no type, apart from each other and from those taken, until the floor is full.
    /// </summary>
    public IEnumerable<Pose> Draw(Random random, params IEnumerable<Point> alreadyTaken) =>
        Draw(planner.Terrains.Default, random, [.. alreadyTaken]);

    /// <summary>A pose for each of some robots in turn, up to the first for which there is no room.</summary>
    public IEnumerable<Pose> DrawFor(IEnumerable<string> robots, Random random, params IEnumerable<Point> alreadyTaken)
    {
        List<Point> taken = [.. alreadyTaken];
        Dictionary<string, IEnumerator<Pose>> supplies = [];
        try
        {
            foreach (var robot in robots)
            {
                var terrain = TerrainOf(robot);
                var supply = terrain.Drawn is null ? "floor" : $"layout of {terrain.Type.Name}";
                supplies.TryAdd(supply, Draw(terrain, random, taken).GetEnumerator());
                var hasRoom = supplies[supply].MoveNext();
                if (!hasRoom)
                    yield break;
                yield return supplies[supply].Current;
            }
        }
        finally
        {
            foreach (var supply in supplies.Values)
                supply.Dispose();
        }
    }

    /// <summary>Whether a robot can use a pose that was drawn for another.</summary>
    public bool Suits(string robot, Pose pose)
    {
        var terrain = planner.Terrains.Of(robot);
        if (terrain.Drawn is not null)
            return terrain.Circuit.Serves(pose);
        return !planner.Site.Layouts.Any() || Obstruction.AtGoal(pose, terrain) is null;
    }

    /// <summary>A pose in which a type can stand at a place, or null.</summary>
    public static Pose? PoseAt(SitePlace place, Terrain terrain)
    {
        if (terrain.Drawn is not null)
            return terrain.Circuit.PoseAt(place);
        var pose = terrain.PoseFor(place);
        return place.Admits(terrain.Type.Name) && Obstruction.AtGoal(pose, terrain) is null ? pose : null;
    }

    private Terrain TerrainOf(string robot)
    {
        var terrain = planner.Terrains.Of(robot);
        if (terrain.Type.Layout != Fleet.Layouts.Layout.Empty)
            return terrain;
        throw new InputException(terrain.Floor == ""
            ? $"{robot} has no layout, so it needs --map"
            : $"{robot} has neither lanes nor a map to roam on the floor {Wording.Quote(terrain.Floor)}");
    }

    private IEnumerable<Pose> Draw(Terrain terrain, Random random, List<Point> taken) =>
        terrain.Drawn is null ? DrawOnFloor(random, taken) : DrawOnLayout(terrain, random, taken);

    private IEnumerable<Pose> DrawOnFloor(Random random, List<Point> taken)
    {
        var footprint = planner.Terrains.LargestFootprint;

        // On a large floor a new array for each goal would bring on a full collection every few seconds.
        using var memory = MemoryPool<Point>.Shared.Rent(vertices.Value.Length);
        var shuffled = memory.Memory[..vertices.Value.Length];
        vertices.Value.CopyTo(shuffled);
        random.Shuffle(shuffled.Span);
        foreach (var vertex in MemoryMarshal.ToEnumerable<Point>(shuffled))
        {
            // A place lies off its vertex, so that missions favour no cell_size, but too near it for a wall to be between them.
            var near = vertex + (new Point(random.NextDouble() - 0.5, random.NextDouble() - 0.5) * footprint);
            var place = planner.Clearance(near, 2 * footprint) > footprint ? near : vertex;
            if (IsBarred(place) || taken.Exists(other => other.DistanceTo(place) < Spacing * footprint))
                continue;
            if (Served(new Pose(place.X, place.Y, (random.NextDouble() - 0.5) * Math.Tau)) is not { } pose)
                continue;
            taken.Add(place);
            yield return pose;
        }
    }

    private IEnumerable<Pose> DrawOnLayout(Terrain terrain, Random random, List<Point> taken)
    {
        var spacing = SpacingOnLayout * planner.Terrains.LargestFootprint;
        var shuffled = StopsOf(terrain).ToArray();
        random.Shuffle(shuffled);
        foreach (var poses in shuffled)
        {
            var pose = poses[random.Next(poses.Length)];
            if (taken.Exists(other => other.DistanceTo(pose.Position) < spacing) || !terrain.Circuit.Serves(pose))
                continue;
            taken.Add(pose.Position);
            yield return pose;
        }
    }

    /// <summary>The pose, or else one along the lanes, that each steered type can get to and leave. Or null.</summary>
    private Pose? Served(Pose drawn)
    {
        var anyWay = new SitePlace("", drawn, HasYaw: false, PlaceKind.Station);
        return steered.Select(terrain => terrain.PoseFor(anyWay)).Prepend(drawn)
            .Where(pose => Array.TrueForAll(steered, terrain => terrain.Circuit.Serves(pose)))
            .Cast<Pose?>()
            .FirstOrDefault();
    }

    /// <summary>
    /// For each node, and each place between nodes, at which a type may stay: the poses that it arrives in.
    /// </summary>
    private Pose[][] StopsOf(Terrain terrain)
    {
        if (stops.TryGetValue(terrain, out var known))
            return known;
        var circuit = terrain.Circuit;
        var layout = terrain.Type.Layout!;
        var atNodes = Enumerable.Range(0, layout.Nodes.Count).Select(circuit.PosesAt);
        var between = planner.Site.Places
            .Where(place => layout.NodeNear(place.Pose.Position, terrain.Type.Tolerance) is null)
            .Select(circuit.PoseAt)
            .OfType<Pose>()
            .Select(pose => new[] { pose });
        stops[terrain] =
            [.. atNodes.Concat(between).Where(poses => poses is [var first, ..] && MayStayAt(first.Position))];
        return stops[terrain];

        bool MayStayAt(Point point) => terrain.Rules.MayWaitAt(point) && !IsBarred(point);
    }

    private static Point[] VerticesOf(FleetPlanner planner)
    {
        var roaming = planner.Terrains.InUse.Where(terrain => terrain.Drawn is null);
        var largest = roaming.MaxBy(terrain => terrain.Model.Footprint)!;
        var roadmap = largest.Model.HasShape ? Roadmap.Build(largest.Fit.Turning, 0) : largest.Roadmap;
        return [.. LargestPart(roadmap).Select(vertex => roadmap.Vertices[vertex])];
    }

    private bool IsBarred(Point place) => planner.Site.Zones
        .Concat(planner.Site.Thresholds.Select(threshold => threshold.Zone))
        .Where(zone => zone.IsClosed || zone.NoWaiting || zone.Capacity is not null)
        .Any(zone => zone.Area.IsWithin(planner.Terrains.LargestFootprint, new Segment(place)));

    private static List<int> LargestPart(Roadmap roadmap)
    {
        var seen = new HashSet<int>();
        List<int> largest = [];
        foreach (var seed in Enumerable.Range(0, roadmap.Vertices.Count).Where(seen.Add))
        {
            List<int> part = [seed];
            for (var i = 0; i < part.Count; i++)
                part.AddRange(roadmap.Graph.Neighbours(part[i]).ToArray().Where(seen.Add));
            largest = part.Count > largest.Count ? part : largest;
        }
        return largest;
    }
}
