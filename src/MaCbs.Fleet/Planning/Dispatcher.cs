using MaCbs.Search;

namespace MaCbs.Fleet.Planning;

/// <summary>Gets one robot the route that its wish needs, by the cheapest search that finds one.</summary>
internal sealed class Dispatcher(Workbench bench, SearchOptions options, CancellationToken cancellation)
{
    private const long KnotBudget = 20 * Effort.Millisecond;
    private const int MostLoose = 4;
    private const int AutoMergeBound = 2;
    private const int MostForcedReturns = 4;
    private const double FirstRetry = 0.25;
    private const double LastRetry = 4;

    // Robots that have stood this long will not sort themselves out, so they are merged whatever merge_bound says.
    private const double SecondsToDeadlock = 3;

    // The first joint search for a wish has this long. Each failure doubles it, up to time_limit.
    private static readonly TimeSpan FirstSlice = TimeSpan.FromMilliseconds(15);

    // A meta-agent that fails takes in the robots within so many lanes' pitch of its members.
    private static readonly double[] MemberRanges = [0, 2.5, 8, double.PositiveInfinity];

    public bool NeedsRoute(Traveller robot)
    {
        var now = bench.Now;
        if (bench.Costs.EndsInClosedZone(robot, robot.Route) && now >= robot.RetryAt)
            return true;
        if (robot.Refusal is { Hindrance: Hindrance.Rejected })
            return false;
        if (robot.Route.Wish != robot.Wish)
            return true;
        return !robot.IsAimless && robot.IsQueueing == robot.IsServed && now >= robot.RetryAt;
    }

    public void Serve(Traveller robot)
    {
        robot.Refusal = null;
        robot.ImprovedAt = double.NegativeInfinity;
        robot.IdleImprovements = 0;
        var spent = bench.Effort.Spent;
        var isDone = robot.IsAimless || robot.IsQueueing ? Resolve(robot, queues: true, []) : SeekPlace(robot);
        if (robot.Route.Wish != robot.Wish)
            bench.Commit([(robot, robot.Route with { Wish = robot.Wish, PlaceIndex = null })]);
        if (isDone)
        {
            robot.ForgetFailures();
            return;
        }

        // Attempts that keep failing take at most a twentieth of the planner's time each.
        var seconds = (bench.Effort.Spent - spent) / (1000.0 * Effort.Millisecond);
        robot.RetryAt = bench.Now + Math.Max(20 * seconds, Math.Min(LastRetry, FirstRetry * Math.Pow(2, robot.Failures)));
        robot.Failures++;
    }

    private bool Resolve(Traveller robot, bool queues, IReadOnlyList<Traveller> loose) =>
        bench.Commit(bench.Knots.Resolve(robot, queues, loose, leastGain: 0.5, KnotBudget));

    private bool SeekPlace(Traveller robot)
    {
        if (bench.Finder.ZoneInTheWay(robot) is { } zone)
        {
            if (robot.HasGoal || bench.Costs.EndsInClosedZone(robot, robot.Route))
                Resolve(robot, queues: true, []);
            robot.Refusal = new Refusal(robot.Wish, Hindrance.Closed, $"the zone '{zone.Name}' is closed", []) { Zone = zone.Name };
            return false;
        }
        if (Resolve(robot, queues: false, []))
            return true;
        var isOnLanes = double.IsFinite(bench.Finder.LowerBound(robot));
        if (!isOnLanes && WallsForbid(robot) is { } fault)
        {
            Refuse(robot, robot.HasGoal ? Hindrance.Rejected : Hindrance.Blocked, fault, []);
            return false;
        }
        var obstacles = Obstacles.Of(robot, bench.Finder, bench.Traffic);
        List<Traveller> loose = bench.Uses(LiveTechniques.ConflictTree) ? [.. obstacles.Crossing.Take(MostLoose)] : [];
        if (loose.Count > 0 && Resolve(robot, queues: false, loose))
            return true;
        if (robot.HasGoal && isOnLanes)
            Resolve(robot, queues: true, []);
        Refuse(robot, Hindrance.Blocked, "the way is blocked", obstacles.Standing);
        return (!isOnLanes || ShouldMerge(robot, obstacles.Standing)) && Merge(robot, obstacles.Standing);
    }

    private string? WallsForbid(Traveller robot)
    {
        bench.Effort.Spend(robot.Lanes.Count * Effort.Lane);
        return Obstruction.OnTheWay(robot.Name, robot.Route[robot.Fork].Pose, robot.Place, robot.Terrain);
    }

