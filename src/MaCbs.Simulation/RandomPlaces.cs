using MaCbs.Fleet;

namespace MaCbs.Simulation;

/// <summary>Seeded poses on the largest connected part of a floor, at which each of a site's robots can turn round and may stay.</summary>
internal sealed class RandomPlaces(FleetPlanner planner)
{
    /// <summary>Footprints between two starts, or two goals.</summary>
    private const double Spacing = 3;

    private readonly Point[] vertices = VerticesOf(planner);

    /// <summary>Poses that keep their distance from each other and from the places already taken, until the floor is full.</summary>
    public IEnumerable<Pose> Draw(Random random, params IEnumerable<Point> alreadyTaken)
    {
        var footprint = planner.Terrains.LargestFootprint;
        var shuffled = vertices.ToArray();
        random.Shuffle(shuffled);
        List<Point> taken = [.. alreadyTaken];
        foreach (var vertex in shuffled)
        {
            // A place lies off its vertex, so that missions favour no cell_size, but too near it for a wall to be between them.
            var near = vertex + (new Point(random.NextDouble() - 0.5, random.NextDouble() - 0.5) * footprint);
            var place = planner.Clearance(near, 2 * footprint) > footprint ? near : vertex;
            if (IsBarred(place) || taken.Exists(other => other.DistanceTo(place) < Spacing * footprint))
                continue;
            taken.Add(place);
            yield return new Pose(place.X, place.Y, (random.NextDouble() - 0.5) * Math.Tau);
        }
    }

    private static Point[] VerticesOf(FleetPlanner planner)
    {
        var largest = planner.Terrains.InUse.MaxBy(terrain => terrain.Model.Footprint)!;
        var roadmap = largest.Model.HasShape ? Roadmap.Build(largest.Fit.Turning, 0) : largest.Roadmap;
        return [.. LargestPart(roadmap).Select(vertex => roadmap.Vertices[vertex])];
    }

    private bool IsBarred(Point place) => planner.Site.Zones.Any(zone =>
        (zone.IsClosed || zone.NoWaiting || zone.Capacity is not null) && zone.Area.IsWithin(planner.Terrains.LargestFootprint, new Segment(place)));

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
