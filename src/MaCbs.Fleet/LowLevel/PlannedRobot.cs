using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Occupancy;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.LowLevel;

/// <summary>How the search for one robot treats another's route.</summary>
internal enum Stance
{
    /// <summary>Its moves stand, but it can be asked to move on from the end of its route.</summary>
    Movable,

    /// <summary>Only its released part stands.</summary>
    Loose,

    /// <summary>All of it stands.</summary>
    Firm,
}

/// <summary>The planner's knowledge of one robot.</summary>
internal sealed class PlannedRobot(string name, MotionGraph graph) : Booking(name)
{
    public MotionGraph Graph => graph;

    public RobotModel Model { get; } = graph.Model;

    public Terrain Terrain => Graph.Terrain;

    /// <summary>The robot standing at its place. Null while it has none.</summary>
    public Motion? AtPlace { get; private set; }

    public RobotCondition Condition { get; set; }

    public Stance Stance { get; set; }

    /// <summary>The robot that has the place that this one is bound for, or null if it has the place itself.</summary>
    public PlannedRobot? Behind { get; set; }

    /// <summary>How many robots get the place before it.</summary>
    public int QueueRank { get; set; }

    /// <summary>Since when it has had its turn at the place.</summary>
    public double? TurnSince { get; set; }

    /// <summary>Until when it lets the others go first, having made nothing of its turn.</summary>
    public double ForfeitsUntil { get; set; } = double.NegativeInfinity;

    public Refusal? Refusal { get; set; }

    /// <summary>When it is next worth planning for, if its target is still not served.</summary>
    public double RetryAt { get; set; }

    /// <summary>The attempts in a row that have not served its target.</summary>
    public int Failures { get; set; }

    public double ImprovedAt { get; set; }

    /// <summary>When it was forecast to be done, after the last attempt to improve its route.</summary>
    public double ImprovedTo { get; set; }

    /// <summary>The attempts in a row that have not improved its route.</summary>
    public int IdleImprovements { get; set; }

    /// <summary>The least seconds that a stage of this trip has left to go.</summary>
    public double LeastBeyond { get; set; }

    public Target Target => Condition.Target;

    public Pose Place => Target.Place ?? throw new InvalidOperationException($"{Name} wishes for no place");

    /// <summary>Whether any place to rest will do for it.</summary>
    public bool IsAimless => Target.Place is null || Refusal is { Hindrance: Hindrance.Rejected };

    public bool HasGoal => !IsAimless && !Condition.WasReached;

    /// <summary>Whether its route was planned for another target than the one that it has now.</summary>
    public bool NeedsRoute => Route.Target != Target;

    public bool IsQueueing => Behind is not null || Condition.AwaitsLift;

    public bool StaysBriefly => Condition.Stay <= RobotCondition.LongestShortStay;

    public double PlannedStay => Condition.PlannedStay;

    /// <summary>Whether its route takes it to its place, or it stands there.</summary>
    public bool IsServed => IsServedBy(Route);

    /// <summary>The seconds that it is worth to leave it at the end of its route.</summary>
    public double PushPrice => !IsServed || Route.HasTail ? 3 : TailPrice;

    /// <summary>The seconds that it is worth to let it stay at its place.</summary>
    public double TailPrice => StaysBriefly ? 1.5 : Condition.WasReached ? 30 : 12;

    /// <summary>Whether it gets another route from its last released waypoint if the end of this one is needed, and not just a longer one.</summary>
    public bool IsReroutedWhenPushed => !IsServed || IsQueueing;

    /// <summary>Forgets what it knew of the target before.</summary>
    public void BeginTarget(Refusal? refusal)
    {
        Refusal = refusal;
        AtPlace = Target.Place is { } place ? Terrain.Standing(place) : null;
        TurnSince = null;
        LeastBeyond = double.PositiveInfinity;
        ForfeitsUntil = double.NegativeInfinity;
        ForgetFailures();
    }

    /// <summary>Forgets what it knew of its way, since a zone has opened or closed.</summary>
    public void NoteOtherZones()
    {
        LeastBeyond = double.PositiveInfinity;
        ForgetFailures();
    }

    public void ForgetFailures()
    {
        RetryAt = double.NegativeInfinity;
        Failures = 0;
    }

    /// <summary>Two robots whose turning points keep these metres apart cannot touch, however they face.</summary>
    public double SeparationFrom(PlannedRobot other) => Model.Footprint + other.Model.Footprint - FreeSpace.Tolerance;

    public bool IsServedBy(TimedRoute route) => route.Target == Target && route.PlaceIndex >= LastReleased;

    /// <summary>Whether a route is a stage of its trip.</summary>
    public bool HasStage(TimedRoute route) => HasGoal && route.Target == Target && route.Stage is not null;

    /// <summary>When it will stand at its place, by a route that leads there, or at the soonest after a stage.</summary>
    public double PlaceTime(TimedRoute route)
    {
        if (route is { PlaceIndex: null, Stage.Beyond: var beyond })
            return route[route.Last].Arrival + beyond;
        var stop = route[route.PlaceIndex!.Value];
        return stop.Arrival + Model.Settle(stop.Heading, Place);
    }
}
