using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.LowLevel;

/// <summary>Who gets a place that several robots want.</summary>
internal enum QueueOrder
{
    /// <summary>Like <see cref="Arrival"/>, but only a robot that is known to leave again soon goes before an older goal.</summary>
    Auto,

    /// <summary>Whoever can be there first, though a goal gains on the others as it ages.</summary>
    Arrival,

    /// <summary>The oldest goal.</summary>
    Request,
}

/// <summary>What the planner is told of one robot, beside its route.</summary>
/// <param name="Target">Its goal, or else the place where it should stay.</param>
/// <param name="WasReached">Whether it has been there, so that it leaves only to make way, and then returns.</param>
/// <param name="IsHeld">Whether it cannot be counted on to move.</param>
/// <param name="StandingFor">Seconds since it last moved.</param>
/// <param name="Stay">The seconds that it is expected to stay at the place. Infinite if there is no telling.</param>
internal readonly record struct RobotCondition(Target Target, bool WasReached, bool IsHeld, double StandingFor, double Stay)
{
    /// <summary>A robot that is expected to leave its place within these seconds is waited for, and not sent away.</summary>
    public const double LongestShortStay = 10;

    private const double LeastStay = 0.5;

    /// <summary>The seconds of a job's stop that are still to come.</summary>
    public double Dwell { get; init; }

    /// <summary>Whether its place is in a lift that is not yet meant for it, so that it queues.</summary>
    public bool AwaitsLift { get; init; }

    /// <summary>The seconds for which routes leave a robot in peace at its goal.</summary>
    public double PlannedStay => Math.Max(LeastStay + Dwell, PlannedStayFor(Stay));

    public static double PlannedStayFor(double expected) => LeastStay + (expected <= LongestShortStay ? expected : 0);
}

/// <summary>One robot at one moment.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Route">Its route, with the last forecast.</param>
/// <param name="Reached">The last waypoint that it has reached.</param>
/// <param name="LastReleased">The last released waypoint.</param>
/// <param name="Condition">What it wants, and how it is doing.</param>
/// <param name="OffRoutePose">Where it was last seen, if that is off its route.</param>
internal readonly record struct RobotSnapshot(
    string Name, TimedRoute Route, int Reached, int LastReleased, RobotCondition Condition, Pose? OffRoutePose)
{
    /// <summary>The space that a held robot keeps inside its corners. Any other will have left it before long.</summary>
    public Motion[] Arcs { get; init; } = [];
}

/// <summary>The fleet at one moment. It holds nothing that changes, so any thread may read it.</summary>
internal sealed record FleetSnapshot(double Now, IReadOnlyList<RobotSnapshot> Robots, QueueOrder QueueOrder)
{
    /// <summary>The names of the zones that are closed. It is the same object until one opens or closes.</summary>
    public IReadOnlySet<string> Closed { get; init; } = ZoneRules.NoZones;
}
