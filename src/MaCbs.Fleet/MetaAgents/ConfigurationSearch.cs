using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.LowLevel;
using MaCbs.Search;

namespace MaCbs.Fleet.MetaAgents;

/// <summary>
/// The complete search of a meta-agent. As in LaCAM (Okumura 2023), a quick rule proposes where to go from a
/// configuration, and every other successor is tried in the end. So it finds a solution wherever the motion graphs have
/// one.
/// </summary>
/// <remarks>
/// One member moves at a time, which loses only rings of robots that all move at once. Robots that are in the members'
/// way are merged in before it gives up. It runs in slices, and goes on where the last one ended.
/// </remarks>
/// <param name="seed">For the proposals after the first of each kind.</param>
/// <param name="mostConfigurations">Bounds its memory. Beyond that it only proposes.</param>
internal sealed class ConfigurationSearch(MetaAgent meta, int seed, int mostConfigurations)
{
    // What a second of driving so far counts beside one that is still to go.
    private const double Thrift = 0.3;

    private readonly Effort effort = meta.Around.Effort;
    private readonly Random random = new(seed);
    private readonly PriorityQueue<Configuration, double> open = new();
    private readonly HashSet<ulong> seen = [];
    private readonly Dictionary<ulong, int> likenesses = [];
    private readonly List<PlannedRobot> outsiders = [];
    private Configuration latest = Configuration.Start;
    private Configuration? unfinished = Configuration.Start;
    private int membersSearched;
    private int proposals;
    private long leadOfProposals;

    /// <summary>Whether every configuration that can be reached has been seen, and none is a solution.</summary>
    public bool IsExhausted { get; private set; }

    /// <summary>A solution, or null if none has been found by the time that this much work is spent.</summary>
    public Configuration? Run(long limit)
    {
        while (effort.Spent < limit && !IsExhausted)
        {
            var began = effort.Spent;
            var proposes = unfinished is not null || leadOfProposals <= 0 || seen.Count >= mostConfigurations;
            var solution = proposes ? Propose(limit) : ExpandNext();
            if (solution is not null)
                return solution;
            effort.Spend(Effort.State);
            leadOfProposals += (proposes ? 1 : -1) * (effort.Spent - began);
        }
        return null;
    }

    private Configuration? Propose(long limit)
    {
        var start = unfinished ?? (proposals >= 2 && random.Next(2) == 0 ? latest : Configuration.Start);
        var pushing =
            new Pushing(meta, start, proposals < 2 ? null : random, limit) { IsStepwise = proposals % 2 == 1 };
        var hasServedAll = pushing.Run();
        if (hasServedAll && !meta.HasGridlock(pushing.Reached))
            return pushing.Reached;

        // An attempt that only goes round in circles must not keep the rest of the search waiting.
        unfinished = pushing.IsStopped && random.Next(4) > 0 ? pushing.Reached : null;
        proposals += unfinished is null ? 1 : 0;
        return null;
    }

    private Configuration? ExpandNext()
    {
        if (open.Count == 0)
            MergeOutsiders();
        if (meta.Members.Count != membersSearched)
            Restart();
        IsExhausted = open.Count == 0;
        if (IsExhausted)
            return null;
        latest = open.Dequeue();
        if (meta.IsSolvedBy(latest))
            return latest;
        effort.States++;
        foreach (var member in meta.Members)
        {
            foreach (var hop in member.Graph.From(latest.SpotOf(member)))
                Try(member, hop);
        }
        return null;
    }

    private void Try(Member member, Hop hop)
    {
        var blockers = meta.BlockersOf(member, hop, latest);
        if (blockers is [])
        {
            Offer(latest.After(member, hop));
        }
        else if (!blockers.Exists(robot => robot.Condition.IsHeld))
        {
            // Any robot in a full zone could make room, and not only the one that is named.
            var movable = blockers.Concat(hop.Entered.SelectMany(meta.Around.ResidentsOf));
            outsiders.AddRange(movable.Where(robot => !meta.Has(robot) && !robot.Condition.IsHeld).Except(outsiders));
        }
    }

    private void Offer(Configuration configuration)
    {
        effort.Spend(2 * Effort.State);
        var isNew = seen.Add(configuration.Key);
        if (!isNew)
            return;
        var seconds = (Thrift * configuration.Seconds) + meta.Members.Sum(each => configuration.SpotOf(each).ToGo);
        open.Enqueue(configuration, seconds + (meta.IsFine ? CountLike(configuration) : 0));
    }

    /// <summary>
    /// Counts a configuration among those that have each member within about a body of the same point. On a fine
    /// lattice most are alike, so each one before it counts as a second, and the search turns to new orders of robots.
    /// </summary>
    private int CountLike(Configuration configuration)
    {
        var key = 0UL;
        foreach (var member in meta.Members)
        {
            var (x, y) = configuration.SpotOf(member).Arrival.Way.To * (0.5 / member.Robot.Model.Footprint);
            key = Hashing.Mix(key + Hashing.Pack((int)Math.Floor(x), (int)Math.Floor(y)));
        }
        likenesses[key] = likenesses.GetValueOrDefault(key) + 1;
        return likenesses[key];
    }

    private void MergeOutsiders()
    {
        foreach (var robot in outsiders)
            meta.Merge(robot);
        outsiders.Clear();
    }

    private void Restart()
    {
        membersSearched = meta.Members.Count;
        open.Clear();
        seen.Clear();
        likenesses.Clear();
        Offer(Configuration.Start);
    }
}
