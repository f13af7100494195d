using MaCbs.Fleet.Floors;

namespace MaCbs.Fleet.Planning;

/// <summary>Which of two moves that need the same space has it first.</summary>
internal enum Precedence
{
    /// <summary>Neither waits for the other, as both robots were found too close and nothing can mend that.</summary>
    None,
    Mine,
    Theirs,
    Conflict,
}

/// <summary>One robot's entry in a timetable.</summary>
internal abstract class Booking(string name)
{
    private static readonly TimedRoute Nowhere = TimedRoute.Standing(default, 0);

    public string Name => name;

    public RobotModel Model { get; set; } = new(0, new MotionLimits());

    /// <summary>Whether it is in the timetable. Only the timetable sets this, the route and the waypoint reached.</summary>
    public bool IsBooked { get; set; }

    public TimedRoute Route { get; set; } = Nowhere;

    /// <summary>The last waypoint that the robot has been seen to reach.</summary>
    public int Reached { get; set; }

    /// <summary>The last released waypoint. The route can change only from there on.</summary>
    public int Fork { get; set; }

    /// <summary>Two robots' centres must keep these metres apart, less rounding.</summary>
    public double SeparationFrom(Booking other) => Model.Footprint + other.Model.Footprint - Floor.Tolerance;

    /// <summary>The time from which one of its moves keeps another robot off a way that is too close to that move.</summary>
    public double BlocksFrom(int move, Segment way, double separation)
    {
        if (move < Fork)
            return double.NegativeInfinity;
        ref readonly var stop = ref Route[move];
        if (way.DistanceTo(stop.Position) >= separation)
            return stop.Entry;
        return move == Fork ? double.NegativeInfinity : Math.Min(stop.Entry, stop.Arrival);
    }

    /// <summary>Whether two moves that begin too close together come no closer.</summary>
    public static bool ComeNoCloser(Segment a, Segment b) => a.DistanceTo(b) >= a.From.DistanceTo(b.From) - Floor.Tolerance;

    /// <summary>Orders one of its moves and another robot's that is too close to it, by their times.</summary>
    public Precedence Against(int move, Booking other, int theirMove)
    {
        var way = Route.Move(move);
        var theirWay = other.Route.Move(theirMove);
        if ((move == Route.FoundAt || theirMove == other.Route.FoundAt) && ComeNoCloser(way, theirWay))
            return Precedence.None;
        var separation = SeparationFrom(other);
        var mine = BlocksFrom(move, theirWay, separation);
        var theirs = other.BlocksFrom(theirMove, way, separation);
        if (double.IsNegativeInfinity(mine) && double.IsNegativeInfinity(theirs))
        {
            // Both hold the space already, so only what is still to be released can wait.
            if (IsGiven(move) && other.IsGiven(theirMove))
                return Precedence.None;
            mine = IsGiven(move) ? mine : Route[move].Entry;
            theirs = other.IsGiven(theirMove) ? theirs : other.Route[theirMove].Entry;
        }
        if (move < Route.Last && Route.Freed(move) <= theirs)
            return Precedence.Mine;
        return theirMove < other.Route.Last && other.Route.Freed(theirMove) <= mine
            ? Precedence.Theirs
            : Precedence.Conflict;
    }

    private bool IsGiven(int move) => move < Fork || Fork == Route.Last;
}
