using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Occupancy;

namespace MaCbs.Fleet.Scheduling;

/// <summary>A place that a route takes up between two times.</summary>
internal sealed record Reservation(int Robot, Segment Place, double From, double Until)
{
    public bool IsCancelled { get; set; }
}

/// <summary>Who is where, and when, by the routes' times.</summary>
internal sealed class Reservations(FreeSpace freeSpace)
{
    private readonly SpatialIndex<Reservation> all = new(Segment.LongestMove + freeSpace.Separation);
    private readonly Dictionary<int, List<Reservation>> byRobot = [];
    private readonly List<Reservation> found = [];

    /// <summary>Reserves a robot's route in place of its last.</summary>
    public void Book(int robot, Route route)
    {
        byRobot.GetValueOrDefault(robot)?.ForEach(reservation => reservation.IsCancelled = true);
        byRobot[robot] = route.Trip.IsLocated ? [.. Of(robot, route)] : [];
        byRobot[robot].ForEach(reservation => all.Add(reservation.Place, reservation));
    }

    /// <summary>Reserves a place besides the robot's route, for good.</summary>
    public void Add(Reservation reservation) => all.Add(reservation.Place, reservation);

    /// <summary>The other robots' reservations that are too close to a place and last beyond a time. The next call reuses the list.</summary>
    public List<Reservation> Against(int robot, Segment place, double time)
    {
        all.Around(place, freeSpace.Separation, found)
            .RemoveAll(other => other.Robot == robot || other.Until <= time || other.IsCancelled || !freeSpace.AreTooClose(place, other.Place));
        return found;
    }

    private static IEnumerable<Reservation> Of(int robot, Route route)
    {
        var visits = route.Visits;
        for (var i = 0; i < visits.Count - 1; i++)
        {
            if (visits[i].Departure > visits[i].Arrival)
                yield return new Reservation(robot, new Segment(visits[i].Position), visits[i].Arrival, visits[i].Departure);

            // A released move is the robot's already, so nobody can slip through ahead of it.
            yield return new Reservation(
                robot, route.Move(i), i < route.ReleasedMoves ? 0 : visits[i].Departure, route.Trip.Task.IsHeld ? double.PositiveInfinity : visits[i + 1].Arrival);
        }
        yield return new Reservation(robot, new Segment(visits[^1].Position), visits[^1].Arrival, double.PositiveInfinity);
    }
}
