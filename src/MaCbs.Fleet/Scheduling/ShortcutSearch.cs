using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Occupancy;

namespace MaCbs.Fleet.Scheduling;

/// <summary>
/// Seeks a sooner end to one robot's route, from waypoint <paramref name="kept"/> on, in straight runs between given
/// points and in the gaps between the others' reservations. It is safe-interval path planning (Phillips and Likhachev
/// 2011), made greedy and lazy.
/// </summary>
internal sealed class ShortcutSearch(int robot, Route route, int kept, Reservations reservations, RunMaker maker)
{
    /// <summary>Seconds within which two times count as one.</summary>
    private const double Instant = 1e-7;

    private const int MostRuns = 60;
    private const int MostGapsPerRun = 3;

    private readonly List<(double From, double Until)> barred = [];
    private readonly RobotModel model = route.Model;
    private readonly MotionLimits limits = route.Model.Limits;
    private readonly Pose goal = route.Trip.Task.Goal;
    private double toBeat = route.Stops[^1].Entry - 0.01;

    /// <summary>The soonest route found, if any beats the old one.</summary>
    public Route? Best { get; private set; }

    /// <summary>Whether <see cref="Best"/> waits for another robot.</summary>
    public bool HasWait { get; private set; }

    public void Along(List<Point> points)
    {
        var last = points.Count - 1;
        var remaining = new double[points.Count];
        for (var index = last - 1; index >= 0; index--)
            remaining[index] = remaining[index + 1] + model.Cruise(points[index].DistanceTo(points[index + 1]));

        // An entry is a rest that was reached, or a run from it that is yet to be timed.
        var open = new PriorityQueue<(Rest From, int? RunTo), double>();
        var expanded = new Dictionary<(int, double), double>();
        var start = route.Stops[kept];
        var pose = start.Pose with { Yaw = route.HeadingAt(kept) };
        open.Enqueue((new Rest(0, pose, start.Arrival, FreeUntil(start.Motion, start.Arrival)), null), 0);
        for (var runs = 0; runs < MostRuns && open.TryDequeue(out var entry, out _);)
        {
            var rest = entry.From;
            if (entry.RunTo is { } target)
            {
                runs++;
                foreach (var gear in route.Terrain.Gears)
                {
                    var line = Curve.Line(new Segment(rest.Pose.Position, points[target]), gear);
                    foreach (var next in Run(rest, target, line, target == last))
                        open.Enqueue((next, null), next.Arrival + remaining[target]);
                }
            }
            else if (model.IsAt(rest.Pose, goal) && double.IsPositiveInfinity(rest.FreeUntil))
            {
                Consider(rest);
                return;
            }
            else if (rest.Index < last && rest.Arrival < expanded.GetValueOrDefault(rest.Gap, double.PositiveInfinity))
            {
                expanded[rest.Gap] = rest.Arrival;
                foreach (var (end, hope) in RunsFrom(rest, points))
                    open.Enqueue((rest, end), hope + remaining[end]);
            }
        }
    }

    /// <summary>The ends of the runs that are worth timing, each with the arrival that it promises.</summary>
    private IEnumerable<(int End, double Hope)> RunsFrom(Rest rest, List<Point> points)
    {
        var farthest = points.FarthestInSight(rest.Index, maker.Allows) - rest.Index;
        var stopping = 2 * limits.MaxSpeed / limits.MaxAcceleration;
        for (var hops = farthest; hops > 0; hops = hops * 2 / 3)
        {
            // Runs are timed longest first, until one turns out nearly as good as it looked.
            var line = Curve.Line(new Segment(rest.Pose.Position, points[rest.Index + hops]), Gear.Forward);
            var drive = limits.DriveTime(line.Chord.Length, line.Chord.Length);
            var turn = limits.TurnTime(rest.Pose.Yaw, Route.HeadingAfter(line, rest.Pose.Yaw));
            var handicap = hops == farthest ? 0 : stopping * (2 - ((double)hops / farthest));
            yield return (rest.Index + hops, rest.Arrival + drive + turn + handicap);
        }
    }

