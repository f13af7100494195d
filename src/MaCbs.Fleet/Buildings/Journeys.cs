using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Buildings;

/// <summary>One ride in a lift.</summary>
/// <param name="Lift">Which.</param>
/// <param name="Berth">Where the robot stands in it, on the floor at which it gets in.</param>
/// <param name="To">The floor at which it gets out.</param>
internal sealed record Ride(Lift Lift, SitePlace Berth, string To);

/// <summary>The quickest way to another floor.</summary>
/// <param name="First">The ride with which it begins.</param>
/// <param name="Seconds">To its end.</param>
internal readonly record struct Journey(Ride First, double Seconds);

/// <summary>Finds the lifts that take a robot to a place on another floor. One thread at a time may use it.</summary>
internal sealed class Journeys(Building building, DrivingTimes driving)
{
    /// <summary>To drive into a cabin and out of it, beyond what those metres take on open floor.</summary>
    public const double SecondsToBoard = 4;

    /// <summary>Null if the lifts do not lead there.</summary>
    /// <param name="terrain">That of the robot, on the floor where it starts.</param>
    /// <param name="from">Where it starts.</param>
    /// <param name="to">On another floor.</param>
    /// <param name="boarding">
    /// The seconds from now at which a robot gets into a lift, given its floor and when it could be there. Infinite for
    /// a lift that takes none.
    /// </param>
    public Journey? Find(Terrain terrain, Point from, SitePlace to, Func<Lift, string, double, double> boarding)
    {
        var open = new PriorityQueue<(Location At, Ride? First), double>();
        var seen = new HashSet<Location>();
        Journey? best = null;
        open.Enqueue((new Location(terrain.Floor, from), null), 0);
        while (open.TryDequeue(out var visit, out var seconds) && !(seconds >= best?.Seconds))
        {
            var isNew = seen.Add(visit.At);
            if (!isNew)
                continue;
            var here = building.On(visit.At.Floor, terrain);
            if (visit is { First: { } first } && here.Floor == to.Floor)
            {
                var total = seconds + driving.Between(here, visit.At.Position, to);
                if (total < (best?.Seconds ?? double.PositiveInfinity))
                    best = new Journey(first, total);
                continue;
            }
            foreach (var (ride, exit) in RidesFrom(here))
            {
                var arrival = seconds + driving.Between(here, visit.At.Position, ride.Berth);
                var boarded = double.IsFinite(arrival) ? boarding(ride.Lift, here.Floor, arrival) : arrival;
                if (double.IsFinite(boarded))
                    open.Enqueue((exit.Location, visit.First ?? ride), boarded + SecondsOf(ride));
            }
        }
        return best;
    }

    public static double SecondsOf(Ride ride) => SecondsToBoard + ride.Lift.Seconds(ride.Berth.Floor, ride.To);

    /// <summary>The rides that a type can take from its terrain's floor, each with its berth at the end.</summary>
    public IEnumerable<(Ride Ride, SitePlace Exit)> RidesFrom(Terrain terrain) =>
        from lift in building[terrain.Floor].Site.Lifts
        let berth = building.BerthIn(lift, terrain)
        where berth is not null
        from stop in lift.Stops
        where stop.Floor != terrain.Floor
        let exit = building.BerthIn(lift, building.On(stop.Floor, terrain))
        where exit is not null
        select (new Ride(lift, berth, stop.Floor), exit);

    public static string NoneTo(string from, string to) =>
        $"no lift that it fits into and can get to leads from the floor '{from}' to that goal on '{to}'";
}
