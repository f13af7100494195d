using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Formats.Missions;
using MaCbs.Search;

namespace MaCbs.Simulation.Tests;

public class FleetRunTests
{
    private static readonly FleetPlanner TwoRooms = Floors.Planner(Floors.TwoRooms);
    private static readonly MissionRobot East = new("east", new Pose(1, 2.5), new Pose(8, 2.5, 1), []);
    private static readonly MissionRobot West = new("west", new Pose(8, 2.5), new Pose(1, 2.5, -2), []);

    [Fact]
    public void Two_robots_swap_rooms_through_one_door()
    {
        var run = Run(new Mission([East, West], []));

        Assert.Equal((2, 2, 0), (run.Script.GoalsReached, run.Script.GoalsTotal, run.Watch.Contacts));
        Assert.All(run.Fleet.Reports, report => Assert.Equal(RobotState.Arrived, report.State));
    }

    [Fact]
    public void A_robot_waits_for_one_that_stalls_in_the_door()
    {
        var waited = false;

        var run = Run(
            new Mission([East, West], [new StallEvent(7, "east", 40), new StallEvent(7, "west", 10)]),
            fleet => waited |= fleet.Reports.Any(report => report is { Robot: "west", State: RobotState.Waiting, WaitingFor: ["east"] }));

        Assert.True(run.Succeeded);
        Assert.True(waited);
    }

    [Fact]
    public void A_run_with_a_goal_in_a_wall_ends_and_says_so()
    {
        var run = Run(new Mission([East with { Goal = new Pose(4.5, 0.5) }, West with { Goal = new Pose(2, 1) }], []));

        Assert.Equal((1, 2), (run.Script.GoalsReached, run.Script.GoalsTotal));
        Assert.Contains(run.Fleet.Reports, report => report is { Robot: "east", State: RobotState.Rejected, Reason.Length: > 0 });
    }

    [Theory]
    [InlineData(1), InlineData(2), InlineData(3), InlineData(4), InlineData(5), InlineData(6)]
    public void Fleets_with_random_goals_and_stalls_reach_every_goal_and_keep_their_margin(int seed)
    {
        var random = new Random(seed);
        Pose[] spots = [.. from x in (double[])[0.6, 2, 3.3, 5.7, 7, 8.4] from y in (double[])[0.6, 1.6, 3.4, 4.4] select new Pose(x, y, random.Next(-3, 4))];
        random.Shuffle(spots);
        MissionRobot[] robots = [.. Enumerable.Range(0, 4).Select(index => new MissionRobot($"r{index}", spots[index], spots[4 + index], [spots[8 + index]]))];
        MissionEvent[] events = [new StallEvent(random.Next(2, 8), "r0", 9), new GoalEvent(9, "r1", spots[12]), new StallEvent(random.Next(10, 20), "r2", 5)];

        var run = Run(new Mission(robots, events));

        Assert.True(run.Succeeded, $"{run.Script.GoalsReached} of {run.Script.GoalsTotal} goals, {run.Watch.Contacts} contacts");
        Assert.True(run.Watch.ClosestApproach >= 0.54);
    }

    [Fact]
    public void The_watch_counts_each_touch_of_a_robot_or_a_wall_once()
    {
        var watch = new ContactWatch([TwoRooms.Terrains.Default.Type, TwoRooms.Terrains.Default.Type], TwoRooms);

        watch.Look([new Pose(1, 1), new Pose(1.4, 1)]);
        watch.Look([new Pose(1, 1), new Pose(1.3, 1)]);
        watch.Look([new Pose(1, 1), new Pose(3.8, 1)]);

        Assert.Equal(2, watch.Contacts);
        Assert.Equal(0.3, watch.ClosestApproach.Value, 9);
    }

    private static FleetRun Run(Mission mission, Action<ISimulatedFleet> onFrame = null)
    {
        var search = new SearchOptions { TimeLimit = TimeSpan.FromSeconds(20) };
        var fleet = new InProcessFleet(mission, TwoRooms, search);
        var run = new FleetRun(mission, fleet, ContactWatch.Of(mission, TwoRooms), search.TimeLimit);
        run.Run(() => onFrame?.Invoke(fleet), CancellationToken.None);
        return run;
    }
}
