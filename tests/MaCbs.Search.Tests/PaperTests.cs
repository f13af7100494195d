namespace MaCbs.Search.Tests;

public class PaperTests
{
    private static readonly SearchOptions Paper = Puzzle.Exact with { Improvements = false };

    // Figure 1(i): starts 0 and 1, three ways each to the bottleneck 8, and goals 9 and 10 behind it.
    private static readonly Puzzle Bottleneck = Puzzle.Of(
        11,
        [(0, 2), (0, 3), (0, 4), (1, 5), (1, 6), (1, 7), (2, 8), (3, 8), (4, 8), (5, 8), (6, 8), (7, 8), (8, 9), (8, 10)],
        (0, 9), (1, 10));

    // Figure 1(iii): every pair of shortest paths meets in the four middle cells.
    private static readonly Puzzle Crossing = Puzzle.Parse("""
        .B..
        A...
        ...a
        ..b.
        """);

    public static TheoryData<MetaAgentSolver> CoupledSolvers => [MetaAgentSolver.AStar, MetaAgentSolver.AStarOd, MetaAgentSolver.Epea];

    [Fact]
    public void Cbs_solves_the_bottleneck_of_figure_1_with_one_split()
    {
        var result = Bottleneck.Solve(Paper with { MergeBound = MergeBound.Never });

        Assert.Equal((7, 2, 0), (result.SumOfCosts, result.Statistics.NodesExpanded, result.Statistics.Merges));
    }

    [Theory, MemberData(nameof(CoupledSolvers))]
    public void Independence_detection_solves_the_bottleneck_with_one_merge(MetaAgentSolver solver)
    {
        var result = Bottleneck.Solve(Paper with { MergeBound = MergeBound.After(0), Solver = solver });

        Assert.Equal((7, 1, 2), (result.SumOfCosts, result.Statistics.Merges, result.Statistics.LargestMetaAgent));
    }

    [Fact]
    public void Merging_solves_the_crossing_of_figure_1_in_fewer_nodes_than_cbs()
    {
        var merged = Crossing.Solve(Paper with { MergeBound = MergeBound.After(0) });
        var split = Crossing.Solve(Paper with { MergeBound = MergeBound.Never });

        Assert.Equal((9, 9), (merged.SumOfCosts, split.SumOfCosts));
        Assert.True(merged.Statistics.NodesExpanded < split.Statistics.NodesExpanded);
    }

    [Fact]
    public void Agents_merge_only_once_their_conflicts_exceed_the_bound()
    {
        Assert.Equal(0, Bottleneck.Solve(Paper with { MergeBound = MergeBound.After(1) }).Statistics.Merges);
        Assert.NotEqual(0, Crossing.Solve(Paper with { MergeBound = MergeBound.After(1) }).Statistics.Merges);
    }

    [Theory, MemberData(nameof(CoupledSolvers))]
    public void Each_coupled_solver_proves_that_agents_cannot_swap_ends_of_a_bare_corridor(MetaAgentSolver solver)
    {
        var result = Puzzle.Parse("A...B").WithGoalsSwapped().Solve(Paper with { MergeBound = MergeBound.After(1), Solver = solver });

        Assert.Equal(SearchStatus.Unsolvable, result.Status);
    }

    [Theory, MemberData(nameof(CoupledSolvers))]
    public void An_agent_that_leaves_its_goal_pays_for_having_waited_there(MetaAgentSolver solver)
    {
        var puzzle = Puzzle.Parse("""
            A...Ba
            @@@@.@
            """);

        Assert.Equal(5 + 5, puzzle.Solve(Paper with { MergeBound = MergeBound.After(0), Solver = solver }).SumOfCosts);
    }
}
