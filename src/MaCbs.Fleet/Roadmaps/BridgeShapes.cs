using MaCbs.Fleet.Occupancy;

namespace MaCbs.Fleet.Roadmaps;

/// <summary>Proposes chains of straight edges that follow the middle of the free space along a way.</summary>
internal sealed class BridgeShapes(FreeSpace freeSpace, RoadmapDraft draft)
{
    private readonly Random random = new(0);

    /// <summary>The cheapest chain from at or near one end to at or near the other. Later attempts stray more.</summary>
    public List<Point>? Along(List<int> way, Point from, Point to, int attempt)
    {
        var stride = Math.Max(1, (int)(freeSpace.Footprint / freeSpace.Cells.CellSize / 3));
        List<int> corners = [.. way.Where((_, i) => i % stride == 0).Select(corner => Centred(attempt < 2 ? corner : Strayed(corner), attempt)).Distinct()];
        List<Point> places = [from, .. corners.Select(freeSpace.PositionOf), to];
        double[] costs = [0, .. corners.Select(corner => Narrowness(corner) + (attempt == 0 ? 0 : random.NextDouble())), 0];

        // Stopping short of an end displaces the vertex there: a last resort at first, and a matter of chance later.
        var (shortStart, shortEnd) = attempt == 0 ? (3, 3) : (3 - (5 * random.NextDouble()), 3 - (5 * random.NextDouble()));
        var (totals, before) = (new double[places.Count], new int[places.Count]);
        var (best, bestTotal) = (-1, double.PositiveInfinity);
        var lookBack = (int)(2 * draft.LongestEdge / freeSpace.Cells.CellSize / stride) + 2;
        for (var i = 0; i < places.Count; i++)
        {
            (totals[i], before[i]) = (EndCost(places[i], from, shortStart), -1);
            for (var j = Math.Max(0, i - lookBack); j < i; j++)
            {
                var edge = new Segment(places[j], places[i]);
                var stretch = (edge.Length / draft.Pitch) - 1;
                var total = totals[j] + 0.2 + (stretch * stretch);
                if (total < totals[i] && CanFollow(edge, before[j] < 0 ? null : places[before[j]]))
                    (totals[i], before[i]) = (total, j);
            }
            totals[i] += costs[i];
            if (totals[i] + EndCost(places[i], to, shortEnd) is var whole && whole < bestTotal)
                (best, bestTotal) = (i, whole);
        }

        List<Point> chain = [];
        for (var i = best; i >= 0; i = before[i])
            chain.Insert(0, places[i]);
        return best < 0 ? null : chain;
    }

    private double EndCost(Point place, Point end, double shortCost) =>
        place == end ? 0
        : place.DistanceTo(end) < freeSpace.Separation && freeSpace.Fits(new Segment(place, end)) ? shortCost
        : double.PositiveInfinity;

    private bool CanFollow(Segment edge, Point? previous) =>
        edge.Length >= freeSpace.Separation && edge.Length <= draft.LongestEdge
        && (previous is not { } point
            || !(freeSpace.AreTooClose(edge, new Segment(point)) || freeSpace.AreTooClose(new Segment(point, edge.From), new Segment(edge.To))))
        && freeSpace.Fits(edge);

    private double Narrowness(int corner) => Math.Max(0, 1 - (freeSpace.ClearanceAt(corner) / freeSpace.Separation));

    /// <summary>Climbs away from the walls: by a footprint at first, and by a random part of one later.</summary>
    private int Centred(int corner, int attempt)
    {
        var steps = freeSpace.Footprint / freeSpace.Cells.CellSize * (attempt == 0 ? 1 : 1.5 * random.NextDouble());
        for (; steps >= 1; steps--)
        {
            var here = corner;
            foreach (var step in freeSpace.Steps)
                corner = freeSpace.ClearanceAt(here + step) > freeSpace.ClearanceAt(corner) ? here + step : corner;
        }
        return corner;
    }

    private int Strayed(int corner)
    {
        var step = freeSpace.Steps[random.Next(freeSpace.Steps.Length)];
        for (var left = random.Next((int)(freeSpace.Separation / freeSpace.Cells.CellSize) + 1); left > 0 && freeSpace.FitsOn(corner + step); left--)
            corner += step;
        return corner;
    }
}
