using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;

namespace MaCbs.Fleet.MetaAgents;

/// <summary>
/// Proposes a whole solution by pushing, as in Push and Swap (Luna and Bekris 2011): the robots on a member's way drive
/// clear of it, after those in their own way have. That is quick where there is room, and may fail where there is
/// little.
/// </summary>
/// <param name="random">Varies the ways, so that each attempt is another. Null takes the cheapest.</param>
/// <param name="limit">The work at which it stops.</param>
internal sealed class Pushing(MetaAgent meta, Configuration start, Random? random, long limit)
{
    // The seconds that it is worth to go round a robot, for each hop that meets it, rather than to move it.
    private const double PriceOfMeeting = 3;
    private const double Greed = 1.5;
    private const int MostDeadEnds = 2;
    private const int MostDepth = 200;

    private readonly Effort effort = meta.Around.Effort;
    private readonly List<Member> pushed = [];
    private readonly List<Member> leaving = [];
    private readonly HashSet<(ulong Configuration, int Member, int Depth)> tried = [];

    /// <summary>How far it has come. An attempt that was stopped can be begun again from there.</summary>
    public Configuration Reached { get; private set; } = start;

    /// <summary>
    /// Whether a member's way is cleared one hop at a time, as in PIBT (Okumura et al. 2022). Where there is no room
    /// beside the way, as on a loop, the others then drive on ahead of it.
    /// </summary>
    public bool IsStepwise { get; init; }

    public bool IsStopped => effort.Spent >= limit;

    /// <summary>Whether it has reached a solution.</summary>
    public bool Run()
    {
        while (NextToServe() is { } member)
        {
            var isServed = IsStepwise ? DriveStepwise(member) : Drive(member, spot => meta.IsGoal(member, spot), []);
            if (!isServed)
                return false;
        }
        return true;
    }

    private bool DriveStepwise(Member member)
    {
        if (CheapestWay(member, spot => meta.IsGoal(member, spot), seeksGoal: true, []) is not { } way)
            return false;
        foreach (var hop in way)
        {
            if (!Drive(member, spot => spot == hop.To, []))
                return false;
        }
        return true;
    }

    /// <summary>The lead, and then the others in the reverse of the order in which they made way.</summary>
    private Member? NextToServe() => meta.Members.Take(1).Concat(Enumerable.Reverse(pushed)).Concat(meta.Members)
        .FirstOrDefault(member => !meta.IsGoal(member, Reached.SpotOf(member)));

    /// <summary>Takes a member to a spot that is wanted, and first clears its way.</summary>
    /// <param name="member">The one to drive.</param>
    /// <param name="isWanted">Where it may stop.</param>
    /// <param name="needed">The ways that others wait to drive.</param>
    private bool Drive(Member member, Predicate<Spot> isWanted, List<(Member Owner, Hop Hop)> needed)
    {
        List<PlannedRobot> immovable = [];
        while (immovable.Count <= MostDeadEnds)
        {
            var isNew = tried.Add((Reached.Key, member.Index, leaving.Count + (MostDepth * immovable.Count)));
            if (!isNew || CheapestWay(member, isWanted, needed is [], immovable) is not { } way)
                return false;
            if (NextBlocker(member, way) is not { } blocker)
            {
                way.ForEach(hop => Reached = Reached.After(member, hop));
                return true;
            }
            var before = Reached;
            if (Push(meta.Merge(blocker), [.. needed, .. way.Select(hop => (member, hop))]))
                continue;
            if (IsStopped)
                return false;
            Reached = before;
            immovable.Add(blocker);
        }
        return false;
    }

    private bool Push(Member member, List<(Member Owner, Hop Hop)> needed)
    {
        if (leaving.Count == MostDepth)
            return false;
        leaving.Add(member);
        var isOut = Drive(member, spot => IsClear(member, spot, needed) && meta.MayRest(member, spot), needed);
        leaving.RemoveAt(leaving.Count - 1);
        if (isOut && !pushed.Contains(member))
            pushed.Add(member);
        return isOut;
    }

    private bool IsClear(Member member, Spot spot, List<(Member Owner, Hop Hop)> needed)
    {
        effort.Spend(Effort.Lane * needed.Count);
        foreach (var (owner, hop) in needed)
        {
            if (owner.Index != member.Index && (hop.Meets(spot) || spot.Zones.Any(hop.Entered.Contains)))
                return false;
        }
        return true;
    }

    /// <summary>The last on the way has the fewest before it, wherever a row of robots must move up.</summary>
    private PlannedRobot? NextBlocker(Member member, List<Hop> way)
    {
        List<PlannedRobot> blockers = [];
        foreach (var hop in way)
            blockers.AddRange(meta.BlockersOf(member, hop, Reached));
        if (blockers is [])
            return null;
        return random?.Next(4) == 0 ? blockers[random.Next(blockers.Count)] : blockers[^1];
    }

    /// <summary>A way among the robots as they stand, on which those that can move are priced.</summary>
    private List<Hop>? CheapestWay(
        Member member, Predicate<Spot> isWanted, bool seeksGoal, List<PlannedRobot> immovable)
    {
        var model = member.Robot.Model;
        var open = new PriorityQueue<(Hop? Hop, double Cost), double>([((null, 0), 0)]);
        Dictionary<Spot, Hop?> cameBy = [];
        while (!IsStopped && open.TryDequeue(out var visit, out _))
        {
            var spot = visit.Hop?.To ?? Reached.SpotOf(member);
            var isNew = cameBy.TryAdd(spot, visit.Hop);
            if (!isNew)
                continue;
            effort.States++;
            if (isWanted(spot))
                return WayTo(spot, cameBy);
            var last = visit.Hop?.Steps[^1] ?? spot.Arrival;
            foreach (var hop in member.Graph.From(spot).Where(hop => !cameBy.ContainsKey(hop.To)))
            {
                var pause = model.Pause(last.Heading, last.Gear, hop.Steps[0].FirstHeading, hop.Steps[0].Gear);
                var cost = visit.Cost + ((pause + hop.Seconds + PriceOf(member, hop, immovable)) * Noise());
                if (double.IsFinite(cost))
                    open.Enqueue((hop, cost), cost + (seeksGoal ? Greed * hop.To.ToGo : 0));
            }
        }
        return null;
    }

    private double PriceOf(Member member, Hop hop, List<PlannedRobot> immovable)
    {
        var price = 0.0;
        foreach (var robot in meta.BlockersOf(member, hop, Reached))
        {
            if (robot.Condition.IsHeld || immovable.Contains(robot) || leaving.Exists(other => other.Robot == robot))
                return double.PositiveInfinity;
            price += PriceOfMeeting;
        }
        return price;
    }

    private double Noise() => random is null ? 1 : Math.Pow(4, random.NextDouble());

    private static List<Hop> WayTo(Spot end, Dictionary<Spot, Hop?> cameBy)
    {
        List<Hop> way = [];
        for (var hop = cameBy[end]; hop is not null; hop = cameBy[hop.From])
            way.Add(hop);
        way.Reverse();
        return way;
    }
}
