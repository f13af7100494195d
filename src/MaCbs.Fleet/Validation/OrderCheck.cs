using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Validation;

/// <summary>Checks that the dependencies alone keep the robots apart and free of deadlock, however late any of them runs.</summary>
/// <param name="tasks">The robots' starts.</param>
/// <param name="plans">In the same order.</param>
/// <param name="types">In the same order.</param>
internal sealed class OrderCheck(IReadOnlyList<RobotTask> tasks, IReadOnlyList<RobotPlan> plans, IReadOnlyList<RobotType> types)
{
    private const double Slack = PlanValidator.Slack;

    /// <summary>By robot and waypoint: how far every robot has surely come when that waypoint is left.</summary>
    private readonly List<int[]>[] reached = [.. plans.Select(_ => new List<int[]>())];

    public string? FindFault() => Execute() ?? FindUnorderedClaims();

    /// <summary>Lets every robot advance as far as its dependencies allow, until none can.</summary>
    private string? Execute()
    {
        var numbers = plans.Index().ToDictionary(entry => entry.Item.Name, entry => entry.Index);
        foreach (var plan in plans)
        {
            foreach (var (i, waypoint) in plan.Waypoints.Index())
            {
                foreach (var (name, index) in waypoint.After)
                {
                    if (!numbers.TryGetValue(name, out var other) || (uint)index >= plans[other].Waypoints.Count)
                        return $"{plan.Name} waits for unknown {name}[{index}]";
                    if (plans[other].Waypoints[index].Arrival > waypoint.Departure + Slack)
                        return $"{plan.Name} is forecast to leave waypoint {i} before {name} is clear";
                    if (tasks[other].IsHeld && index > 0)
                        return $"{plan.Name} waits for {name}, which is held";
                }
            }
        }
        for (var isMoving = true; isMoving;)
        {
            isMoving = false;
            for (var robot = 0; robot < plans.Count; robot++)
            {
                while (TryLeave(robot, numbers))
                    isMoving = true;
            }
        }
        var stuck = plans.Where((plan, robot) => reached[robot].Count < plan.Waypoints.Count).FirstOrDefault();
        return stuck is null ? null : $"{stuck.Name} waits for robots that wait for each other in a ring";
    }

    private bool TryLeave(int robot, Dictionary<string, int> numbers)
    {
        var (done, route) = (reached[robot], plans[robot].Waypoints);
        if (done.Count == route.Count)
            return false;
        var after = route[done.Count].After;
        for (var i = 0; i < after.Count; i++)
        {
            if (reached[numbers[after[i].Robot]].Count < after[i].Waypoint)
                return false;
        }
        var known = done.Count == 0 ? new int[plans.Count] : after.Count == 0 ? done[^1] : [.. done[^1]];
        foreach (var (name, index) in after.Where(needed => needed.Waypoint > 0))
        {
            var other = numbers[name];
            Progress.Learn(known, reached[other][index - 1]);
            known[other] = Math.Max(known[other], index);
        }
        done.Add(known);
        return true;
    }

    private string? FindUnorderedClaims()
    {
        Claim[] claims = [.. Enumerable.Range(0, plans.Count).SelectMany(ClaimsOf)];
        var separation = 2 * types.Select(type => type.Footprint).DefaultIfEmpty().Max();
        var (seen, near) = (new SpatialIndex<int>(Segment.LongestMove + separation), new List<int>());
        foreach (var (number, a) in claims.Index())
        {
            foreach (var other in seen.Around(a.Place, separation, near))
            {
                ref readonly var b = ref claims[other];
                if (a.Robot == b.Robot || Precedes(a, b) || Precedes(b, a) || (a.IsGiven && b.IsGiven))
                    continue;
                var gap = Gap(a, b);
                if (gap < Padding(a) + Padding(b) - Slack && !MovesAway(a, b, gap) && !MovesAway(b, a, gap))
                    return $"nothing keeps {Describe(a)} from {Describe(b)}: {gap:F3} m apart";
            }
            seen.Add(a.Place, number);
        }
        return null;
    }

    private IEnumerable<Claim> ClaimsOf(int robot)
    {
        var (task, route) = (tasks[robot], plans[robot].Waypoints);
        var origin = task.Released.Count;
        for (var i = 0; i < route.Count; i++)
        {
            var here = route[i].Pose.Position;
            if (!double.IsFinite(here.X) || !double.IsFinite(here.Y))
                yield break;
            var outline = types[robot].Outline;
            var standing = StandingAt(robot, i);
            yield return standing;
            if (i + 1 < route.Count && new Segment(here, route[i + 1].Pose.Position) is var move && double.IsFinite(move.Length))
            {
                var sweep = outline?.Sweep(new Curve(route[i].Pose, route[i + 1].Pose, default));
                yield return new Claim(robot, i, i + 1, move, i < origin, i == origin, standing.Start, sweep);
            }
        }
    }

    private bool Precedes(in Claim a, in Claim b) => b.Enter >= 0 && reached[b.Robot][b.Enter][a.Robot] >= a.Leave;

    /// <summary>
    /// Robots that start too close may draw apart, by moves that bring them no closer than they started.
    /// </summary>
    private bool MovesAway(in Claim claim, in Claim other, double gap)
    {
        if (claim.IsGiven || !(other.IsGiven || other.IsFirstMove))
            return false;
        var held = other.IsGiven ? other : other.AtStart;
        var origin = tasks[claim.Robot].Released.Count;
        for (var waypoint = origin + 1; waypoint < claim.Leave; waypoint++)
        {
            var wasClear = Gap(held, StandingAt(claim.Robot, waypoint)) >= Padding(claim) + Padding(other) - Slack;
            if (wasClear)
                return false;
        }
        return gap >= Gap(held, StandingAt(claim.Robot, origin)) - Slack;
    }

    private Claim StandingAt(int robot, int waypoint)
    {
        var pose = plans[robot].Waypoints[waypoint].Pose;
        var corners = types[robot].Outline?.At(pose);
        var isGiven = waypoint <= tasks[robot].Released.Count;
        var place = new Segment(pose.Position);
        return new Claim(robot, waypoint - 1, waypoint + 1, place, isGiven, false, corners, corners);
    }

    private static double Gap(in Claim a, in Claim b) => (a.Sweep ?? b.Sweep) is null
        ? a.Place.DistanceTo(b.Place)
        : Convex.Distance(a.Sweep ?? [a.Place.From, a.Place.To], b.Sweep ?? [b.Place.From, b.Place.To]);

    private double Padding(in Claim claim) => claim.Sweep is null ? types[claim.Robot].Footprint : types[claim.Robot].SafetyMargin;

    private string Describe(Claim claim) => $"{plans[claim.Robot].Name} (before waypoint {claim.Leave})";

    /// <summary>A robot may be anywhere on a place from leaving one waypoint until it reaches another. Its start and released part are given.</summary>
    private readonly record struct Claim(int Robot, int Enter, int Leave, Segment Place, bool IsGiven, bool IsFirstMove, Point[]? Start, Point[]? Sweep)
    {
        public Claim AtStart => this with { Place = new Segment(Place.From), Sweep = Start };
    }
}
