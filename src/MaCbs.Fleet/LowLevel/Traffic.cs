using System.Runtime.InteropServices;
using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.LowLevel;

/// <summary>Reads the timetable for the searches: when a move is closed, and who is in a route's way.</summary>
internal sealed class Traffic(Booking.Timetable<PlannedRobot> timetable, Effort effort)
{
    private readonly List<Claim<PlannedRobot>> claims = [];
    private readonly List<Closure> closures = [];
    private readonly List<double> starts = [];
    private readonly List<Toll> tolls = [];

    public double Now { get; set; }

    /// <summary>While this is set, the searches plan as if the robot were alone.</summary>
    public bool IsIgnored { get; set; }

    public void Book(PlannedRobot robot, TimedRoute route)
    {
        effort.Spend(Effort.State * route.Stops.Length);
        timetable.Book(robot, route, robot.Reached);
    }

    public Trial<PlannedRobot> BeginTrial() => new(Book);

    /// <summary>Adds motions to the end of a robot's route, each after all that is booked near it.</summary>
    public void Append(Trial<PlannedRobot> trial, PlannedRobot robot, List<Motion> motions)
    {
        for (var first = 0; first < motions.Count;)
        {
            var together = motions[first..(motions.FindIndex(first, motion => !motion.MustGoOn) + 1)];
            trial.Book(robot, Extended(robot, together));
            first += together.Count;
        }
    }

    /// <summary>Chooses a robot's slot in each zone, once, from where it stands after a motion.</summary>
    public Func<Zone, Slot> SlotsOf(PlannedRobot robot, Motion arriving)
    {
        Dictionary<Zone, Slot>? chosen = null;
        return zone =>
        {
            chosen ??= [];
            if (!chosen.ContainsKey(zone))
                chosen[zone] = SlotIn(zone, robot, arriving.Resources.AtEnd);
            return chosen[zone];
        };
    }

    /// <summary>The other robots' moves that conflict with a motion. The next call reuses the list.</summary>
    public List<Claim<PlannedRobot>> Near(PlannedRobot? robot, Motion motion, double berth = 0)
    {
        if (IsIgnored)
            return [];
        var before = timetable.ClaimsRead;
        timetable.Near(robot, motion, claims, berth);
        effort.Spend(timetable.ClaimsRead - before);
        return claims;
    }

    /// <summary>Fills in a step's closures and tolls.</summary>
    /// <param name="robot">Whose step it is.</param>
    /// <param name="step">A move, or a point.</param>
    /// <param name="leavesWhereFound">Whether it begins where the robot was found, perhaps too close to another.</param>
    public void Read(PlannedRobot robot, Step step, bool leavesWhereFound)
    {
        closures.Clear();
        tolls.Clear();
        step.EndFreeFrom = double.NegativeInfinity;
        step.TollAtEnd = 0;
        foreach (var claim in Near(robot, step.Motion))
        {
            var mayBeCrowded = leavesWhereFound || claim.Move == claim.Robot.Route.FoundAt;
            if (!mayBeCrowded || !step.Motion.PartsFrom(claim.Motion))
                Note(step, claim);
        }
        SortClosures();
        step.Closures = [.. closures];
        step.Tolls = [.. tolls];
        step.BestCosts = new double[closures.Count + 1];
        Array.Fill(step.BestCosts, double.PositiveInfinity);
    }

