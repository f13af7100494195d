using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Motions;

namespace MaCbs.Fleet.MetaAgents;

/// <summary>A graph on which a robot is a pebble: it hops from one spot where it may wait to the next.</summary>
/// <remarks>It is made as it is asked for.</remarks>
internal abstract class HopGraph(MotionGraph graph, CostToGo? toGo, Surroundings around)
{
    private readonly Dictionary<Spot, List<Hop>> hops = [];
    private Spot? place;

    protected MotionGraph Graph => graph;

    /// <summary>Leads to the place, or null.</summary>
    protected CostToGo? ToGo => toGo;

    protected Surroundings Around => around;

    // The search counts the robots in a zone, and their slots are chosen when its hops are timed.
    protected StepMaker Maker { get; } =
        new(graph, around.Closed, zone => new Slot(zone.Name, -1)) { Cabin = toGo?.Cabin };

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
        if (!hops.ContainsKey(spot))
            hops[spot] = HopsFrom(spot);
        return hops[spot];
    }

    /// <summary>The steps by which a robot that rests on a spot is on a vertex, or comes to one.</summary>
    public abstract IEnumerable<Step> WaysOntoLanes(Spot spot);

    protected abstract List<Hop> HopsFrom(Spot spot);

    protected static Step[] StepsFrom(Step? first) => first is null ? [] : [first, .. StepsFrom(first.Next)];

    protected Hop HopOf(Spot from, Spot to, Step[] steps)
    {
        var rules = graph.Terrain.Rules;
        var seconds = steps[0].Seconds;
        foreach (var (before, step) in steps.Zip(steps.Skip(1)))
            seconds += graph.Model.Pause(before.Heading, before.Gear, step.FirstHeading, step.Gear) + step.Seconds;
        return new Hop(from, to, steps, seconds)
        {
            Entered = rules.IsEmpty ? [] : [.. steps.SelectMany(step => rules.LimitedOn(step.Way)).Except(from.Zones)],
        };
    }

    protected Spot PlaceAfter(Step last)
    {
        place ??= NewSpot(last, 0);
        return place;
    }

    protected Spot NewSpot(Step arrival, double secondsToGo) => new(arrival, around.NumberSpot())
    {
        ToGo = secondsToGo,
        Zones = [.. graph.Terrain.Rules.LimitedOn(new Segment(arrival.Way.To))],
    };

    protected double StraightToPlace(Point point) =>
        toGo is null ? 0 : graph.Model.Cruise(point.DistanceTo(toGo.Place.Position));
}
