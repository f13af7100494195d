using System.Runtime.InteropServices;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Planning;

/// <summary>Reads the timetable for the searches: when a move is closed, and who is in a route's way.</summary>
internal sealed class Traffic(Timetable<Traveller> timetable, Effort effort)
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

    /// <summary>Adds moves to the end of a robot's route, each after all that is booked near it.</summary>
    public void Append(Traveller robot, List<Passage> passages)
    {
        for (var first = 0; first < passages.Count;)
        {
            var together = passages[first..(passages.FindIndex(first, passage => !passage.MustGoOn) + 1)];
            AppendTogether(robot, together);
            first += together.Count;
        }
    }

    /// <summary>The slot that a robot holds in a zone, or else the one that the others are done with soonest.</summary>
    public Slot SlotIn(Zone zone, Traveller robot, Leg? standing)
    {
        if (standing?.Slots.FirstOrDefault(slot => slot.Zone == zone.Name) is { Zone: not null } held)
            return held;
        return Enumerable.Range(0, zone.Capacity!.Value).Select(number => new Slot(zone.Name, number)).MinBy(Burden);

        (bool IsStuck, double FreeFrom, int Claims) Burden(Slot slot)
        {
            var claims = timetable.ClaimsOn(slot).FindAll(claim => claim.Robot != robot);
            var freeFrom = claims.Select(claim => claim.Robot.Route.Freed(claim.Move)).DefaultIfEmpty(double.NegativeInfinity).Max();
            return (claims.Exists(claim => claim.Robot.Condition.IsHeld), freeFrom, claims.Count);
        }
    }

    /// <summary>The other robots' moves that meet a space. The next call reuses the list.</summary>
    public List<Claim<Traveller>> Near(Traveller robot, in Space space, double berth = 0)
    {
        if (IsIgnored)
            return [];
        var before = timetable.ClaimsRead;
        timetable.Near(robot, space, claims, berth);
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
        foreach (var claim in Near(robot, passage.Space))
        {
            var mayBeCrowded = leavesWhereFound || claim.Move == claim.Robot.Route.FoundAt;
            if (!mayBeCrowded || !Space.ComeNoCloser(passage.Space, claim.Space))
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
            foreach (var (other, theirMove, _) in Near(robot, robot.Route.SpaceOf(move)))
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

    private void AppendTogether(Traveller robot, List<Passage> passages)
    {
        var route = robot.Route;
        var last = route[route.Last];
        var entry = Math.Max(Now, last.Arrival + robot.Model.Pause(last.Heading, last.Gear, passages[0].Heading, passages[0].Gear));
        foreach (var passage in passages)
        {
            foreach (var claim in Near(robot, passage.Space).Where(claim => claim.Move < claim.Robot.Route.Last))
                entry = Math.Max(entry, claim.Robot.Route.Freed(claim.Move));
        }
        List<Stop> stops = [];
        foreach (var passage in passages)
        {
            var leaving = stops is [.., var before] ? before.Arrival + robot.Model.Pause(before.Heading, before.Gear, passage.Heading, passage.Gear) : entry;
            var nextEntry = passage.MustGoOn ? entry : double.PositiveInfinity;
            stops.Add(new Stop(passage.Way.To, passage.Heading, leaving + passage.Seconds, nextEntry, passage.Space.Leg));
        }
        Book(robot, route.Continued(route.Last, entry, [.. stops]));
    }

    private void Note(Traveller robot, Passage passage, Claim<Traveller> claim)
    {
        var (other, move, theirs) = claim;
        var mine = passage.Space;
        var from = other.BlocksFrom(move, theirs, robot, mine);
        var to = other.Route.Freed(move);
        var isLoose = other.Stance == Stance.Loose && move >= other.Fork && other.Fork < other.Route.Last;
        var isYielding = isLoose || IsPushable(other, move);
        if (isLoose)
        {
            if (!double.IsNegativeInfinity(from))
                return;
            theirs = theirs.Start;
        }
        var coversStart = robot.StartMeets(mine, other, theirs);
        var coversEnd = robot.EndMeets(mine, other, theirs);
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
        return Math.Max(Now, ready) + model.Turn(0, Math.PI) + model.Drive(2 * other.Lanes.Roadmap.Pitch);
    }
}
