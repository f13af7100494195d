namespace MaCbs.Fleet.Scheduling;

/// <summary>
/// One route's times. The robot stops where it turns, waits, or changes its gear or speed limit, and drives as fast as
/// it may from each stop to the next.
/// </summary>
internal sealed class Timing
{
    private readonly Route route;
    private readonly double[] travelled;
    private readonly double[] turnTimes;
    private readonly double[] departures;
    private readonly bool[] stops;
    private MotionLimits limits;
    private int runStart;
    private int runEnd;

    public Timing(Route route)
    {
        this.route = route;
        limits = route.Model.Limits;
        var count = route.Stops.Count;
        travelled = new double[count];
        turnTimes = new double[count];
        departures = new double[count];
        stops = new bool[count];
        Arrivals = new double[count];
        var headings = route.Headings();
        for (var waypoint = 0; waypoint < count; waypoint++)
        {
            var arriving = route.Stops[waypoint].Motion;
            var before = waypoint == 0 ? route.Trip.Start.Yaw : headings[waypoint - 1] + arriving.Curve.Bend;
            turnTimes[waypoint] = route.Model.HasShape ? 0 : limits.TurnTime(before, headings[waypoint]);
            travelled[waypoint] = waypoint == 0 ? 0 : travelled[waypoint - 1] + arriving.Curve.Length;
            stops[waypoint] = waypoint == 0 || waypoint == route.Last || turnTimes[waypoint] > 0
                || arriving.Gear == Gear.Turn || (arriving.Gear, arriving.Speed) != (route.MotionOf(waypoint).Gear, route.MotionOf(waypoint).Speed);
        }
    }

    public double[] Arrivals { get; }

    /// <summary>Times the move from a waypoint, after those before it. True if that needs a new stop, which outdates their times.</summary>
    public bool Leave(int waypoint, double notBefore)
    {
        var motion = route.MotionOf(waypoint);
        var isNewStop = !stops[waypoint] && notBefore > Arrivals[waypoint] + 1e-9;
        stops[waypoint] |= isNewStop;
        departures[waypoint] = Arrivals[waypoint];
        if (stops[waypoint])
        {
            departures[waypoint] = Math.Max(Arrivals[waypoint] + turnTimes[waypoint], notBefore);
            runStart = waypoint;
            runEnd = Array.IndexOf(stops, true, waypoint + 1);
            limits = limits with { MaxSpeed = route.Model.SpeedOn(motion) };
        }
        var seconds = motion.Gear == Gear.Turn
            ? limits.TurnTime(motion.Curve.From.Yaw, motion.Heading)
            : limits.DriveTime(travelled[waypoint + 1] - travelled[runStart], travelled[runEnd] - travelled[runStart]);
        Arrivals[waypoint + 1] = departures[runStart] + seconds;
        return isNewStop;
    }

    /// <summary>The route with each departure as its stop's entry.</summary>
    public Route ToRoute()
    {
        departures[^1] = Arrivals[^1] + turnTimes[^1];
        var timed =
            route.Stops.Select((stop, index) => stop with { Arrival = Arrivals[index], Entry = departures[index] });
        return route with { Stops = [.. timed] };
    }
}
