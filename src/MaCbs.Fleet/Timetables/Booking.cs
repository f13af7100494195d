using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Timetables;

/// <summary>Which of two moves that need the same space has it first.</summary>
internal enum Precedence
{
    /// <summary>Neither waits for the other, as both robots were found too close and nothing can mend that.</summary>
    None,
    Mine,
    Theirs,
    Conflict,
}

/// <summary>One robot's entry in a timetable. Only the timetable, which is nested for that reason, changes it.</summary>
internal abstract partial class Booking(string name)
{
    private static readonly TimedRoute Nowhere =
        TimedRoute.Standing(Motion.Standing(default, RobotType.Of(new FleetOptions())), 0);

    private object? keeper;

    public string Name => name;

    public bool IsBooked => keeper is not null;

    public TimedRoute Route { get; private set; } = Nowhere;

    /// <summary>The last waypoint that the robot has been seen to reach.</summary>
    public int Reached { get; private set; }

    /// <summary>The last released waypoint. The route can change only from there on.</summary>
    public int LastReleased { get; private set; }

    /// <summary>The time from which one of its moves keeps another robot from a motion that conflicts with it.</summary>
    public double BlocksFrom(int move, Motion mine, Motion theirs)
    {
        if (move < LastReleased)
            return double.NegativeInfinity;
        ref readonly var stop = ref Route[move];

        // A robot that was found too close to another lets that one draw away, for as long as it stands.
        var letsPart = move == Route.FoundAt && move < Route.Last;
        if (!mine.StartConflictsWith(theirs) || (letsPart && theirs.PartsFrom(mine.Start)))
            return stop.Entry;
        return move == LastReleased ? double.NegativeInfinity : Math.Min(stop.Entry, stop.Arrival);
    }

    /// <summary>Orders one of its moves and another robot's that conflicts with it, by their times.</summary>
    public Precedence Against(int move, Booking other, int theirMove)
    {
        var motion = Route.MotionOf(move);
        var theirMotion = other.Route.MotionOf(theirMove);
        if ((move == Route.FoundAt || theirMove == other.Route.FoundAt) && motion.PartsFrom(theirMotion))
            return Precedence.None;
        var mine = BlocksFrom(move, motion, theirMotion);
        var theirs = other.BlocksFrom(theirMove, theirMotion, motion);
        if (double.IsNegativeInfinity(mine) && double.IsNegativeInfinity(theirs))
        {
            // Both hold the space already, so only what is still to be released can wait.
            if (IsGiven(move) && other.IsGiven(theirMove))
                return Precedence.None;
            if (!IsGiven(move) && !other.IsGiven(theirMove) && !CanGoInTurn(move, other, theirMove))
                return Precedence.Conflict;
            mine = IsGiven(move) ? mine : Route[move].Entry;
            theirs = other.IsGiven(theirMove) ? theirs : other.Route[theirMove].Entry;
        }
        if (move < Route.Last && Route.Freed(move) <= theirs)
            return Precedence.Mine;
        return theirMove < other.Route.Last && other.Route.Freed(theirMove) <= mine
            ? Precedence.Theirs
            : Precedence.Conflict;
    }

    /// <summary>Of two robots that each stand in the other's next move, the first to go must draw away from the other.</summary>
    private bool CanGoInTurn(int move, Booking other, int theirMove)
    {
        var mine = Route.MotionOf(move);
        var theirs = other.Route.MotionOf(theirMove);
        return Route[move].Entry < other.Route[theirMove].Entry ? mine.PartsFrom(theirs.Start) : theirs.PartsFrom(mine.Start);
    }

    private bool IsGiven(int move) => move < LastReleased || LastReleased == Route.Last;
}
