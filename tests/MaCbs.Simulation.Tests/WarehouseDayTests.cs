using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.LowLevel;
using MaCbs.Formats.Missions;
using MaCbs.Search;

namespace MaCbs.Simulation.Tests;

/// <summary>Ordinary things that a warehouse does with shared places.</summary>
public class WarehouseDayTests
{
    private const string Hall = """
        ....................
        ....................
        ....................
        ....................
        ....................
        """;

    private static readonly Pose Station = new(1, 2.5, Math.PI);

    private readonly List<(string Robot, double Time)> visits = [];
    private FleetPlanner planner = Floors.Planner(Hall);

    [Theory]
    [InlineData(false, "far", "near")]
    [InlineData(true, "near", "far")]
    public void The_queue_order_decides_who_has_a_station_first(bool byArrival, string first, string second)
    {
        MissionRobot[] robots = [Visitor("far", 19, 0.5), Visitor("near", 4, 4.5)];

        Run(robots, order: byArrival ? QueueOrder.Arrival : QueueOrder.Request);

        Assert.Equal([first, second], visits.Select(visit => visit.Robot));
    }

    [Fact]
    public void A_robot_drives_up_to_a_taken_station_and_says_who_has_it()
    {
        MissionRobot[] robots = [Visitor("first", 2, 2.5), Visitor("second", 15, 2.5)];
        RobotReport waiting = null;

        Run(robots, [new StallEvent(0, "first", 4)], fleet =>
            waiting = fleet.Time < 4 ? fleet.Reports.Last() : waiting);

        Assert.Equal(RobotState.Pending, waiting.State);
        Assert.Equal("goal (1.00, 2.50) is taken by first; waiting for first", waiting.Reason);
        Assert.InRange(waiting.Pose.Value.X, 13, 14);
    }

    [Fact]
    public void A_broken_robot_far_away_loses_its_turn()
    {
        MissionRobot[] robots = [Visitor("broken", 19, 0.5), Visitor("near", 4, 4.5)];

        Run(robots, [new StallEvent(1, "broken", 300)]);

        Assert.Equal("near", visits[0].Robot);
        Assert.InRange(visits[0].Time, 0, 25);
    }

    [Fact]
    public void A_whole_shift_is_called_to_one_station_at_once()
    {
        var robots = Enumerable.Range(0, 20).Select(index => Visitor($"r{index}", 10 + (2 * (index / 4)), 1 + (index % 4)));

        Run([.. robots], order: QueueOrder.Arrival);

        Assert.Equal(20, visits.Count);
        Assert.InRange(visits[^1].Time - visits[0].Time, 0, 19 * 9);
    }

    [Fact]
    public void Robots_in_a_ring_take_each_others_bays_again_and_again()
    {
        planner = Floors.Planner(".#.#.#.\n.......\n.......");
        Pose[] bays = [.. Enumerable.Range(0, 4).Select(index => new Pose(0.5 + (2 * index), 2.5, Math.PI / 2))];
        var robots = bays.Select((bay, index) =>
            new MissionRobot($"r{index}", bay, bays[(index + 1) % 4], [bays[(index + 2) % 4], bays[(index + 3) % 4], bay]));

        Assert.Equal(16, Run([.. robots]).Script.GoalsReached);
    }

    [Fact]
    public void The_innermost_robot_of_a_full_lane_is_fetched_and_the_others_return()
    {
        planner = Floors.Planner("....####\n........\n....####");
        MissionRobot Parked(string name, double x) => new(name, new Pose(x, 1.5), new Pose(x, 1.5), []);
        MissionRobot[] robots = [Parked("outer", 5), Parked("middle", 6.2), new("inner", new Pose(7.4, 1.5), new Pose(0.5, 0.5), [])];

        var run = Run(robots);

        Assert.Equal([5, 6.2, 0.5], run.Fleet.Poses.Select(pose => Math.Round(pose.X, 1)));
    }

    [Fact]
    public void A_convoy_follows_without_stopping()
    {
        planner = Floors.Planner("....................");
        var robots = Enumerable.Range(0, 4).Select(index =>
            new MissionRobot($"r{index}", new Pose(5 - (1.5 * index), 0.5), new Pose(19.5 - (1.5 * index), 0.5), []));

        var run = Run([.. robots]);

        Assert.InRange(run.Fleet.Time, 29, 35);
    }

    [Fact]
    public void A_goal_that_changes_every_second_is_reached_once_it_stays()
    {
        MissionRobot[] robots = [Visitor("fickle", 10, 2.5), Visitor("other", 12, 2.5)];
        var changes = Enumerable.Range(1, 30).Select(second => new GoalEvent(second, "fickle", second % 2 == 0 ? Station : new Pose(19, 1)));

        Run(robots, [.. changes]);

        Assert.Equal(["fickle", "other"], visits.Select(visit => visit.Robot).Order());
    }

    [Fact]
    public void A_robot_just_inside_a_keep_out_zone_drives_out_and_one_deep_inside_is_told_why_not()
    {
        var zone = Floors.Map(string.Join('\n', Enumerable.Repeat("#####...............", 5)));
        planner = new FleetPlanner(Floors.Map(Hall), new FleetOptions(), zone);
        MissionRobot[] robots = [new("edge", new Pose(4.8, 1), new Pose(9, 1), []), new("deep", new Pose(1, 4), new Pose(9, 4), [])];

        var run = Run(robots, goalsLeft: 1);

        Assert.Equal([RobotState.Arrived, RobotState.Rejected], run.Fleet.Reports.Select(report => report.State));
    }

    [Fact]
    public void Robots_that_the_walls_keep_from_passing_are_told_so_and_the_others_go_on()
    {
        planner = Floors.Planner("......\n######\n......");
        MissionRobot[] robots =
        [
            new("west", new Pose(0.5, 0.5), new Pose(5.5, 0.5), []),
            new("east", new Pose(5.5, 0.5), new Pose(0.5, 0.5), []),
            new("free", new Pose(0.5, 2.5), new Pose(5.5, 2.5), []),
        ];

        var run = Run(robots, goalsLeft: 2);

        Assert.Equal([RobotState.Rejected, RobotState.Rejected, RobotState.Arrived], run.Fleet.Reports.Select(report => report.State));
    }

    private static MissionRobot Visitor(string name, double x, double y) => new(name, new Pose(x, y, Math.PI), Station, [new Pose(x, y)]);

    private FleetRun Run(
        MissionRobot[] robots,
        MissionEvent[] events = null,
        Action<InProcessFleet> onFrame = null,
        QueueOrder order = QueueOrder.Request,
        int goalsLeft = 0)
    {
        var mission = new Mission(robots, events ?? []);
        var search = new SearchOptions();
        var fleet = new InProcessFleet(mission, planner, search) { QueueOrder = order };
        var run = new FleetRun(mission, fleet, ContactWatch.Of(mission, planner), search.TimeLimit);
        run.Run(Look, CancellationToken.None);
        Assert.Equal((goalsLeft, 0), (run.Script.GoalsTotal - run.Script.GoalsReached, run.Watch.Contacts));
        return run;

        void Look()
        {
            Assert.True(fleet.Time < 1000);
            onFrame?.Invoke(fleet);
            foreach (var (robot, pose) in robots.Zip(fleet.Poses))
            {
                if (pose.Position.DistanceTo(Station.Position) < 0.05 && !visits.Exists(visit => visit.Robot == robot.Name))
                    visits.Add((robot.Name, fleet.Time));
            }
        }
    }
}
