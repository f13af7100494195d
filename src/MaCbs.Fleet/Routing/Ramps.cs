using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Occupancy;

namespace MaCbs.Fleet.Routing;

/// <summary>A way from a place to a vertex of the roadmap.</summary>
internal sealed record Ramp(IReadOnlyList<Point> Points, int Vertex);

/// <summary>Finds ramps past the walls and past standing robots.</summary>
internal sealed class Ramps(Roadmap roadmap, FreeSpace freeSpace)
{
    /// <summary>A robot drives out of a keep-out zone if it is clear of it after this many metres.</summary>
    public const double LongestEscape = 1;

    private const int MostCorners = 100_000;
    private const int Nowhere = -1;
    private readonly List<int> vertices = [];

    public static bool IsInBlockedCell(Point point, FreeSpace freeSpace) =>
        freeSpace.Cells.Clearance(new Segment(point), 2 * FreeSpace.Tolerance) < FreeSpace.Tolerance;

    /// <summary>
    /// The nearest point outside the keep-out zones that can be driven to without nearing a real wall.
    /// </summary>
    public static Point? Escape(Point start, FreeSpace freeSpace) =>
        Escapes(start, freeSpace).Cast<Point?>().FirstOrDefault();

    /// <summary>A short ramp to a vertex that <paramref name="isWanted"/>, or null if there is none nearby, or none at all if it <paramref name="mayBeLong"/>.</summary>
    /// <remarks>From a place too close to a wall or an obstacle, the first move comes no closer and ends clear.</remarks>
    public Ramp? Find(Point origin, Func<int, bool> isWanted, IReadOnlyList<Segment> obstacles, bool mayBeLong)
    {
        if (IsInBlockedCell(origin, freeSpace))
            return FindOutOfKeepOut(origin, isWanted, obstacles, mayBeLong);
        var clearance = freeSpace.Cells.Clearance(new Segment(origin), freeSpace.Footprint);
        if (NearestInSight(origin, 2 * roadmap.Pitch) is { } near)
            return new Ramp([origin, roadmap.Vertices[near]], near);

        var cameFrom = new Dictionary<int, int>();
        var queue = new Queue<int>();
        for (var range = 2 * freeSpace.Cells.CellSize; queue.Count == 0 && range < 4 * freeSpace.Separation; range *= 2)
        {
            foreach (var corner in freeSpace.CornersAround(origin, range).Where(corner => CanDrive(new Segment(origin, freeSpace.PositionOf(corner)))))
                Reach(corner, Nowhere);
        }
        while ((mayBeLong || cameFrom.Count < MostCorners) && queue.TryDequeue(out var corner))
        {
            var here = freeSpace.PositionOf(corner);
            if (NearestInSight(here, 3 * freeSpace.Cells.CellSize) is { } vertex)
                return new Ramp(WayTo(corner, vertex).Shortened(CanDrive), vertex);
            foreach (var step in freeSpace.Steps)
            {
                var next = corner + step;
                if (freeSpace.FitsOn(next) && !cameFrom.ContainsKey(next) && Avoids(new Segment(here, freeSpace.PositionOf(next)), obstacles, mayLeave: false))
                    Reach(next, corner);
            }
        }
        return null;

        void Reach(int corner, int from)
        {
            cameFrom[corner] = from;
            queue.Enqueue(corner);
        }

        List<Point> WayTo(int corner, int vertex)
        {
            List<Point> way = [roadmap.Vertices[vertex]];
            for (; corner != Nowhere; corner = cameFrom[corner])
                way.Add(freeSpace.PositionOf(corner));
            way.Add(origin);
            way.Reverse();
            return way;
        }

        bool CanDrive(Segment move)
        {
            var mayLeave = move.From == origin && move.Length <= Segment.LongestMove;
            return freeSpace.IsClear(move, mayLeave ? clearance : freeSpace.Footprint) && Avoids(move, obstacles, mayLeave);
        }

        int? NearestInSight(Point from, double range)
        {
            roadmap.VerticesAround(new Segment(from), range, vertices).RemoveAll(vertex => !isWanted(vertex));
            return vertices.Count == 0 ? null : vertices.OrderBy(vertex => roadmap.Vertices[vertex].DistanceTo(from)).Cast<int?>()
                .FirstOrDefault(vertex => CanDrive(new Segment(from, roadmap.Vertices[vertex!.Value])));
        }
    }

    private static IEnumerable<Point> Escapes(Point start, FreeSpace freeSpace)
    {
        if (freeSpace.WithoutKeepOut is not { } walls || IsInBlockedCell(start, walls))
            return [];
        var clearance = walls.Cells.Clearance(new Segment(start), walls.Footprint);
        return freeSpace.CornersAround(start, LongestEscape)
            .Select(freeSpace.PositionOf)
            .Where(corner => corner.DistanceTo(start) <= LongestEscape)
            .OrderBy(start.DistanceTo)
            .Where(corner => walls.IsClear(new Segment(start, corner), clearance));
    }

    private Ramp? FindOutOfKeepOut(
        Point origin, Func<int, bool> isWanted, IReadOnlyList<Segment> obstacles, bool mayBeLong)
    {
        var exits =
            Escapes(origin, freeSpace).Where(exit => Avoids(new Segment(origin, exit), obstacles, mayLeave: true));
        if (exits.Cast<Point?>().FirstOrDefault() is not { } outside)
            return null;
        var onward = Find(outside, isWanted, obstacles, mayBeLong);
        return onward is null ? null : onward with { Points = [origin, .. onward.Points] };
    }

    private bool Avoids(Segment move, IReadOnlyList<Segment> obstacles, bool mayLeave)
    {
        var range = move.Length + freeSpace.Separation;
        for (var i = 0; i < obstacles.Count; i++)
        {
            var obstacle = obstacles[i];
            var distance = obstacle.DistanceTo(move.From);
            if (distance < range && freeSpace.AreTooClose(move, obstacle)
                && !(mayLeave && move.DistanceTo(obstacle) >= distance - FreeSpace.Tolerance && !freeSpace.AreTooClose(new Segment(move.To), obstacle)))
                return false;
        }
        return true;
    }
}
