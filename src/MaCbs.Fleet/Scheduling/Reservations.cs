using MaCbs.Fleet.Motions;

namespace MaCbs.Fleet.Scheduling;

/// <summary>The space and the slots that a route takes up between two times.</summary>
internal sealed record Reservation(int Robot, Motion Motion, double From, double Until)
{
    public bool IsCancelled { get; set; }
}

/// <summary>Who is where, and when, by the routes' times.</summary>
internal sealed class Reservations
{
    private readonly MotionIndex<Reservation> all;
    private readonly Dictionary<int, List<Reservation>> byRobot = [];
    private readonly List<Reservation> found = [];

    public Reservations(Route[] routes)
    {
        all = new MotionIndex<Reservation>(routes);
        foreach (var (robot, route) in routes.Index())
            Book(robot, route);
    }

    /// <summary>Reserves a robot's route in place of its last.</summary>
    public void Book(int robot, Route route)
    {
        byRobot.GetValueOrDefault(robot)?.ForEach(reservation => reservation.IsCancelled = true);
        byRobot[robot] = route.Trip.IsLocated ? [.. Of(robot, route)] : [];
        byRobot[robot].ForEach(reservation => all.Add(reservation.Motion, reservation));
    }

    /// <summary>
    /// The others' reservations that conflict with a motion and last beyond a time. The next call reuses the list.
    /// </summary>
    public List<Reservation> Against(int robot, Motion motion, double time)
    {
        all.Around(motion, found).RemoveAll(other =>
            other.Robot == robot || other.Until <= time || other.IsCancelled || !motion.ConflictsWith(other.Motion));
        return found;
    }

    private static IEnumerable<Reservation> Of(int robot, Route route)
    {
        var stops = route.Stops;
        for (var move = 0; move < route.Last; move++)
        {
            var stop = stops[move];
            if (stop.Entry > stop.Arrival)
                yield return new Reservation(robot, stop.Motion.End, stop.Arrival, stop.Entry);
            var freed = route.Trip.Task.IsHeld ? double.PositiveInfinity : stops[move + 1].Arrival;
            yield return new Reservation(robot, route.MotionOf(move), route.EntryOf(move), freed);
        }
        yield return new Reservation(robot, stops[^1].Motion.End, stops[^1].Arrival, double.PositiveInfinity);
    }
}
