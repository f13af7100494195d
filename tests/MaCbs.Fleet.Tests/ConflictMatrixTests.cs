using MaCbs.Fleet.LowLevel;
using MaCbs.Fleet.MetaAgents;

namespace MaCbs.Fleet.Tests;

public class ConflictMatrixTests
{
    private readonly ConflictMatrix matrix = new();
    private readonly List<PlannedRobot> robots = Crowd.Loaded(0).Fleet;

    [Theory]
    [InlineData(0, new[] { 0, 1, 2, 3 })]
    [InlineData(1, new[] { 0, 1, 2 })]
    [InlineData(2, new[] { 0, 1 })]
    [InlineData(3, new[] { 0 })]
    public void A_robot_merges_once_its_conflicts_with_all_the_members_pass_the_bound(int bound, int[] members)
    {
        Count((0, 1), (1, 0), (0, 1), (0, 2), (1, 2), (2, 3));

        Assert.Equal(members, Merged(0, bound).Order());
    }

    [Fact]
    public void A_robot_that_is_held_is_not_merged()
    {
        Count((0, 1), (0, 2));
        robots[1].Condition = robots[1].Condition with { IsHeld = true };

        Assert.Equal([0, 2], Merged(0, 0));
    }

    [Fact]
    public void A_robot_that_is_forgotten_leaves_no_count_on_either_side()
    {
        Count((0, 1), (0, 2));

        matrix.Forget(robots[1]);

        Assert.Equal([0, 2], Merged(0, 0));
        Assert.Equal([1], Merged(1, 0));
    }

    private void Count(params (int First, int Second)[] conflicts) =>
        Array.ForEach(conflicts, conflict => matrix.Count(robots[conflict.First], robots[conflict.Second]));

    private List<int> Merged(int lead, int bound) => matrix.Merge([robots[lead]], bound).ConvertAll(robots.IndexOf);
}
