using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Missions;
using MaCbs.Search;

namespace MaCbs.Simulation.Tests;

/// <summary>What a running fleet says of its robots and of its planning.</summary>
public class StatusTests
{
    private static readonly Pose West = new(1, 2.5), East = new(8, 2.5);

    private InProcessFleet fleet;

    [Theory]
    [InlineData("r0", "it is paused"), InlineData("", "the fleet is paused")]
    public void A_pause_is_its_own_state_and_hides_no_fault(string who, string reason)
    {
        Start(Floors.TwoRooms, (West, East));
        fleet.Planner.Switch(who, isPaused: true, null);
        RunUntil(() => fleet.Time > 10);
        Assert.Equal((RobotState.Paused, reason), First());

        fleet.SwitchOff("r0", 3);
        RunUntil(() => fleet.Time > 12);
        Assert.Equal((RobotState.Held, $"it has sent no pose for over 1 s; {reason}"), First());

        fleet.Planner.Switch(who, isPaused: false, null);
        RunUntil(() => First().State == RobotState.Arrived);
    }

    [Fact]
    public void A_robot_that_is_alone_is_served_alone_and_optimally()
    {
        Start(Floors.TwoRooms, (West, East));

        RunUntil(() => fleet.IsSettled);

        Assert.Equal(new GoalsServed(1, 0, 0, 0), fleet.GoalsServed);
        Assert.Equal((SearchStatus.Optimal, 0), (fleet.LastSearch.Status, fleet.LastSearch.Statistics.Merges));
    }

    [Fact]
    public void Robots_that_must_share_a_door_are_not_said_to_be_optimal()
    {
        Start(Floors.TwoRooms, (West, East with { Y = 4 }), (East, West with { Y = 1 }));
        List<SearchStatus?> said = [];

        RunUntil(() =>
        {
            said.Add(fleet.LastSearch?.Status);
            return fleet.IsSettled;
        });

        Assert.Contains(SearchStatus.Feasible, said);
        Assert.Equal(2, fleet.GoalsServed.ByStep.Sum(each => each.Goals));
    }

    [Fact]
    public void Robots_that_swap_in_a_dead_end_are_served_as_a_meta_agent_and_counted_once()
    {
        const string DeadEnd = """
            ...#####
            ........
            ...#####
            """;
        Start(DeadEnd, (new(7.5, 1.5), new(5.5, 1.5)), (new(6.5, 1.5), new(6.5, 1.5)), (new(5.5, 1.5), new(7.5, 1.5)));
        var merges = 0;

        RunUntil(() =>
        {
            merges = Math.Max(merges, fleet.LastSearch?.Statistics.Merges ?? 0);
            return fleet.IsSettled;
        });

        Assert.Equal(3, fleet.GoalsServed.ByStep.Sum(each => each.Goals));
        Assert.True(fleet.GoalsServed.OptimalSolver + fleet.GoalsServed.CompleteSearch > 0, $"{fleet.GoalsServed}");
        Assert.InRange(merges, 1, 2);
    }

    private (RobotState State, string Reason) First() =>
        fleet.Reports.Select(each => (each.State, each.Reason)).First();

    private void Start(string floor, params (Pose Start, Pose Goal)[] trips)
    {
        MissionRobot[] robots = [.. trips.Select((trip, index) => new MissionRobot($"r{index}", trip.Start, null, []))];
        fleet = new InProcessFleet(new Mission(robots, []), Floors.Planner(floor), new SearchOptions());
        foreach (var (robot, trip) in robots.Zip(trips))
            fleet.Planner.Coordinator.SetGoal(robot.Name, trip.Goal);
    }

    private void RunUntil(Func<bool> condition)
    {
        while (!condition())
        {
            Assert.True(fleet.Time < 300, string.Join('\n', fleet.Reports));
            fleet.Advance();
        }
    }
}
