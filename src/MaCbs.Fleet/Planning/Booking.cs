using System.Runtime.CompilerServices;
using MaCbs.Fleet.Floors;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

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
    private static readonly RobotModel Untyped = new(RobotType.Of(new FleetOptions()));
    private static readonly TimedRoute Nowhere = TimedRoute.Standing(default, 0);

    public string Name => name;

    public RobotModel Model { get; set; } = Untyped;

    /// <summary>Whether it is in the timetable. Only the timetable sets this, the route and the waypoint reached.</summary>
    public bool IsBooked { get; set; }

    public TimedRoute Route { get; set; } = Nowhere;

    /// <summary>The last waypoint that the robot has been seen to reach.</summary>
    public int Reached { get; set; }

    /// <summary>The last released waypoint. The route can change only from there on.</summary>
    public int Fork { get; set; }

    /// <summary>Two robots whose turning points keep these metres apart cannot touch, however they face.</summary>
    public double SeparationFrom(Booking other) => Model.Footprint + other.Model.Footprint - Floor.Tolerance;

    /// <summary>Whether it cannot have some space while another robot has some.</summary>
    public bool Meets(in Space mine, Booking other, in Space theirs) =>
        mine.Leg?.SharesSlotWith(theirs.Leg) == true || Touches(mine, other, theirs);

    /// <summary>Whether the two bodies, with their margins, would overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Touches(in Space mine, Booking other, in Space theirs) =>
        mine.Way.DistanceTo(theirs.Way) < SeparationFrom(other) && ((mine.Leg ?? theirs.Leg) is null || SweepsTouch(mine, other, theirs));

    /// <summary>Like <see cref="Meets"/>, while it stands at the start of its space.</summary>
    public bool StartMeets(in Space mine, Booking other, in Space theirs) => mine.Leg is null && theirs.Leg is null
        ? theirs.Way.DistanceTo(mine.Way.From) < SeparationFrom(other)
        : Meets(mine.Start, other, theirs);

    /// <summary>Like <see cref="Meets"/>, while it stands at the end of its space.</summary>
    public bool EndMeets(in Space mine, Booking other, in Space theirs) => mine.Leg is null && theirs.Leg is null
        ? theirs.Way.DistanceTo(mine.Way.To) < SeparationFrom(other)
        : Meets(mine.End, other, theirs);

    /// <summary>The time from which one of its moves keeps another robot out of a space that meets that move's.</summary>
    public double BlocksFrom(int move, in Space mine, Booking other, in Space theirs)
    {
        if (move < Fork)
            return double.NegativeInfinity;
        ref readonly var stop = ref Route[move];
        if (!StartMeets(mine, other, theirs))
            return stop.Entry;
        return move == Fork ? double.NegativeInfinity : Math.Min(stop.Entry, stop.Arrival);
    }

    /// <summary>Orders one of its moves and another robot's that it meets, by their times.</summary>
    public Precedence Against(int move, Booking other, int theirMove)
    {
        var space = Route.SpaceOf(move);
        var theirSpace = other.Route.SpaceOf(theirMove);
        if ((move == Route.FoundAt || theirMove == other.Route.FoundAt) && Space.ComeNoCloser(space, theirSpace))
            return Precedence.None;
        var mine = BlocksFrom(move, space, other, theirSpace);
        var theirs = other.BlocksFrom(theirMove, theirSpace, this, space);
        if (double.IsNegativeInfinity(mine) && double.IsNegativeInfinity(theirs))
        {
            // Both hold the space already, so only what is still to be released can wait.
            if (IsGiven(move) && other.IsGiven(theirMove))
                return Precedence.None;

            // Two that stand apart, and would each brush past the other, can go in neither order.
            if (!IsGiven(move) && !other.IsGiven(theirMove) && !Meets(space.Start, other, theirSpace.Start))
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

    private bool SweepsTouch(in Space mine, Booking other, in Space theirs) => (mine.Leg?.Sweep ?? theirs.Leg?.Sweep) is null
        || Convex.AreCloserThan(mine.Core, theirs.Core, Math.Max(Floor.Tolerance, Padding(mine) + other.Padding(theirs) - Floor.Tolerance));

    private double Padding(in Space space) => space.Leg?.Sweep is null ? Model.Footprint : Model.Type.SafetyMargin;

    private bool IsGiven(int move) => move < Fork || Fork == Route.Last;
}
