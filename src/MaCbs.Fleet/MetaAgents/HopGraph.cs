using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Motions;

namespace MaCbs.Fleet.MetaAgents;

/// <summary>
/// A motion graph as pebbles move on it: from one spot where a robot may wait to the next. It is made as it is asked for.
/// </summary>
/// <remarks>A graph that leads to a place is one robot's. Without one, all robots of a type may share it.</remarks>
internal sealed class HopGraph
{
    // Headings that differ by less than this are one, since no robot turns for the difference.
    private const double HeadingStep = 0.0005;

    // A robot may drive straight on or back by so many footprints, to get the room to turn.
    private static readonly double[] Shunts = [0.5, 1.5];

    private readonly MotionGraph graph;
    private readonly CostToGo? toGo;
    private readonly Surroundings around;
    private readonly StepMaker maker;
    private readonly Successors onGraph;
    private readonly Dictionary<(int Vertex, long Heading), Spot> spots = [];
    private readonly Dictionary<Spot, List<Hop>> hops = [];
    private readonly List<Step> nextSteps = [];
    private Spot? place;

    /// <param name="toGo">Leads to the place, or null.</param>
    public HopGraph(MotionGraph graph, CostToGo? toGo, Surroundings around)
    {
        this.graph = graph;
        this.toGo = toGo;
        this.around = around;

        // The search counts the robots in a zone, and their slots are chosen when its hops are timed.
        maker = new StepMaker(graph, around.Closed, zone => new Slot(zone.Name, -1));
        onGraph = new Successors(maker, default, toGo, mayEnter: true);
    }

    public bool IsPlace(Spot spot) => spot == place;

    /// <summary>The spot at the end of a robot's route.</summary>
    public Spot OriginOf(PlannedRobot robot)
    {
        var end = robot.Route.Stops[^1];
        var origin = new Spot(new Step(end.Motion.End, end.Heading, end.Gear), around.NumberSpot())
        {
            ToGo = StraightToPlace(end.Position),
            IsOrigin = true,
            IsAsFound = robot.Route.FoundAt == robot.Route.Last,
            Zones = [.. graph.Terrain.Rules.LimitedOn(new Segment(end.Position))],
        };
        if (toGo is not null && graph.Model.IsAt(end.Pose, toGo.Place))
            place = origin;
        return origin;
    }

    public List<Hop> From(Spot spot)
    {
        if (hops.TryGetValue(spot, out var known))
            return known;
        var found = HopsBy(spot, FirstSteps(spot));
        if (spot.IsOrigin && found is [] && toGo is not null)
            found = HopsBy(spot, OffGraphWay(spot.Arrival.End, toGo.Place));
        if (spot.IsOrigin)
            found.AddRange(ShuntsFrom(spot));
        hops[spot] = found;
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
        var offGraph = new Successors(maker, spot.Arrival.End, toGo, mayEnter: true);
        var range = graph.Model.HasShape && toGo is not null ? graph.LongRamp : graph.ShortRamp;
        return offGraph.Departures(range, around.Effort);
    }

    /// <summary>Follows first steps until the robot may wait. Through a zone without waiting that takes several lanes.</summary>
    private List<Hop> HopsBy(Spot from, List<Step> firstSteps)
    {
        List<Hop> found = [];
        HashSet<(int, long)> passed = [];
        var open = new Queue<Step[]>(firstSteps.Select(step => (Step[])[step]));
        while (open.TryDequeue(out var steps))
        {
            around.Effort.Spend(4 * Effort.State);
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
        Array.Exists(around.Met(HopOf(from, from, steps)), robot => robot.Condition.IsHeld);

    /// <summary>For a disc in a pocket of the floor that the graph does not join to its place.</summary>
    private List<Step> OffGraphWay(Pose start, Pose goal)
    {
        if (graph.Model.HasShape || graph.Model.IsAt(start, goal))
            return [];
        around.Effort.Spend(graph.Count * Effort.Lane);
        var (way, rejection) = Obstruction.WayOfDisc("", start, goal, graph.Terrain);
        Curve[] lines = [.. way.Segments().Where(side => side.Length > 0).Select(side => Curve.Line(side, Gear.Forward))];
        var isLawful = Array.TrueForAll(lines, line => graph.Terrain.Rules.OneWayAgainst(line.Chord) is null);
        return rejection is null && lines is not [] && isLawful && maker.ToPlace(lines, goal) is { } first ? [first] : [];
    }

    private IEnumerable<Hop> ShuntsFrom(Spot origin)
    {
        var start = origin.Arrival.End;
        foreach (var (gear, footprints) in graph.Terrain.Gears.ToArray().SelectMany(_ => Shunts, ValueTuple.Create))
        {
            var metres = (gear == Gear.Reverse ? -footprints : footprints) * graph.Model.Footprint;
            var line = new Curve(start, start.Compose(new Pose(metres, 0)) with { Yaw = start.Yaw }, gear);
            if (!graph.Terrain.Allows(line) || !graph.Terrain.Rules.MayWaitAt(line.To.Position))
                continue;
            List<Step> steps = [];
            for (var step = maker.ToPlace([line], line.To); step is not null; step = step.Next)
                steps.Add(step);
            if (steps is [.., var last])
                yield return HopOf(origin, NewSpot(last, StraightToPlace(line.To.Position)), [.. steps]);
        }
    }

    private Hop HopOf(Spot from, Spot to, Step[] steps)
    {
        var rules = graph.Terrain.Rules;
        var seconds = steps[0].Seconds;
        foreach (var (before, step) in steps.Zip(steps.Skip(1)))
            seconds += graph.Model.Pause(before.Heading, before.Gear, step.Heading, step.Gear) + step.Seconds;
        return new Hop(from, to, steps, seconds)
        {
            Entered = rules.IsEmpty ? [] : [.. steps.SelectMany(step => rules.LimitedOn(step.Way)).Except(from.Zones)],
        };
    }

    private Spot SpotAfter(Step last)
    {
        if (last.EndsAtPlace)
        {
            place ??= NewSpot(last, 0);
            return place;
        }
        var key = KeyOf(last);
        if (!spots.ContainsKey(key))
            spots[key] = NewSpot(last, last.ToGo);
        return spots[key];
    }

    private Spot NewSpot(Step arrival, double secondsToGo) => new(arrival, around.NumberSpot())
    {
        ToGo = secondsToGo,
        Zones = [.. graph.Terrain.Rules.LimitedOn(new Segment(arrival.Way.To))],
    };

    private (int, long) KeyOf(Step step) =>
        (step.Vertex, graph.Model.HasShape ? (long)Math.Round(step.Heading / HeadingStep) : 0);

    private double StraightToPlace(Point point) =>
        toGo is null ? 0 : graph.Model.Cruise(point.DistanceTo(toGo.Place.Position));
}
