using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Routing;

namespace MaCbs.Fleet.Scheduling;

/// <summary>A waypoint in the making. Its times need only put the moves of a fleet in a safe order.</summary>
internal readonly record struct Visit(Point Position, double Arrival, double Departure);

/// <summary>One robot's way, from its start through its released waypoints to its end.</summary>
internal sealed record Route(Trip Trip, IReadOnlyList<Visit> Visits)
{
    /// <summary>A move of no more metres has no direction to turn to.</summary>
    private const double Negligible = 1e-3;

    public int ReleasedMoves => Trip.Given.Count - 1;

    /// <summary>The routes in which the robots make these moves one after another.</summary>
    public static Route[] From(IReadOnlyList<Trip> trips, IEnumerable<Move> moves) =>
        Extend([.. trips.Select(trip => new Route(trip, [.. trip.Given.Select(point => new Visit(point, 0, 0))]))], moves);

    /// <summary>The routes with these moves made one after another, once all that they have is over.</summary>
    public static Route[] Extend(Route[] routes, IEnumerable<Move> moves)
    {
        var visits = Array.ConvertAll(routes, route => route.Visits.ToList());
        var time = routes.Select(route => route.Visits[^1].Departure).DefaultIfEmpty().Max();
        foreach (var (robot, way) in moves)
        {
            foreach (var piece in way.Pieces(Segment.LongestMove))
            {
                visits[robot][^1] = visits[robot][^1] with { Departure = ++time };
                visits[robot].Add(new Visit(piece.To, time, time));
            }
        }
        return [.. routes.Select((route, robot) => route with { Visits = visits[robot] })];
    }

    /// <summary>The heading after driving a segment.</summary>
    public static double HeadingAfter(Segment move, double before) => move.Length > Negligible ? (move.To - move.From).Heading : before;

    /// <summary>The move that leaves this waypoint.</summary>
    public Segment Move(int from) => new(Visits[from].Position, Visits[from + 1].Position);

    /// <summary>The heading to leave each waypoint with. The last is the goal's, unless the robot is rejected.</summary>
    public double[] Headings()
    {
        var (headings, heading) = (new double[Visits.Count], Trip.Task.Start.Yaw);
        for (var i = 0; i < Visits.Count - 1; i++)
            headings[i] = heading = HeadingAfter(Move(i), heading);
        headings[^1] = Trip.Rejection is null ? Trip.Task.Goal.Yaw : heading;
        return headings;
    }
}
