using MaCbs.Fleet.Graphs;
using MaCbs.Search;
using MaCbs.Search.Coupled;

namespace MaCbs.Fleet.MetaAgents;

/// <summary>
/// Gives a meta-agent to the optimal solver that the user has chosen. A hop takes one time step, and each member keeps
/// to the spots near its origin and near the way that it would take alone. Robots that are no members stand.
/// </summary>
internal sealed class OptimalSearch(MetaAgent meta)
{
    private const int MostMembers = 8;
    private const int SpotsAside = 40;
    private const int LongestWay = 100;

    // The work that one unit of the solvers' takes.
    private const long WorkPerUnit = 4;

    private readonly Effort effort = meta.Around.Effort;
    private readonly List<(Spot Spot, Hop? Hop)> actions = [];

    /// <summary>Null if it has found no solution by the time that this much work is spent.</summary>
    public Configuration? Run(MetaAgentSolver solver, long limit)
    {
        if (meta.Members.Count > MostMembers)
            return null;
        List<MemberGraph> graphs = [];
        foreach (var member in meta.Members)
        {
            if (SpotsOf(member, limit) is not { } spots)
                return null;
            graphs.Add(GraphOn(member, spots));
        }
        var problem = new CoupledProblem([.. graphs], Collide, (limit - effort.Spent) / WorkPerUnit);
        var paths = problem.Solve(solver);
        effort.Spend(problem.Spent * WorkPerUnit);
        return paths is null ? null : OneAtATime(paths);
    }

    private IEnumerable<Hop> OpenHops(Member member, Spot spot) => member.Graph.From(spot).Where(hop =>
        Array.TrueForAll(meta.Around.Met(hop), meta.Has)
        && Array.TrueForAll(hop.Entered, zone =>
            meta.Around.ResidentsOf(zone).Count(robot => !meta.Has(robot)) < zone.Capacity));

    private List<Spot>? SpotsOf(Member member, long limit)
    {
        if (WayAlone(member, limit) is not { Count: <= LongestWay } spots)
            return null;
        var most = spots.Count + SpotsAside;
        for (var index = 0; index < spots.Count && spots.Count < most; index++)
            spots.AddRange([.. OpenHops(member, spots[index]).Select(hop => hop.To).Except(spots)]);
        return effort.Spent < limit ? spots : null;
    }

    /// <summary>The spots from a member's origin to its goal, if the other members were not there.</summary>
    private List<Spot>? WayAlone(Member member, long limit)
    {
        var open = new PriorityQueue<(Spot Spot, Spot? Before, double Cost), double>([((member.Origin, null, 0), 0)]);
        Dictionary<Spot, Spot?> before = [];
        while (effort.Spent < limit && open.TryDequeue(out var visit, out _))
        {
            var isNew = before.TryAdd(visit.Spot, visit.Before);
            if (!isNew)
                continue;
            if (meta.IsGoal(member, visit.Spot))
                return WayTo(visit.Spot, before);
            foreach (var hop in OpenHops(member, visit.Spot))
            {
                var cost = visit.Cost + hop.Seconds - member.Robot.Model.Lead;
                open.Enqueue((hop.To, visit.Spot, cost), cost + (2 * hop.To.ToGo));
            }
        }
        return null;
    }

    private static List<Spot> WayTo(Spot end, Dictionary<Spot, Spot?> before)
    {
        List<Spot> way = [];
        for (var spot = end; spot is not null; spot = before[spot])
            way.Insert(0, spot);
        return way;
    }

    private MemberGraph GraphOn(Member member, List<Spot> spots)
    {
        var vertices = spots.Index().ToDictionary(each => each.Item, each => each.Index);
        var arcs = new Arc[spots.Count][];
        foreach (var (vertex, spot) in spots.Index())
        {
            List<Arc> leaving = [NewArc(spot, null, vertex)];
            foreach (var hop in OpenHops(member, spot).Where(hop => vertices.ContainsKey(hop.To)))
                leaving.Add(NewArc(spot, hop, vertices[hop.To]));
            arcs[vertex] = [.. leaving];
        }
        return new MemberGraph(arcs, spots.Where(spot => meta.IsGoal(member, spot)).Select(spot => vertices[spot]));
    }

    private Arc NewArc(Spot from, Hop? hop, int to)
    {
        effort.Spend(2 * Effort.State);
        actions.Add((from, hop));
        return new Arc(actions.Count - 1, to);
    }

    /// <summary>A zone with a capacity takes one member at a time here, since the solvers know only pairs.</summary>
    private bool Collide(int first, int second)
    {
        effort.Spend(Effort.Lane);
        return (actions[first], actions[second]) switch
        {
            ((_, { } mine), (_, { } theirs)) => mine.Meets(theirs),
            ((_, { } hop), (var spot, null)) => RunsInto(hop, spot),
            ((var spot, null), (_, { } hop)) => RunsInto(hop, spot),
            _ => false,
        };

        static bool RunsInto(Hop hop, Spot spot) => hop.Meets(spot) || spot.Zones.Any(hop.Entered.Contains);
    }

    /// <summary>The hops of one time step do not meet, so they can be made in any order.</summary>
    private Configuration OneAtATime(Arc[][] paths)
    {
        var configuration = Configuration.Start;
        for (var time = 0; time < paths.Max(path => path.Length); time++)
        {
            foreach (var (member, path) in meta.Members.Zip(paths))
            {
                if (time < path.Length && actions[path[time].Action].Hop is { } hop)
                    configuration = configuration.After(member, hop);
            }
        }
        return configuration;
    }
}