    private bool ShouldMerge(Traveller robot, List<Traveller> blockers)
    {
        if (blockers.Append(robot).All(each => HasStood(each) || each.Condition.IsHeld) || robot.Failures >= 6)
            return true;

        // A robot that is about to leave its place will clear the way unasked.
        if (blockers.Exists(other => other.IsServed && other.StaysBriefly && !other.IsQueueing))
            return false;
        var bound = options.MergeBound.Conflicts ?? AutoMergeBound;
        return blockers.Exists(other => robot.Conflicts.GetValueOrDefault(other) > bound);
    }

    private static bool HasStood(Traveller robot) => robot.Condition.StandingFor >= SecondsToDeadlock;

    private bool Merge(Traveller robot, List<Traveller> blockers)
    {
        if (robot.Condition.IsHeld)
            return false;
        if (!robot.HasGoal && !bench.IsUniform && !MayForceReturn(robot))
            return false;
        var slice = FirstSlice * Math.Pow(2, Math.Min(robot.Failures, 20));
        var limited = options with { TimeLimit = slice < options.TimeLimit ? slice : options.TimeLimit };
        var isMerged = MergeEquals(robot, blockers, limited) || (!bench.IsUniform && ClearWay(robot, limited));
        robot.ForcedReturns += isMerged && !robot.HasGoal ? 1 : 0;
        return isMerged;
    }

    /// <summary>Two robots that cannot both be at their places, for a zone's capacity or their shapes, must not oust each other for ever.</summary>
    private bool MayForceReturn(Traveller robot)
    {
        var newestGoal = bench.Fleet.Max(other => other.Wish.Number);
        robot.ForcedReturns = robot.NewestGoalSeen == newestGoal ? robot.ForcedReturns : 0;
        robot.NewestGoalSeen = newestGoal;
        return robot.ForcedReturns < MostForcedReturns && robot.Terrain.Rules.ZonesOn(new Segment(robot.Place.Position)).All(zone => zone.Capacity is null);
    }

    private bool ClearWay(Traveller robot, SearchOptions limited)
    {
        var routes = bench.Clearing.Plan(robot, (long)(limited.TimeLimit.TotalMilliseconds * 4 * Effort.Millisecond));
        robot.Refusal = routes is null ? robot.Refusal : null;
        return bench.Commit(routes);
    }

    /// <summary>Plans a robot together with the discs of its own type that are near.</summary>
    private bool MergeEquals(Traveller robot, List<Traveller> blockers, SearchOptions limited)
    {
        if (robot.Model.HasShape || blockers.Exists(other => other.Lanes != robot.Lanes))
            return false;
        List<Point> centres = [robot.Route.End, robot.Place.Position, .. blockers.Select(other => other.Route.End)];
        List<Traveller> members = [];
        JointOutcome? outcome = null;
        foreach (var range in MemberRanges.Take(2 + robot.Failures))
        {
            var reach = (range * robot.Lanes.Roadmap.Pitch) + robot.Lanes.Floor.Separation;
            var near = bench.Fleet.Where(other =>
                other != robot && other.Lanes == robot.Lanes && !other.Condition.IsHeld
                && centres.Exists(centre => centre.DistanceTo(other.Route.End) < reach));
            List<Traveller> wider = [robot, .. near];
            if (wider.Count == members.Count)
                continue;
            members = wider;
            outcome = Plan(members, limited);
            if (bench.Commit(outcome.Routes))
            {
                robot.Refusal = null;
                return true;
            }
        }
        var isWholeFleet = members.Count == bench.Fleet.Count && members.TrueForAll(HasStood);
        if (robot.HasGoal && outcome is { IsProven: true } && isWholeFleet)
            Refuse(robot, Hindrance.Rejected, outcome.Reason, []);
        return false;
    }

    private JointOutcome Plan(List<Traveller> members, SearchOptions limited)
    {
        if (members.Skip(1).Any(JointSearch.WantsPlace))
        {
            var forAll = bench.Joint.Plan(members, bench.Everybody, servesAll: true, limited, cancellation);
            if (forAll.Routes is not null)
                return forAll;
        }
        return bench.Joint.Plan(members, bench.Everybody, servesAll: false, limited, cancellation);
    }

    private static void Refuse(Traveller robot, Hindrance hindrance, string reason, List<Traveller> blockers) =>
        robot.Refusal = new Refusal(robot.Wish, hindrance, reason, [.. blockers.Select(other => other.Name).Distinct()]);
}