    /// <summary>The robots whose routes conflict with this one's from a move on, and whether only at their ends.</summary>
    public List<(PlannedRobot Robot, bool IsOnlyAtEnd)> ConflictsOf(PlannedRobot robot, int firstMove)
    {
        List<(PlannedRobot Robot, bool IsOnlyAtEnd)> conflicts = [];
        for (var move = firstMove; move <= robot.Route.Last; move++)
        {
            foreach (var (other, theirMove, _) in Near(robot, robot.Route.MotionOf(move)))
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

    /// <summary>The slot that a robot holds in a zone, or else the one that the others are done with soonest.</summary>
    private Slot SlotIn(Zone zone, PlannedRobot robot, Slot[] held)
    {
        if (Array.FindIndex(held, slot => slot.Zone == zone.Name) is >= 0 and var index)
            return held[index];
        return Enumerable.Range(0, zone.Capacity!.Value).Select(number => new Slot(zone.Name, number)).MinBy(Burden);

        (bool IsStuck, double FreeFrom, int Claims) Burden(Slot slot)
        {
            var others = timetable.ClaimsOn(slot).FindAll(claim => claim.Robot != robot);
            var ends = others.Select(claim => claim.Robot.Route.Freed(claim.Move));
            var isStuck = others.Exists(claim => claim.Robot.Condition.IsHeld);
            return (isStuck, ends.DefaultIfEmpty(double.NegativeInfinity).Max(), others.Count);
        }
    }

    /// <summary>A robot's route with motions that are released together.</summary>
    private TimedRoute Extended(PlannedRobot robot, List<Motion> motions)
    {
        var route = robot.Route;
        var model = robot.Model;
        var last = route[route.Last];
        Stop[] stops = [.. motions.Select(motion => new Stop(motion, 0, double.PositiveInfinity))];
        var entry = Math.Max(Now, last.Arrival + model.Pause(last, stops[0]));
        foreach (var motion in motions)
        {
            foreach (var claim in Near(robot, motion).Where(claim => claim.Move < claim.Robot.Route.Last))
                entry = Math.Max(entry, claim.Robot.Route.Freed(claim.Move));
        }
        for (var index = 0; index < stops.Length; index++)
        {
            var leaving = index == 0 ? entry : last.Arrival + model.Pause(last, stops[index]);
            last = stops[index] with
            {
                Arrival = leaving + model.Move(last, stops[index]),
                Entry = stops[index].MustGoOn ? entry : double.PositiveInfinity,
            };
            stops[index] = last;
        }
        return route.Continued(route.Last, entry, stops);
    }

    private void Note(Step step, Claim<PlannedRobot> claim)
    {
        var (other, move, theirs) = claim;
        var mine = step.Motion;
        var from = other.BlocksFrom(move, theirs, mine);
        var to = other.Route.Freed(move);
        var isLoose = other.Stance == Stance.Loose && move >= other.LastReleased && other.LastReleased < other.Route.Last;
        var isYielding = isLoose || IsPushable(other, move);
        if (isLoose)
        {
            if (!double.IsNegativeInfinity(from))
                return;
            theirs = theirs.Start;
        }
        var coversStart = mine.StartConflictsWith(theirs);
        var coversEnd = mine.EndConflictsWith(theirs);
        if (isYielding)
        {
            var price = isLoose ? 0 : other.PushPrice;
            tolls.Add(new Toll(from, price, coversStart));
            step.TollAtEnd += coversEnd ? price : 0;
            if (other.IsReroutedWhenPushed && move > other.LastReleased)
                return;
            to = GoneBy(other, move);
        }

        // Where the robot stands in space that another holds already, it can only wait for that one to go.
        closures.Add(new Closure(from, to, coversStart && !double.IsNegativeInfinity(from)));
        if (coversEnd)
            step.EndFreeFrom = Math.Max(step.EndFreeFrom, to);
    }

    // Sorting by plain keys is several times as fast as by a comparison.
    private void SortClosures()
    {
        if (closures.Count < 2)
            return;
        starts.Clear();
        foreach (var closure in closures)
            starts.Add(closure.From);
        CollectionsMarshal.AsSpan(starts).Sort(CollectionsMarshal.AsSpan(closures));
    }

    private static bool IsPushable(PlannedRobot other, int move) =>
        move == other.Route.Last && other.Stance != Stance.Firm && !other.Condition.IsHeld;

    /// <summary>About when a robot can be out of the way, if it is asked to leave a waypoint.</summary>
    private double GoneBy(PlannedRobot other, int waypoint)
    {
        var model = other.Model;
        var isAtGoal = other.HasGoal && other.IsServed && waypoint == other.Route.PlaceIndex;
        var ready = isAtGoal
            ? other.PlaceTime(other.Route) + other.PlannedStay
            : other.Route[waypoint].Arrival + model.Braking;
        return Math.Max(Now, ready) + model.Turn(0, Math.PI) + model.Drive(2 * other.Graph.Roadmap.Pitch);
    }
}
