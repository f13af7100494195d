using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Graphs;

/// <summary>The moves open to one search: ramps from its start, the lanes, and ramps to its place.</summary>
/// <param name="maker">Has the robot's lanes.</param>
/// <param name="start">Where the search begins.</param>
/// <param name="toGo">Null where no place is sought.</param>
/// <param name="mayEnter">Whether the moves may lead to the place itself, and not only towards it.</param>
internal sealed class Successors(StepMaker maker, Pose start, CostToGo? toGo, bool mayEnter)
{
    private readonly MotionGraph graph = maker.Graph;
    private readonly Dictionary<int, Step?> byLane = [];
    private readonly Dictionary<Curve[], Step?> toPlace = [];
    private readonly Dictionary<(double Heading, Step Next), Step?> turns = [];

    /// <summary>The first moves, by connectors as long as a search for a place, or for a spot to rest, needs.</summary>
    public List<Step> Departures(Effort effort) => Departures(toGo is null ? graph.ShortRamp : graph.LongRamp, effort);

    /// <summary>The first moves. None leads where the place cannot be reached from.</summary>
    /// <param name="range">The most metres of a straight connector.</param>
    /// <param name="effort">Counts the work.</param>
    public List<Step> Departures(double range, Effort effort)
    {
        List<Step> departures = [];
        foreach (var (curves, vertex) in graph.Connectors.From(start, range, effort))
        {
            var onward = toGo?.From(vertex, curves[^1].To.Yaw, curves[^1].Gear) ?? 0;
            if (double.IsFinite(onward))
                Add(start.Yaw, maker.ToVertex(curves, vertex, onward), departures);
        }
        if (mayEnter && toGo is not null)
            AddDirectWays(toGo.Place, effort, departures);
        return departures;
    }

    public void After(Step step, List<Step> found)
    {
        found.Clear();
        if (step.Next is { } next)
            found.Add(next);
        var vertex = step.Vertex;
        if (vertex == Step.NoVertex)
            return;
        for (var lane = graph.FirstFrom(vertex); lane < graph.FirstFrom(vertex + 1); lane++)
        {
            if (graph.CanTurn(vertex, step.Heading, graph[lane].Heading))
                Add(step.Heading, Along(lane), found);
        }
        foreach (var (curves, _) in mayEnter && toGo is not null ? toGo.RampsFrom(vertex) : [])
        {
            if (graph.CanTurn(vertex, step.Heading, curves[0].From.Yaw))
                Add(step.Heading, RampToPlace(curves), found);
        }
    }

    private void Add(double heading, Step? next, List<Step> found)
    {
        if (next is not null && graph.Model.HasShape)
        {
            if (!turns.ContainsKey((heading, next)))
                turns[(heading, next)] = maker.After(heading, next);
            next = turns[(heading, next)];
        }
        if (next is not null)
            found.Add(next);
    }

    private void AddDirectWays(Pose place, Effort effort, List<Step> departures)
    {
        if (graph.Model.IsAt(start, place))
            return;
        var isThere = graph.Model.IsAt(start with { Yaw = place.Yaw }, place) && graph.Terrain.ApproachTo(place) is null;

        // Vehicles' software refuses or ignores an order that only turns them, so a line-guided one leaves and comes
        // back.
        var needsEdge = graph.Model.Type.IsLineGuided && !Pose.Faces(start, place);
        var mayTurn = isThere && !needsEdge
            && (graph.Terrain.Drawn is null || graph.VerticesWithin(start.Position, graph.Model.Type.Tolerance)
                .TrueForAll(vertex => graph.CanTurn(vertex, start.Yaw, place.Yaw)));
        if (mayTurn && maker.TurnAtPlace(start, place.Yaw) is { } turn)
            departures.Add(turn);
        foreach (var way in graph.Connectors.Direct(start, place, effort, mayShunt: true))
            Add(start.Yaw, maker.ToPlace(way, place), departures);
    }

    private Step? Along(int lane)
    {
        if (byLane.TryGetValue(lane, out var step))
            return step;
        step = maker.ToVertex(graph.CurvesOf(lane), graph[lane].To, toGo?.After(lane) ?? 0);
        step?.Price = graph[lane].Price;
        byLane[lane] = step;
        return step;
    }

    private Step? RampToPlace(Curve[] curves)
    {
        if (!toPlace.ContainsKey(curves))
            toPlace[curves] = maker.ToPlace(curves, toGo!.Place);
        return toPlace[curves];
    }
}
