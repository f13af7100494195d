using System.Runtime.InteropServices;

namespace MaCbs.Fleet.Planning;

/// <summary>Reads the timetable for the searches: when a move is closed, and who is in a route's way.</summary>
internal sealed class Traffic(Timetable<Traveller> timetable, Lanes lanes, Effort effort)
{
    private readonly List<Claim<Traveller>> claims = [];
    private readonly List<Closure> closures = [];
    private readonly List<double> starts = [];
    private readonly List<Toll> tolls = [];

    public double Now { get; set; }

    /// <summary>While this is set, the searches plan as if the robot were alone.</summary>
    public bool IsIgnored { get; set; }

    public void Book(Traveller robot, TimedRoute route)
    {
        effort.Spend(Effort.State * route.Stops.Length);
        timetable.Book(robot, route, robot.Reached);
    }

    /// <summary>The other robots' moves that are too close to a way. The next call reuses the list.</summary>
    public List<Claim<Traveller>> Near(Traveller robot, Segment way, double berth = 0)
    {
        if (IsIgnored)
            return [];
        var before = timetable.ClaimsRead;
        timetable.Near(robot, way, claims, berth);
        effort.Spend(timetable.ClaimsRead - before);
        return claims;
    }

    /// <summary>Fills in a passage's closures and tolls.</summary>
    /// <param name="robot">Whose passage it is.</param>
    /// <param name="passage">A move, or a point.</param>
    /// <param name="leavesWhereFound">Whether it begins where the robot was found, perhaps too close to another.</param>
    public void Read(Traveller robot, Passage passage, bool leavesWhereFound)
    {
        closures.Clear();
        tolls.Clear();
        passage.EndFreeFrom = double.NegativeInfinity;
        foreach (var claim in Near(robot, passage.Way))
        {
            var mayBeCrowded = leavesWhereFound || claim.Move == claim.Robot.Route.FoundAt;
            if (!mayBeCrowded || !Booking.ComeNoCloser(passage.Way, claim.Way))
                Note(robot, passage, claim);
        }
        SortClosures();
        passage.Closures = [.. closures];
        passage.Tolls = [.. tolls];
        passage.BestCosts = new double[closures.Count + 1];
        Array.Fill(passage.BestCosts, double.PositiveInfinity);
    }

    /// <summary>The robots whose routes conflict with this one's from a move on, and whether only at their ends.</summary>
    public List<(Traveller Robot, bool IsOnlyAtEnd)> ConflictsOf(Traveller robot, int firstMove)
    {
        List<(Traveller Robot, bool IsOnlyAtEnd)> conflicts = [];
        for (var move = firstMove; move <= robot.Route.Last; move++)
        {
            foreach (var (other, theirMove, _) in Near(robot, robot.Route.Move(move)))
            {
                if (robot.Against(move, other, theirMove) != Precedence.Conflict)
                    continue;
                var isAtEnd = theirMove == other.Route.Last;
                var known = conflicts.FindIndex(conflict => conflict.Robot == other);
                if (known < 0)
                    conflicts.Add((other, isAtEnd));
                else if (!isAtEnd)
                    conflicts[known] = (other, false);
            }
        }
        return conflicts;
    }

    private void Note(Traveller robot, Passage passage, Claim<Traveller> claim)
    {
        var (other, move, theirWay) = claim;
        var separation = robot.SeparationFrom(other);
        var from = other.BlocksFrom(move, passage.Way, separation);
        var to = other.Route.Freed(move);
        var isLoose = other.Stance == Stance.Loose && move >= other.Fork && other.Fork < other.Route.Last;
        var isYielding = isLoose || IsPushable(other, move);
        if (isLoose)
        {
            if (!double.IsNegativeInfinity(from))
                return;
            theirWay = new Segment(theirWay.From);
        }
        var coversStart = theirWay.DistanceTo(passage.Way.From) < separation;
        var coversEnd = theirWay.DistanceTo(passage.Way.To) < separation;
        if (isYielding)
        {
            tolls.Add(new Toll(from, isLoose ? 0 : other.PushPrice, coversStart, coversEnd));
            if (other.IsReroutedWhenPushed && move > other.Fork)
                return;
            to = GoneBy(other, move);
        }

        // Where the robot stands in space that another holds already, it can only wait for that one to go.
        closures.Add(new Closure(from, to, coversStart && !double.IsNegativeInfinity(from)));
        if (coversEnd)
            passage.EndFreeFrom = Math.Max(passage.EndFreeFrom, to);
    }

    // Sorting by plain keys is several times as fast as by a comparison.
    private void SortClosures()
    {
        starts.Clear();
        foreach (var closure in closures)
            starts.Add(closure.From);
        CollectionsMarshal.AsSpan(starts).Sort(CollectionsMarshal.AsSpan(closures));
    }

    private static bool IsPushable(Traveller other, int move) =>
        move == other.Route.Last && other.Stance != Stance.Firm && !other.Condition.IsHeld;

    /// <summary>About when a robot can be out of the way, if it is asked to leave a waypoint.</summary>
    private double GoneBy(Traveller other, int waypoint)
    {
        var model = other.Model;
        var isAtGoal = other.HasGoal && other.IsServed && waypoint == other.Route.PlaceIndex;
        var ready = isAtGoal
            ? other.PlaceTime(other.Route) + other.PlannedStay
            : other.Route[waypoint].Arrival + model.Braking;
        return Math.Max(Now, ready) + model.Turn(0, Math.PI) + model.Drive(2 * lanes.Roadmap.Pitch);
    }
}
