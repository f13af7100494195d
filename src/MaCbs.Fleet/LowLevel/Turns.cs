using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.LowLevel;

/// <summary>Decides which of the robots that are bound for one place has it now, and the order of the rest.</summary>
/// <param name="range">Metres within which places may be too close for two robots.</param>
/// <param name="arrivalOf">When a robot could be at its place if it were alone.</param>
internal sealed class Turns(double range, Func<PlannedRobot, double> arrivalOf)
{
    // Under arrival order, a robot takes the turn from another only if it is this many seconds sooner.
    private const double Hysteresis = 2;

    // Each second of a goal's age counts as so many seconds nearer, so that none starves.
    private const double Ageing = 0.1;

    // A robot that has stood this long in its turn lets the others go first for as long.
    private const double SecondsToForfeit = 30;

    // The class of the robots that are on their way, and that nothing puts first or last.
    private const int Underway = 2;

    private readonly List<PlannedRobot> found = [];
    private readonly Dictionary<PlannedRobot, Wish> wishes = [];
    private readonly SpatialIndex<PlannedRobot> places = new(4 * range);

    /// <summary>
    /// The robots that are bound for a place within some metres of a point. The next call reuses the list.
    /// </summary>
    public List<PlannedRobot> WantingNear(Point point, double metres)
    {
        places.Around(new Segment(point), metres, found);
        found.RemoveAll(robot => robot.Place.Position.DistanceTo(point) > metres);
        return found;
    }

    public void Assign(IEnumerable<PlannedRobot> fleet, QueueOrder order, double now)
    {
        List<PlannedRobot> bound = [];
        foreach (var robot in fleet)
        {
            robot.Behind = null;
            robot.QueueRank = 0;
            if (!robot.IsAimless)
                bound.Add(robot);
        }
        IndexPlaces(bound);
        var contested = bound.FindAll(robot => RivalsOf(robot).Count > 0);
        contested.ForEach(robot => NoteForfeit(robot, now));
        var priorities = contested.ToDictionary(robot => robot, robot => Priority(robot, order, now));
        var ranked = new HashSet<PlannedRobot>();
        foreach (var robot in contested.OrderBy(robot => order == QueueOrder.Auto ? BehindOlderGoals(robot, priorities) : priorities[robot]))
        {
            var ahead = RivalsOf(robot).FindAll(ranked.Contains);
            ranked.Add(robot);

            // Robots that were found too close together each keep where they stand.
            if (robot.Condition.WasReached && !Yields(robot))
                continue;
            robot.Behind = ahead.Find(rival => !rival.IsQueueing);
            robot.QueueRank = robot.IsQueueing ? ahead.Count : 0;
        }
        foreach (var robot in bound)
        {
            if (robot.IsQueueing == robot.TurnSince.HasValue)
                robot.ForgetFailures();
            robot.TurnSince = robot.IsQueueing ? null : robot.TurnSince ?? now;
        }
    }

    private static void NoteForfeit(PlannedRobot robot, double now)
    {
        if (robot.HasGoal && Math.Min(robot.Condition.StandingFor, now - robot.TurnSince ?? 0) > SecondsToForfeit)
        {
            robot.ForfeitsUntil = now + SecondsToForfeit;
            robot.TurnSince = now;
        }
    }

    private List<PlannedRobot> RivalsOf(PlannedRobot robot) => wishes[robot].Rivals;

    /// <summary>Finds which places are too close to each other. That changes only with the robots' targets.</summary>
    private void IndexPlaces(List<PlannedRobot> bound)
    {
        foreach (var (robot, wish) in wishes)
        {
            if (!robot.IsBooked || robot.IsAimless || !ReferenceEquals(robot.AtPlace, wish.AtPlace))
                Withdraw(robot, wish);
        }
        foreach (var robot in bound)
        {
            if (!wishes.ContainsKey(robot))
                Enter(robot);
        }
    }

    private void Withdraw(PlannedRobot robot, Wish wish)
    {
        places.Remove(wish.AtPlace.Way, robot);
        wishes.Remove(robot);
        foreach (var rival in wish.Rivals)
            RivalsOf(rival).Remove(robot);
    }

    private void Enter(PlannedRobot robot)
    {
        var rivals = WantingNear(robot.Place.Position, range).FindAll(other => robot.AtPlace!.ConflictsWith(other.AtPlace!));
        foreach (var rival in rivals)
            RivalsOf(rival).Add(robot);
        places.Add(robot.AtPlace!.Way, robot);
        wishes[robot] = new Wish(robot.AtPlace, rivals);
    }

    /// <summary>
    /// A robot that only rests gives its place up to a job's stop, and returns afterwards. One that merely happens to
    /// stand there, as after braking or a restart, gives it up to a user's goal too.
    /// </summary>
    private bool Yields(PlannedRobot robot) => robot is { Target.IsForResting: true, Condition.IsHeld: false }
        && RivalsOf(robot)
            .Exists(rival => rival.Target.IsJobStop || (robot.Target.Number == 0 && !rival.Target.IsForResting));

    /// <summary>A robot keeps a user's goal until it gets another, so one that may stay for long overtakes nobody.</summary>
    private (int Class, double Key, long Number) BehindOlderGoals(
        PlannedRobot robot, Dictionary<PlannedRobot, (int Class, double Key, long Number)> priorities)
    {
        var own = priorities[robot];
        if (robot.StaysBriefly || robot.Target.Errand is not null || own.Class != Underway)
            return own;
        var older = RivalsOf(robot).Select(rival => priorities[rival]).Where(other => other.Class == Underway && other.Number < own.Number);
        return own with { Key = older.Append(own).Max(each => each.Key) };
    }

    /// <summary>The least goes first.</summary>
    private (int Class, double Key, long Number) Priority(PlannedRobot robot, QueueOrder order, double now)
    {
        var number = robot.Target.Number;
        if (robot.Condition.AwaitsLift)
            return (6, 0, number);
        if (robot.Condition.WasReached)
            return (Yields(robot) ? 5 : 0, 0, number);

        // A robot may drive all that is released to it.
        if (robot.Route[robot.LastReleased].Position == robot.Place.Position)
            return (1, 0, number);
        if (robot.Condition.IsHeld)
            return (4, 0, number);
        if (now < robot.ForfeitsUntil)
            return (3, robot.ForfeitsUntil, number);
        if (order == QueueOrder.Request && robot.Target.Errand is null)
            return (Underway, 0, number);
        var lead = (Ageing * (now - robot.Target.Since)) + (robot.TurnSince is null ? 0 : Hysteresis);
        return (Underway, arrivalOf(robot) - lead, number);
    }

    /// <summary>The place that a robot is bound for, and the robots whose places are too close to it.</summary>
    private readonly record struct Wish(Motion AtPlace, List<PlannedRobot> Rivals);
}
