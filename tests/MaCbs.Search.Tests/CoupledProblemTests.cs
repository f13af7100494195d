using MaCbs.Search.Coupled;

namespace MaCbs.Search.Tests;

/// <summary>
/// The solvers of <see cref="CoupledProblem"/> against a plain search, on directed graphs of each member's own.
/// </summary>
public class CoupledProblemTests
{
    private const int Vertices = 5;

    public static TheoryData<MetaAgentSolver> Solvers => [.. Enum.GetValues<MetaAgentSolver>()];

    [Theory, MemberData(nameof(Solvers))]
    public void A_solver_finds_the_least_sum_of_costs_or_nothing_where_there_is_no_solution(MetaAgentSolver solver)
    {
        var delayed = 0;
        var hopeless = 0;
        for (var seed = 0; seed < 300; seed++)
        {
            var knot = new Knot(new Random(seed));
            var least = knot.LeastSumOfCosts();
            MemberGraph[] members = [.. knot.Arcs.Zip(knot.Goals, (arcs, goal) => new MemberGraph(arcs, [goal]))];

            var paths = new CoupledProblem(members, knot.Collide, least is null ? 5_000 : 50_000_000).Solve(solver);

            Assert.Equal((seed, least), (seed, paths is null ? null : knot.SumOfCosts(paths)));
            hopeless += least is null ? 1 : 0;
            delayed += least is { } cost && cost > members.Sum(member => member.Distance(0)) ? 1 : 0;
        }

        Assert.True(delayed >= 20 && hopeless >= 5, $"{delayed} delayed, {hopeless} hopeless");
    }

    /// <summary>Each member numbers the same few places in its own way. Two may not end on one, or swap.</summary>
    private sealed class Knot
    {
        private readonly List<(int From, int To)> places = [];

        public Knot(Random random)
        {
            var members = Enumerable.Range(0, 2 + random.Next(2)).ToArray();
            Arcs = Array.ConvertAll(members, member =>
                Enumerable.Range(0, Vertices).Select(from => Leaving(member, from)).ToArray());
            int[] ends = [.. Enumerable.Range(0, Vertices).OrderBy(_ => random.Next())];
            Goals = Array.ConvertAll(members, member => (ends[member] + Vertices - member) % Vertices);

            Arc[] Leaving(int member, int from)
            {
                var ends = Enumerable.Range(0, Vertices).Where(to => to != from && random.Next(5) < 2);
                return [.. ends.Prepend(from).Select(to => NewArc(member, from, to))];
            }
        }

        public Arc[][][] Arcs { get; }

        public int[] Goals { get; }

        public bool Collide(int first, int second) =>
            places[first].To == places[second].To || places[first] == (places[second].To, places[second].From);

        /// <summary>Fails unless the paths are a solution.</summary>
        public int? SumOfCosts(Arc[][] paths)
        {
            var at = new int[paths.Length];
            var costs = new int[paths.Length];
            for (var time = 0; time <= paths.Max(path => path.Length); time++)
            {
                Arc[] step =
                    [.. paths.Select((path, member) => time < path.Length ? path[time] : Arcs[member][at[member]][0])];
                Assert.True(IsAllowed(step));
                foreach (var (member, arc) in step.Index())
                {
                    Assert.Contains(arc, Arcs[member][at[member]]);
                    costs[member] = arc.To == at[member] ? costs[member] : time + 1;
                    at[member] = arc.To;
                }
            }
            Assert.Equal(Goals, at);
            return costs.Sum();
        }

        /// <summary>Dijkstra's search over where the members are, and which of them have stopped for good.</summary>
        public int? LeastSumOfCosts()
        {
            var open = new PriorityQueue<(int[] At, int Stopped), int>([((new int[Goals.Length], 0), 0)]);
            HashSet<string> seen = [];
            while (open.TryDequeue(out var state, out var cost))
            {
                var (at, stopped) = state;
                var isNew = seen.Add($"{string.Concat(at)} {stopped}");
                if (!isNew)
                    continue;
                var moving = Goals.Length - int.PopCount(stopped);
                if (moving == 0)
                    return cost;
                IEnumerable<Arc[]> steps = [[]];
                foreach (var (member, vertex) in at.Index())
                {
                    if (vertex == Goals[member])
                        open.Enqueue((at, stopped | (1 << member)), cost);
                    var arcs = (stopped & (1 << member)) == 0 ? Arcs[member][vertex] : Arcs[member][vertex][..1];
                    steps = steps.SelectMany(_ => arcs, (step, arc) => (Arc[])[.. step, arc]);
                }
                foreach (var step in steps.Where(IsAllowed))
                    open.Enqueue(([.. step.Select(arc => arc.To)], stopped), cost + moving);
            }
            return null;
        }

        private bool IsAllowed(Arc[] step) =>
            !step.Any(mine => step.Any(theirs => mine != theirs && Collide(mine.Action, theirs.Action)));

        private Arc NewArc(int member, int from, int to)
        {
            places.Add(((from + member) % Vertices, (to + member) % Vertices));
            return new Arc(places.Count - 1, to);
        }
    }
}
