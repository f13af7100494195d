using MaCbs.Fleet.Graphs;

namespace MaCbs.Fleet.LowLevel;

/// <summary>Prices, in seconds, the trouble that a robot gives the others by waiting somewhere.</summary>
internal sealed class RestPlaces(Traffic traffic, Turns turns, CostsToGo costs)
{
    // A way round a waiting robot is sought for this many lanes.
    private const int LongestDetour = 10;
    private const double PricePerLaneOfDetour = 1;
    private const double PriceOfCutting = 30;
    private const double PriceOfWantedPlace = 60;
    private const double PriceOfApproach = 10;
    private const double PriceOfNeighbour = 2.5;

    // Doors in a row may never be open together, so a robot passes each while it can, whatever that costs the others.
    private const double PriceOfDoor = 200;

    // The way in and out of a wanted place is kept clear for this many lanes' pitch beyond the separation.
    private const double ApproachLength = 1.6;

    private readonly Dictionary<(Roadmap, int), double> obstructions = [];

    /// <summary>Whether it counts that the others must go round a waiting robot, and not only that it is on a place.</summary>
    public bool PricesLanes { get; init; }

    public double Price(PlannedRobot robot, Point point, int? vertex)
    {
        var graph = robot.Graph;
        var price = vertex is { } known ? Obstruction(graph.Roadmap, known) : PriceOfCutting;
        var isAtDoor = robot.Terrain.Rules.ClosedWithin(robot.Model.Footprint, new Segment(point), costs.Closed) is not null;
        var approach = ApproachLength * graph.Roadmap.Pitch;
        var worst = isAtDoor ? PriceOfWantedPlace : 0;
        foreach (var other in turns.WantingNear(point, (2 * robot.Model.Footprint) + approach))
        {
            var gap = other.Place.Position.DistanceTo(point) - robot.SeparationFrom(other);
            if (other == robot && !robot.HasGoal)
                continue;
            worst = Math.Max(worst, gap < 0 ? PriceOfWantedPlace : other.HasGoal ? PriceOfApproach * (1 - (gap / approach)) : 0);
        }
        foreach (var claim in traffic.Near(robot, robot.Terrain.Standing(new Pose(point.X, point.Y)), graph.Roadmap.Pitch))
        {
            if (claim.Move == claim.Robot.Route.Last)
                price += PriceOfNeighbour;
        }
        // The next in line waits in the aisle if need be, since it will be gone before anybody could drive round.
        var isNextInLine = robot is { QueueRank: 1, Behind.StaysBriefly: true };
        return (PricesLanes && !isNextInLine ? price : 0) + worst + (PriceOfDoor * costs.DoorsAhead(point, robot));
    }

    /// <summary>Whether the others can drive round a robot that waits at a vertex, by a short detour.</summary>
    public bool HasWayRound(Roadmap roadmap, int vertex) => Obstruction(roadmap, vertex) < PriceOfCutting;

    /// <summary>What the walls alone make of waiting at a vertex: the longest detour round it, or that there is none.</summary>
    private double Obstruction(Roadmap roadmap, int vertex)
    {
        if (!obstructions.ContainsKey((roadmap, vertex)))
        {
            var detour = LongestDetourRound(roadmap.Graph, vertex);
            obstructions[(roadmap, vertex)] = detour is { } extra ? PricePerLaneOfDetour * extra : PriceOfCutting;
        }
        return obstructions[(roadmap, vertex)];
    }

    private static int? LongestDetourRound(Search.Graph graph, int vertex)
    {
        var neighbours = graph.Neighbours(vertex);
        var longest = 2;
        for (var first = 0; first + 1 < neighbours.Length; first++)
        {
            var wanted = neighbours[(first + 1)..].ToArray().ToHashSet();
            var seen = new HashSet<int> { vertex, neighbours[first] };
            List<int> frontier = [neighbours[first]];
            for (var distance = 1; wanted.Count > 0; distance++)
            {
                if (distance > LongestDetour)
                    return null;
                frontier = [.. frontier.SelectMany(from => graph.Neighbours(from).ToArray()).Distinct().Except(seen)];
                seen.UnionWith(frontier);
                wanted.ExceptWith(frontier);
                longest = Math.Max(longest, distance);
            }
        }
        return longest - 2;
    }
}
