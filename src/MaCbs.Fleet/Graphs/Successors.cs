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

    /// <summary>Whether the robot is in the middle of a trip, so that it is on the lanes or near them.</summary>
    public bool IsUnderWay { get; init; }

    private double Range => toGo is null || IsUnderWay ? graph.ShortRamp : graph.LongRamp;

    /// <summary>The first moves, by connectors as long as a search for a place, or for a spot to rest, needs.</summary>
    public List<Step> Departures(Effort effort) => Departures(Range, effort);

    /// <summary>The first moves. None leads where the place cannot be reached from.</summary>
    /// <param name="range">The most metres of a straight connector.</param>
    /// <param name="effort">Counts the work.</param>
    public List<Step> Departures(double range, Effort effort)
    {
        var departures = DeparturesBy(graph.Connectors.From(start, range, effort), effort);
        return [.. departures.Select(departure => departure.FirstStep(effort)).OfType<Step>()];
    }

    /// <summary>Like <see cref="Departures(Effort)"/>, for a caller that will try only some.</summary>
    public List<Departure> WaysOut(Effort effort) =>
        DeparturesBy(graph.Connectors.Candidates(start, Range, effort), effort);

    /// <inheritdoc cref="Departure.FirstStep"/>
    public Step? FirstStepOf(Connector connector, Effort effort)
    {
        if (!graph.Connectors.Confirms(start, connector, effort))
            return null;
        var last = connector.Curves[^1];
        var onward = toGo?.From(connector.Vertex, last.To.Yaw, last.Gear) ?? 0;
        return double.IsFinite(onward)
            ? maker.After(start.Yaw, maker.ToVertex(connector.Curves, connector.Vertex, onward))
            : null;
    }

    /// <summary>Fills a list with all the moves that may follow one.</summary>
    public void After(Step step, List<Step> found)
    {
        found.Clear();
        if (step.Next is { } next)
            found.Add(next);
        if (step.Vertex == Step.NoVertex)
            return;
        for (var lane = graph.FirstFrom(step.Vertex); lane < graph.FirstFrom(step.Vertex + 1); lane++)
        {
            if (Onto(lane, step) is { } first)
                found.Add(first);
        }

        AddRamps(step, found);
    }

    /// <summary>Like <see cref="After"/>, without those that <see cref="Onto"/> gives.</summary>
    public void OffLanesAfter(Step step, List<Step> found)
    {
        found.Clear();
        if (step.Next is { } next)
            found.Add(next);
        if (step.Vertex != Step.NoVertex)
            AddRamps(step, found);
    }

    /// <summary>The first move of a lane, after one that ends at its vertex. Null if it is forbidden.</summary>
    public Step? Onto(int lane, Step after) =>
        graph.CanTurn(after.Vertex, after.Heading, graph[lane].Heading) ? Facing(after.Heading, Along(lane)) : null;

    /// <summary>The least seconds from the end of a lane to the place that is sought.</summary>
    public double ToGoAfter(int lane) => toGo?.After(lane) ?? 0;

    private void AddRamps(Step step, List<Step> found)
    {
        foreach (var (curves, _) in mayEnter && toGo is not null ? toGo.RampsFrom(step.Vertex) : [])
        {
            if (!graph.CanTurn(step.Vertex, step.Heading, curves[0].From.Yaw))
                continue;
            if (Facing(step.Heading, RampToPlace(curves)) is { } first)
                found.Add(first);
        }
    }

    private List<Departure> DeparturesBy(IReadOnlyList<Connector> connectors, Effort effort)
    {
        var departures = new List<Departure>(connectors.Count + 1);
        foreach (var connector in connectors)
        {
            var last = connector.Curves[^1];
            var onward = toGo?.AtLeastFrom(connector.Vertex, last.To.Yaw, last.Gear) ?? 0;
            if (double.IsFinite(onward))
                departures.Add(new Departure(this, connector, onward, graph));
        }

        List<Step> direct = [];
        if (mayEnter && toGo is not null)
            AddDirectWays(toGo.Place, effort, direct);
        foreach (var first in direct)
            departures.Add(new Departure(first));
        return departures;
    }

    /// <summary>A move, or the turn that must come before it.</summary>
    private Step? Facing(double heading, Step? next)
    {
        var needsTurn = next is not null && graph.Model.HasShape && graph.Model.Turn(heading, next.FirstHeading) > 0;
        return needsTurn ? TurnBefore(heading, next!) : next;
    }

    private Step? TurnBefore(double heading, Step next)
    {
        if (turns.TryGetValue((heading, next), out var turn))
            return turn;
        turn = maker.After(heading, next);
        turns[(heading, next)] = turn;
        return turn;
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
        {
            if (Facing(start.Yaw, maker.ToPlace(way, place)) is { } first)
                departures.Add(first);
        }
    }

    private Step? Along(int lane)
    {
        if (byLane.TryGetValue(lane, out var step))
            return step;
        ReadOnlySpan<Curve> curves = graph[lane].Curves ?? (ReadOnlySpan<Curve>)[graph.LineOf(lane)];
        step = maker.ToVertex(curves, graph[lane].To, ToGoAfter(lane));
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
