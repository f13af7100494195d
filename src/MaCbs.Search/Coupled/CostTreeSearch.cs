namespace MaCbs.Search.Coupled;

/// <summary>
/// Increasing cost tree search (Sharon et al. 2013). It tries the members' costs in the order of their sum, and searches
/// the product of the paths that have those costs.
/// </summary>
internal sealed class CostTreeSearch(CoupledProblem problem)
{
    private readonly MemberGraph[] members = problem.Members;
    private readonly int[] costs = new int[problem.Members.Length];
    private readonly HashSet<ulong> seen = [];
    private readonly List<Arc[]> steps = [];

    public Arc[][]? Run()
    {
        steps.Add([.. members.Select(member => member.WaitAt(0))]);
        for (var extra = 0; !problem.IsSpent; extra++)
        {
            if (TryCosts(0, extra))
                return [.. members.Select((_, member) => steps.Skip(1).Select(step => step[member]).ToArray())];
        }
        return null;
    }

    /// <summary>Shares out some extra time steps among the members from one on, in every way.</summary>
    private bool TryCosts(int member, int extra)
    {
        if (member == members.Length)
        {
            seen.Clear();
            return TryRest();
        }
        for (var share = member == members.Length - 1 ? extra : 0; share <= extra && !problem.IsSpent; share++)
        {
            costs[member] = members[member].Distance(0) + share;
            if (TryCosts(member + 1, extra - share))
                return true;
        }
        return false;
    }

    /// <summary>Whether the time steps so far can be completed within the costs.</summary>
    private bool TryRest()
    {
        problem.CountState();
        var time = steps.Count - 1;
        if (time == costs.Max())
            return true;
        var isNew = seen.Add(CoupledProblem.KeyOf(steps[^1], (ulong)time));
        if (!isNew)
            return false;
        steps.Add(new Arc[members.Length]);
        if (TryMember(0, time))
            return true;
        steps.RemoveAt(time + 1);
        return false;
    }

    private bool TryMember(int member, int time)
    {
        if (member == members.Length)
            return TryRest();
        var graph = members[member];
        var vertex = steps[time][member].To;
        var left = costs[member] - time;
        foreach (var arc in left > 0 ? graph.From(vertex) : [graph.WaitAt(vertex)])
        {
            var isInTime = graph.Distance(arc.To) < Math.Max(1, left);
            if (problem.IsSpent || !isInTime || problem.CollidesWithAny(arc, steps[time + 1].AsSpan(0, member)))
                continue;
            steps[time + 1][member] = arc;
            if (TryMember(member + 1, time))
                return true;
        }
        return false;
    }
}
