using MaCbs.Search.Constraints;
using MaCbs.Search.Tree;

namespace MaCbs.Search.Exact;

/// <summary>
/// Finds the knots of agents that a tree spends its time on, and solves each on its own, on as many threads as there are.
/// A knot becomes a meta-agent if it is solved within its budget, and costs more than its pairs had shown.
/// </summary>
internal static class KnotMerger
{
    private const int LargestKnot = 6;

    // A pair belongs to a knot if it conflicts at least this share as often as the worst.
    private const double LeastShare = 0.25;

    /// <summary>The routes of the leader's root with the new meta-agents in them, or null where a knot has no solution.</summary>
    public static Route[]? Merge(Contender leader, long work, Workspace accounts, int threads)
    {
        var routes = leader.Tree.RootRoutes();
        var knots = FindKnots(routes, leader.Policy.ConflictMatrix);
        var outcomes = new (Workspace Workspace, bool HasEnded, Route[]? Routes, int Estimate)[knots.Count];
        Jobs.Run(knots.Count, threads, index => outcomes[index] = Solve(knots[index], routes, work / knots.Count, leader.Workspace));
        foreach (var (workspace, hasEnded, solved, estimate) in outcomes)
        {
            accounts.Meter.Add(workspace.Meter);
            if (hasEnded && solved is null)
                return null;
            if (solved is null || solved.Sum(route => route.Cost) <= estimate)
                continue;
            accounts.NoteMerge(solved.Length);
            foreach (var route in solved)
                routes[route.Agent] = route;
        }
        return routes;
    }

    private static List<int[]> FindKnots(Route[] routes, IReadOnlyDictionary<(int A, int B), int> conflictMatrix)
    {
        var groups = Array.ConvertAll(routes, route => route.Members);
        var least = routes.Length <= LargestKnot ? 0 : LeastShare * conflictMatrix.Values.Max();
        foreach (var ((a, b), _) in conflictMatrix.Where(pair => pair.Value >= least).OrderByDescending(pair => pair.Value))
        {
            if (groups[a] == groups[b] || groups[a].Length + groups[b].Length > LargestKnot)
                continue;
            int[] joined = [.. groups[a].Concat(groups[b]).Order()];
            foreach (var member in joined)
                groups[member] = joined;
        }
        return [.. groups.Distinct().Where(group => group != routes[group[0]].Members)];
    }

    private static (Workspace, bool, Route[]?, int) Solve(int[] knot, Route[] routes, long work, Workspace shared)
    {
        using var budget = shared.Budget.Borrow();
        var workspace = new Workspace(shared.Problem, shared.Options, budget);
        var (own, others) = (new Route[routes.Length], workspace.NewAvoidanceTable());
        foreach (var route in routes.Where(route => !knot.Contains(route.Agent)))
            others.Set(route.Agent, route.Path);
        foreach (var agent in knot)
            own[agent] = routes[agent] with { Constraints = ConstraintSet.None(agent) };

        var (solved, estimate) = ((Route[]?)null, 0);
        var hasEnded = workspace.Meter.TryWithin(work, () =>
        {
            Conflict[] conflicts = [.. knot.SelectMany(a => knot.Where(b => b < a).Select(b => Conflict.Between(own[a], own[b]))).OfType<Conflict>()];
            estimate = knot.Sum(agent => own[agent].Cost) + workspace.Heuristic.Estimate(conflicts, own);
            solved = workspace.MetaAgents.Plan(Array.ConvertAll(knot, agent => own[agent].Constraints), knot, others);
        });
        return (workspace, hasEnded, solved, estimate);
    }
}
