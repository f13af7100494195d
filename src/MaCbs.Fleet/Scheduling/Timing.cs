using MaCbs.Fleet.LowLevel;

namespace MaCbs.Fleet.Scheduling;

/// <summary>One route's times. The robot stops where it turns or waits, and drives as fast as it can from each stop to the next.</summary>
internal sealed class Timing
{
    private readonly Route route;
    private readonly MotionLimits limits;
    private readonly double[] travelled;
    private readonly double[] turnTimes;
    private readonly double[] departures;
    private readonly bool[] stops;
    private int runStart;
    private int runEnd;

    public Timing(Route route, MotionLimits limits)
    {
        (this.route, this.limits) = (route, limits);
        var headings = route.Headings();
        turnTimes = [.. headings.Select((heading, i) => limits.TurnTime(i == 0 ? route.Trip.Task.Start.Yaw : headings[i - 1], heading))];
        stops = [.. turnTimes.Select((time, i) => time > 0 || i == 0 || i == headings.Length - 1)];
        (travelled, departures, Arrivals) = (new double[stops.Length], new double[stops.Length], new double[stops.Length]);
        for (var i = 1; i < travelled.Length; i++)
            travelled[i] = travelled[i - 1] + route.Move(i - 1).Length;
    }

    public double[] Arrivals { get; }

    /// <summary>Times the move from a waypoint, after those before it. True if that needs a new stop, which outdates their times.</summary>
    public bool Leave(int waypoint, double notBefore)
    {
        var isNewStop = !stops[waypoint] && notBefore > Arrivals[waypoint] + 1e-9;
        stops[waypoint] |= isNewStop;
        departures[waypoint] = Arrivals[waypoint];
        if (stops[waypoint])
        {
            departures[waypoint] = Math.Max(Arrivals[waypoint] + turnTimes[waypoint], notBefore);
            (runStart, runEnd) = (waypoint, Array.IndexOf(stops, true, waypoint + 1));
        }
        Arrivals[waypoint + 1] = departures[runStart]
            + limits.DriveTime(travelled[waypoint + 1] - travelled[runStart], travelled[runEnd] - travelled[runStart]);
        return isNewStop;
    }

    public Route ToRoute()
    {
        departures[^1] = Arrivals[^1] + turnTimes[^1];
        return route with { Visits = [.. route.Visits.Select((visit, i) => new Visit(visit.Position, Arrivals[i], departures[i]))] };
    }
}
