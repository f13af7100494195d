using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Occupancy;

namespace MaCbs.Fleet.Scheduling;

/// <summary>
/// Seeks a sooner end to one robot's route, from waypoint <paramref name="kept"/> on, in straight runs between given points and in
/// the gaps between the others' reservations. It is safe-interval path planning (Phillips and Likhachev 2011), made greedy and lazy.
/// </summary>
internal sealed class ShortcutSearch(int robot, Route route, int kept, Reservations reservations, FreeSpace freeSpace, MotionLimits limits)
{
    /// <summary>Seconds within which two times count as one.</summary>
    public const double Instant = 1e-7;

    private const int MostRuns = 60;
    private const int MostGapsPerRun = 3;
    private readonly List<(double From, double Until)> barred = [];
    private double toBeat = route.Visits[^1].Departure - 0.01;

    /// <summary>The soonest route found, if any beats the old one.</summary>
    public Route? Best { get; private set; }

    /// <summary>Whether <see cref="Best"/> waits for another robot.</summary>
    public bool HasWait { get; private set; }

    public void Along(List<Point> points)
    {
        var (start, last) = (route.Visits[kept], points.Count - 1);
        var remaining = new double[points.Count];
        for (var i = last - 1; i >= 0; i--)
            remaining[i] = remaining[i + 1] + (points[i].DistanceTo(points[i + 1]) / limits.MaxSpeed);

        // An entry is a stop that was reached, or a run from it that is yet to be timed.
        var open = new PriorityQueue<(Stop Stop, int? RunTo), double>();
        var expanded = new Dictionary<(int, double), double>();
        var heading = kept == 0 ? route.Trip.Task.Start.Yaw : route.Headings()[kept - 1];
        open.Enqueue((new Stop(0, start.Position, start.Arrival, heading, FreeUntil(start.Position, start.Arrival), null, 0), null), 0);
        for (var runs = 0; runs < MostRuns && open.TryDequeue(out var entry, out _);)
        {
            var stop = entry.Stop;
            if (entry.RunTo is { } target)
            {
                runs++;
                foreach (var next in Run(stop, target, points[target], target == last))
                    open.Enqueue((next, null), next.Arrival + remaining[target]);
            }
            else if (stop.Position.DistanceTo(points[last]) <= FreeSpace.Tolerance && double.IsPositiveInfinity(stop.FreeUntil))
            {
                Consider(stop);
                return;
            }
            else if (stop.Index < last && stop.Arrival < expanded.GetValueOrDefault((stop.Index, stop.FreeUntil), double.PositiveInfinity))
            {
                expanded[(stop.Index, stop.FreeUntil)] = stop.Arrival;
                var farthest = points.FarthestInSight(stop.Index, freeSpace.Fits) - stop.Index;
                for (var hops = farthest; hops > 0; hops = hops * 2 / 3)
                {
                    // Runs are timed longest first, until one turns out nearly as good as it looked.
                    var run = new Segment(stop.Position, points[stop.Index + hops]);
                    var hope = stop.Arrival + limits.DriveTime(run.Length, run.Length) + remaining[stop.Index + hops];
                    var turn = limits.TurnTime(stop.Heading, Route.HeadingAfter(run, stop.Heading));
                    open.Enqueue((stop, stop.Index + hops), hope + turn + (hops == farthest ? 0 : 2 * limits.MaxSpeed / limits.MaxAcceleration * (2 - ((double)hops / farthest))));
                }
            }
        }
    }

    /// <summary>The earliest arrivals by one straight run, one for each of the first gaps in the traffic.</summary>
    private List<Stop> Run(Stop from, int index, Point to, bool isGoal)
    {
        var run = new Segment(from.Position, to);
        var heading = Route.HeadingAfter(run, from.Heading);
        var (ready, duration) = (from.Arrival + limits.TurnTime(from.Heading, heading), limits.DriveTime(run.Length, run.Length));
        var latest = Math.Min(from.FreeUntil, toBeat - duration - (to.DistanceTo(route.Trip.Goal) / limits.MaxSpeed));
        List<Stop> stops = [];
        if (run.Length <= FreeSpace.Tolerance || ready > latest || !freeSpace.Fits(run))
            return stops;

        barred.Clear();
        foreach (var (piece, enter, leave) in Timed(run))
        {
            foreach (var other in reservations.Against(robot, piece, ready + enter))
                barred.Add((other.From - leave, other.Until - enter));
        }
        if (isGoal)
            barred.AddRange(reservations.Against(robot, new Segment(to), ready).Select(other => (double.NegativeInfinity, other.Until - duration)));
        barred.Add((double.PositiveInfinity, double.PositiveInfinity));
        barred.Sort((a, b) => a.From.CompareTo(b.From));
        var departure = ready;
        for (var i = 0; i < barred.Count && departure <= latest && stops.Count < MostGapsPerRun; i++)
        {
            if (departure <= barred[i].From + Instant && departure < barred[i].Until)
                stops.Add(new Stop(index, to, departure + duration, heading, FreeUntil(to, departure + duration), from, departure, departure > ready || from.HasWaited));
            departure = Math.Max(departure, barred[i].Until);
        }
        return stops;
    }

    private IEnumerable<(Segment Piece, double Enter, double Leave)> Timed(Segment run) => run.Pieces(Segment.LongestMove).Select(piece =>
        (piece, limits.DriveTime(run.From.DistanceTo(piece.From), run.Length), limits.DriveTime(run.From.DistanceTo(piece.To), run.Length)));

    private double FreeUntil(Point place, double time)
    {
        var until = double.PositiveInfinity;
        foreach (var other in reservations.Against(robot, new Segment(place), time + Instant))
            until = Math.Min(until, other.From);
        return until;
    }

    private void Consider(Stop end)
    {
        var finish = end.Arrival + limits.TurnTime(end.Heading, route.Trip.Task.Goal.Yaw);
        if (finish >= toBeat)
            return;
        var stops = new Stack<Stop>();
        for (var stop = end; stop.Previous is not null; stop = stop.Previous)
            stops.Push(stop);
        List<Visit> visits = [.. route.Visits.Take(kept + 1)];
        foreach (var stop in stops)
        {
            foreach (var (piece, enter, leave) in Timed(new Segment(visits[^1].Position, stop.Position)))
            {
                visits[^1] = visits[^1] with { Departure = stop.SetOff + enter };
                visits.Add(new Visit(piece.To, stop.SetOff + leave, finish));
            }
        }
        (Best, HasWait, toBeat) = (route with { Visits = visits }, end.HasWaited, finish);
    }

    /// <summary>The robot at rest on a point, where it may stay until <paramref name="FreeUntil"/>. It left the previous stop at <paramref name="SetOff"/>.</summary>
    private sealed record Stop(
        int Index, Point Position, double Arrival, double Heading, double FreeUntil, Stop? Previous, double SetOff, bool HasWaited = false);
}