    /// <summary>The earliest arrivals by one straight run, one for each of the first gaps in the traffic.</summary>
    private List<Rest> Run(Rest from, int index, Curve line, bool isGoal)
    {
        // A disc turns while it waits. The turns of any other robot are part of the run.
        var heading = model.HasShape ? line.To.Yaw : Route.HeadingAfter(line, from.Pose.Yaw);
        var ready = from.Arrival + (model.HasShape ? 0 : limits.TurnTime(from.Pose.Yaw, heading));
        var latestArrival = toBeat - model.Cruise(line.To.Position.DistanceTo(goal.Position));
        var metres = line.Chord.Length;
        var isTooLate = ready > Math.Min(from.FreeUntil, latestArrival - limits.DriveTime(metres, metres));
        if (isTooLate || metres <= FreeSpace.Tolerance)
            return [];
        if (maker.Make(from.Pose.Yaw, line, isGoal ? goal : null) is not { } run)
            return [];

        var (final, _, duration) = run[^1];
        var end = model.HasShape ? final.Curve.To : line.To with { Yaw = heading };
        var latest = Math.Min(from.FreeUntil, latestArrival - duration);
        FindBarredDepartures(run, ready, isGoal);
        List<Rest> rests = [];
        var departure = ready;
        for (var gap = 0; gap < barred.Count && departure <= latest && rests.Count < MostGapsPerRun; gap++)
        {
            if (departure <= barred[gap].From + Instant && departure < barred[gap].Until)
            {
                var arrival = departure + duration;
                var approach = new Approach(from, departure, run);
                var hasWaited = departure > ready || from.HasWaited;
                rests.Add(new Rest(index, end, arrival, FreeUntil(final, arrival), approach, hasWaited));
            }
            departure = Math.Max(departure, barred[gap].Until);
        }
        return rests;
    }

    private void FindBarredDepartures(List<TimedMotion> run, double ready, bool isGoal)
    {
        barred.Clear();
        foreach (var (motion, enter, leave) in run)
        {
            foreach (var other in reservations.Against(robot, motion, ready + enter))
                barred.Add((other.From - leave, other.Until - enter));
        }
        if (isGoal)
        {
            foreach (var other in reservations.Against(robot, run[^1].Motion.End, ready))
                barred.Add((double.NegativeInfinity, other.Until - run[^1].Leave));
        }
        barred.Add((double.PositiveInfinity, double.PositiveInfinity));
        barred.Sort((a, b) => a.From.CompareTo(b.From));
    }

    /// <summary>Until when the robot may stand at the end of a motion.</summary>
    private double FreeUntil(Motion arriving, double time)
    {
        var until = double.PositiveInfinity;
        foreach (var other in reservations.Against(robot, arriving.End, time + Instant))
            until = Math.Min(until, other.From);
        return until;
    }

    private void Consider(Rest end)
    {
        var finish = end.Arrival + limits.TurnTime(end.Pose.Yaw, goal.Yaw);
        if (finish >= toBeat)
            return;
        var approaches = new Stack<Approach>();
        for (var approach = end.Approach; approach is not null; approach = approach.From.Approach)
            approaches.Push(approach);
        List<Stop> stops = [.. route.Stops.Take(kept + 1)];
        foreach (var (_, departure, run) in approaches)
        {
            foreach (var (motion, enter, leave) in run)
            {
                stops[^1] = stops[^1] with { Entry = departure + enter };
                stops.Add(new Stop(motion, departure + leave, finish));
            }
        }
        Best = route with { Stops = stops };
        HasWait = end.HasWaited;
        toBeat = finish;
    }

    /// <summary>The robot at rest on one of the points, where it may stay until <paramref name="FreeUntil"/>.</summary>
    private sealed record Rest(
        int Index, Pose Pose, double Arrival, double FreeUntil, Approach? Approach = null, bool HasWaited = false)
    {
        public (int, double) Gap => (Index, FreeUntil);
    }

    /// <summary>The run by which the robot came to a rest.</summary>
    private sealed record Approach(Rest From, double Departure, List<TimedMotion> Run);
}
