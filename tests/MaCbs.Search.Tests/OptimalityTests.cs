using System.Collections.Concurrent;

namespace MaCbs.Search.Tests;

public class OptimalityTests
{
    private const int Seeds = 48;
    private static readonly ConcurrentDictionary<(int, bool), int?> Optima = new();

    public static TheoryData<int, MetaAgentSolver, bool> Settings
    {
        get
        {
            var settings = new TheoryData<int, MetaAgentSolver, bool>();
            foreach (var improvements in (bool[])[false, true])
            {
                settings.Add(int.MaxValue, MetaAgentSolver.Auto, improvements);
                foreach (var bound in (int[])[0, 1, 5, 10, 100, 500])
                {
                    foreach (var solver in Enum.GetValues<MetaAgentSolver>())
                        settings.Add(bound, solver, improvements);
                }
            }
            return settings;
        }
    }

    [Theory, MemberData(nameof(Settings))]
    public void Every_bound_and_solver_agrees_with_exhaustive_search(int bound, MetaAgentSolver solver, bool improvements)
    {
        var options = Puzzle.Exact with { MergeBound = MergeBound.After(bound), Solver = solver, Improvements = improvements };

        var results = Enumerable.Range(0, Seeds).Select(seed => SolveAndCompare(seed, SteppingClock.Limit(options, bound == 500 ? 200 : 60))).ToList();

        Assert.InRange(results.Count(result => result.Status == SearchStatus.Optimal), Seeds / 2, Seeds);
        Assert.Equal(bound != int.MaxValue, results.Any(result => result.Statistics.Merges > 0));
    }

    [Fact]
    public void The_default_settings_settle_every_small_case()
    {
        var statuses = Enumerable.Range(0, 400).Select(seed => SolveAndCompare(seed, Puzzle.Exact).Status).ToHashSet();

        Assert.Equal([SearchStatus.Optimal, SearchStatus.Unsolvable], statuses.Order());
    }

    [Fact]
    public void The_default_settings_merge_soon_on_a_packed_floor()
    {
        var results = Enumerable.Range(0, 40).Select(seed =>
            Puzzle.RandomGraph(new Random(seed), 9, 1, 4).Solve(SteppingClock.Limit(Puzzle.Exact, 1500)));

        Assert.DoesNotContain(results, result => result.Status == SearchStatus.Timeout);
    }

    [Fact]
    public void A_full_ring_turns_only_where_rotations_are_allowed()
    {
        var ring = Puzzle.Of(4, [(0, 1), (1, 2), (2, 3), (3, 0)], (0, 1), (1, 2), (2, 3), (3, 0));

        Assert.Equal(4, ring.Solve().SumOfCosts);
        Assert.Equal(SearchStatus.Unsolvable, ring.Solve(Puzzle.Exact with { AllowRotations = false }).Status);
    }

    [Fact]
    public void Two_agents_swap_ends_of_a_corridor_by_using_its_alcove()
    {
        var puzzle = Puzzle.Parse("""
            A...B
            @@.@@
            """).WithGoalsSwapped();

        Assert.Equal(11, puzzle.Solve().SumOfCosts);
    }

    private static SearchResult SolveAndCompare(int seed, SearchOptions options)
    {
        var (puzzle, allowRotations) = (Puzzle.Small(seed), seed % 4 < 2);
        var optimum = Optima.GetOrAdd((seed, allowRotations), _ => Exhaustive.SumOfCosts(puzzle, allowRotations));

        var result = puzzle.Solve(options with { AllowRotations = allowRotations });

        Assert.False(result.LowerBound > optimum, $"seed {seed}: lower bound {result.LowerBound} is above {optimum}");
        if (result.Status != SearchStatus.Timeout)
            Assert.Equal((seed, optimum), (seed, result.IsSolved ? (int?)result.SumOfCosts : null));
        return result;
    }
}
