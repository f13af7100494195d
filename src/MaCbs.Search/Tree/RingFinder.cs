using MaCbs.Search.Constraints;

namespace MaCbs.Search.Tree;

/// <summary>Finds a closed ring of agents that all move at once, in routes that have no other conflict.</summary>
internal sealed class RingFinder(WorkMeter meter)
{
    private readonly Dictionary<int, Route> leaving = [];
    private readonly List<Route> chain = [];

    /// <summary>The split of the first ring, in which each of its n agents in turn gives up its move; or null.</summary>
    public Split? Find(IReadOnlyList<Route> routes)
    {
        var makespan = routes.Count < 3 ? 0 : routes.Max(route => route.Cost);
        for (var time = 1; time <= makespan; time++)
        {
            meter.Spend(1 + (routes.Count / 2));
            foreach (var route in routes)
            {
                if (route.At(time) != route.At(time - 1))
                    leaving[route.At(time - 1)] = route;
            }
            foreach (var route in routes)
            {
                if (FollowChain(route.At(time - 1), time))
                    return SplitChain(time);
            }
        }
        return null;
    }

    private bool FollowChain(int first, int time)
    {
        chain.Clear();
        var vertex = first;
        for (; leaving.Remove(vertex, out var route); vertex = route.At(time))
            chain.Add(route);
        return chain.Count > 0 && vertex == first;
    }

    private Split SplitChain(int time)
    {
        leaving.Clear();
        return new Split(time, [.. chain.Select(route =>
            new Branch(route.Agent, [Constraint.NotAlong(route.At(time - 1), route.At(time), time)], ConstraintSet.NoOpponent))]);
    }
}
