using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Graphs;

namespace MaCbs.Fleet.MetaAgents;

/// <summary>The hops along the lanes of a motion graph, and the connectors onto them.</summary>
/// <remarks>A graph that leads to a place is one robot's. Without one, all robots of a type may share it.</remarks>
internal sealed class LaneHops : HopGraph
{
    // Headings that differ by less than this are one, since no robot turns for the difference.
    private const double HeadingStep = 0.0005;

    // A robot may drive straight on or back by so many footprints, to get the room to turn.
    private static readonly double[] Shunts = [0.5, 1.5];

    private readonly Successors onGraph;
    private readonly Dictionary<(int Vertex, long Heading), Spot> spots = [];
    private readonly List<Step> nextSteps = [];

    /// <param name="toGo">Leads to the place, or null.</param>
    public LaneHops(MotionGraph graph, CostToGo? toGo, Surroundings around) : base(graph, toGo, around) =>
        onGraph = new Successors(Maker, default, toGo, mayEnter: true);

    public override IEnumerable<Step> WaysOntoLanes(Spot spot) =>
        spot.Arrival.Vertex == Step.NoVertex ? [] : [spot.Arrival];

    protected override List<Hop> HopsFrom(Spot spot)
    {
        var found = HopsBy(spot, FirstSteps(spot));
        if (Graph.Terrain.Drawn is not null)
            return found;
        if (spot.IsOrigin && found is [] && ToGo is not null)
            found = HopsBy(spot, OffGraphWay(spot.Arrival.End, ToGo.Place));
        if (spot.IsOrigin)
            found.AddRange(ShuntsFrom(spot));
        return found;
    }

    private List<Step> FirstSteps(Spot spot)
    {
        List<Step> steps = [];
        if (spot.Arrival.Vertex != Step.NoVertex)
        {
            onGraph.After(spot.Arrival, steps);
            return steps;
        }
        var offGraph = new Successors(Maker, spot.Arrival.End, ToGo, mayEnter: true);
        var range = Graph.Model.HasShape && ToGo is not null ? Graph.LongRamp : Graph.ShortRamp;
        return offGraph.Departures(range, Around.Effort);
    }

    /// <summary>
    /// Follows first steps until the robot may wait. Through a zone without waiting that takes several lanes.
    /// </summary>
    private List<Hop> HopsBy(Spot from, List<Step> firstSteps)
    {
        List<Hop> found = [];
        HashSet<(int, long)> passed = [];
        var open = new Queue<Step[]>(firstSteps.Select(step => (Step[])[step]));
        while (open.TryDequeue(out var steps))
        {
            Around.Effort.Spend(4 * Effort.State);
            var last = steps[^1];
            if (last.ToGo >= CostToGo.ClosedPenalty)
                continue;
            if (last.Next is null && !last.MustGoOn)
            {
                found.Add(HopOf(from, SpotAfter(last), steps));
                continue;
            }
            if (last.Vertex != Step.NoVertex && (passed.Contains(KeyOf(last)) || IsBarred(from, steps)))
                continue;
            passed.Add(KeyOf(last));
            onGraph.After(last, nextSteps);
            foreach (var next in nextSteps)
                open.Enqueue([.. steps, next]);
        }
        return found;
    }

    private bool IsBarred(Spot from, Step[] steps) =>
        Array.Exists(Around.Met(HopOf(from, from, steps)), robot => robot.Condition.IsHeld);

    private List<Step> OffGraphWay(Pose start, Pose goal)
    {
        var way = Graph.Model.IsAt(start, goal) ? null : OffLanes.WayOf(start, goal, Graph.Terrain, Around.Effort);
        return way is not null && Maker.After(start.Yaw, Maker.ToPlace(way, goal)) is { } first ? [first] : [];
    }

    private IEnumerable<Hop> ShuntsFrom(Spot origin)
    {
        var start = origin.Arrival.End;
        foreach (var (gear, footprints) in Graph.Terrain.Gears.ToArray().SelectMany(_ => Shunts, ValueTuple.Create))
        {
            var metres = (gear == Gear.Reverse ? -footprints : footprints) * Graph.Model.Footprint;
            var line = new Curve(start, start.Compose(new Pose(metres, 0)) with { Yaw = start.Yaw }, gear);
            if (!Graph.Terrain.Allows(line) || !Graph.Terrain.Rules.MayWaitAt(line.To.Position))
                continue;
            if (StepsFrom(Maker.ToPlace([line], line.To)) is [.., var last] steps)
                yield return HopOf(origin, NewSpot(last, StraightToPlace(line.To.Position)), steps);
        }
    }

    private Spot SpotAfter(Step last)
    {
        if (last.EndsAtPlace)
            return PlaceAfter(last);
        var key = KeyOf(last);
        if (!spots.ContainsKey(key))
            spots[key] = NewSpot(last, last.ToGo);
        return spots[key];
    }

    private (int, long) KeyOf(Step step) =>
        (step.Vertex, Graph.HeadingMatters ? (long)Math.Round(step.Heading / HeadingStep) : 0);
}
