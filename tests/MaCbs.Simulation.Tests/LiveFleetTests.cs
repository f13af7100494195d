using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Search;

namespace MaCbs.Simulation.Tests;

/// <summary>
/// The fleet's loop and robots, wired by hand so that a test can cut a wire. Every step checks that no two robots
/// touch.
/// </summary>
public sealed class LiveFleetTests : IDisposable
{
    private const string TwoDoors = """
        ....#....
        .........
        ....#....
        ....#....
        .........
        ....#....
        """;

    private readonly Dictionary<string, SimulatedRobot> robots = [];
    private readonly List<RobotOrder> orders = [];
    private readonly HashSet<string> cutOff = [];
    private readonly SimulatedPlanner node;
    private FleetPlanner planner = Floors.Planner(TwoDoors);
    private double clock;
    private int updates;

    public LiveFleetTests()
    {
        var search = new SearchOptions { TimeLimit = TimeSpan.FromSeconds(20), Suboptimality = 1.1 };
        node = new SimulatedPlanner(planner, search, () => clock);
        node.RoundEnded += () => updates++;
    }

    private Coordinator Coordinator => node.Coordinator;

    public void Dispose() => node.Dispose();

    [Fact]
    public void A_robot_that_a_new_goal_does_not_concern_keeps_its_order_and_its_speed()
    {
        Add("north", 1, 4.5, new Pose(8, 4.5));
        Add("south", 1, 1.5, new Pose(8, 1.5));
        RunUntil(() => robots["north"].Pose.X > 2);

        Coordinator.SetGoal("south", new Pose(1, 0.5));
        RunUntil(() =>
        {
            Assert.Equal(0.5, robots["north"].Velocity.Linear, 6);
            return robots["north"].Pose.X > 7;
        });

        Assert.Single(orders.Where(order => order.Robot == "north").DistinctBy(order => order.Revision));
        RunUntilArrived("south");
    }

    [Fact]
    public void A_burst_of_goals_is_planned_in_one_round()
    {
        foreach (var index in Enumerable.Range(0, 4))
            Add($"r{index}", 1, 1 + index, new Pose(8, 4 - index));

        RunUntil(() => robots.Keys.All(Coordinator.HasRoute));

        Assert.Equal(1, updates);
        RunUntilArrived([.. robots.Keys]);
    }

    [Fact]
    public void An_idle_robot_in_the_only_door_steps_aside_and_returns()
    {
        Coordinator.UseBuilding(planner = Floors.Planner(Floors.TwoRooms));
        Add("idle", 4.5, 2.5, null);
        Add("busy", 1, 0.5, new Pose(3, 0.5));
        Add("through", 1, 2.5, null);
        RunUntil(() => robots["busy"].Pose.X > 1.1);

        Coordinator.SetGoal("through", new Pose(8, 2.5));
        RunUntilArrived("through");
        RunUntil(() => Coordinator.IsSettled);

        Assert.InRange(robots["idle"].Pose.Position.DistanceTo(new Point(4.5, 2.5)), 0, 0.05);
    }

    [Fact]
    public void A_robot_with_no_goal_gives_up_its_place_to_one_that_is_sent_there()
    {
        Add("idle", 3, 1, null);
        Add("sent", 1, 1, new Pose(3, 1));

        RunUntilArrived("sent");
        RunUntil(() => Coordinator.IsSettled);

        Assert.InRange(robots["sent"].Pose.Position.DistanceTo(new Point(3, 1)), 0, 0.05);
    }

    [Fact]
    public void Two_robots_that_want_each_others_places_swap_while_a_third_is_under_way()
    {
        Add("a", 1, 1, null);
        Add("b", 3, 1, new Pose(3, 1));
        Add("far", 6, 5, new Pose(8, 0.5));
        RunUntil(() => robots["far"].Velocity.Linear > 0);

        robots["far"].Stall(200);
        Coordinator.SetGoal("a", new Pose(3, 1));
        RunUntil(() => Coordinator.ReportOf("a").Reason.Contains("taken by b") && clock > 0.7);
        Coordinator.SetGoal("b", new Pose(1, 1));

        RunUntilArrived("a", "b");
        Assert.True(robots["far"].IsStalled);
    }

    [Theory]
    [InlineData(true, "sent no pose"), InlineData(false, "not moved")]
    public void The_others_go_round_a_robot_that_is_silent_or_stalled_in_a_door(bool isSilent, string reason)
    {
        Add("first", 3.5, 4.5, new Pose(8, 4.5));
        Add("second", 1, 4.5, new Pose(7, 5.5));
        RunUntil(() => robots["first"].Pose.X > 4.3);

        robots["first"].Stall(100);
        if (isSilent)
            cutOff.Add("first");
        RunUntilArrived("second");

        Assert.True(robots["first"].IsStalled);
        Assert.True(Coordinator.ReportOf("first") is { State: RobotState.Held } held && held.Reason.Contains(reason));
        cutOff.Clear();
        RunUntilArrived("first");
    }

    [Fact]
    public void With_no_way_round_the_status_says_who_waits_for_whom_and_why()
    {
        Coordinator.UseBuilding(planner = Floors.Planner(Floors.TwoRooms));
        Add("first", 3.5, 2.5, new Pose(8, 2.5));
        Add("second", 1, 2.5, new Pose(7, 4));
        RunUntil(() => robots["first"].Pose.X > 4.3);

        robots["first"].Stall(30);
        RunUntil(() => Coordinator.ReportOf("second").Reason.Contains("first (it has not moved"));

        Assert.Equal(["first"], Coordinator.ReportOf("second").WaitingFor);
        RunUntilArrived("first", "second");
    }

    [Fact]
    public void A_robot_that_is_carried_off_its_route_is_held_and_then_goes_on_from_there()
    {
        Add("moved", 1, 4.5, new Pose(8, 4.5));
        RunUntil(() => robots["moved"].Pose.X > 1.5);

        robots["moved"] = new SimulatedRobot(new Pose(2, 1), planner.Options);
        robots["moved"].Receive(orders[^1]);
        RunUntil(() => Coordinator.ReportOf("moved").Reason == "its pose has jumped");
        RunUntil(() => Coordinator.ReportOf("moved").Reason == "it has left its route");

        Assert.Equal(new Pose(2, 1), robots["moved"].Pose);
        RunUntilArrived("moved");
    }

    [Fact]
    public void A_follower_that_has_strayed_needs_a_new_revision_and_gets_one_if_its_pose_comes_back()
    {
        Add("a", 1, 4.5, new Pose(8, 4.5));
        RunUntil(() => orders.Count > 0);
        for (var step = 0; step < 60; step++)
            robots["a"].Step(new Pose(1, 3));

        RunUntil(() => orders[^1].Revision > orders[0].Revision);

        Assert.InRange(robots["a"].Pose.X, 1, 1.01);
        RunUntilArrived("a");
    }

    [Fact]
    public void A_robot_goes_round_one_that_has_strayed_onto_its_route_and_fallen_silent()
    {
        Add("a", 0.5, 4.5, new Pose(8, 4.5));
        Add("stray", 6.5, 3, null);
        RunUntil(() => orders.Count > 0);

        robots["stray"] = new SimulatedRobot(new Pose(6.5, 4.5), planner.Options);
        RunUntil(() => Coordinator.ReportOf("stray").State == RobotState.Held);
        cutOff.Add("stray");

        RunUntilArrived("a");
    }

    [Fact]
    public void One_pose_that_leaps_ahead_frees_no_space()
    {
        Add("a", 1, 4.5, new Pose(8, 4.5));
        RunUntil(() => orders.Count > 0);
        var before = Coordinator.Memos[0].Space;

        Coordinator.Observe("a", orders[^1].Waypoints[orders[^1].Released - 1].Pose);

        Assert.Equal(before, Coordinator.Memos[0].Space);
    }

    [Fact]
    public void A_new_map_replans_the_routes_that_it_cuts_and_no_others()
    {
        Add("north", 0.5, 4.5, new Pose(8, 4.5));
        Add("south", 3, 1.5, new Pose(8.5, 0.5));
        RunUntil(() => orders.Count > 0);

        Coordinator.UseBuilding(planner = Floors.Planner("....#....\n....#....\n....#....\n....#....\n.........\n....#...."));
        RunUntil(() =>
        {
            Assert.True(planner.Clearance(robots["north"].Pose.Position, 1) >= 0.25);
            return Coordinator.IsSettled;
        });

        Assert.All(Coordinator.Reports, report => Assert.Equal(RobotState.Arrived, report.State));
        Assert.Single(orders.Where(order => order.Robot == "south").DistinctBy(order => order.Waypoints.Count));
    }

    [Fact]
    public void A_robot_joins_on_anothers_route_and_one_that_leaves_frees_its_space()
    {
        Add("a", 0.5, 4.5, new Pose(8, 4.5));
        RunUntil(() => orders.Count > 0);

        Add("newcomer", 6.5, 4.5, null);
        RunUntilArrived("a");
        Coordinator.SetGoal("a", new Pose(6.5, 4.5));
        Assert.True(robots.Remove("newcomer") && Coordinator.Leave("newcomer"));

        RunUntilArrived("a");
    }

    [Fact]
    public void A_restarted_planner_keeps_the_space_of_a_robot_that_it_cannot_hear_and_resumes_the_goals()
    {
        Coordinator.UseBuilding(planner = Floors.Planner(Floors.TwoRooms));
        Add("unheard", 3.2, 2.5, new Pose(8, 1));
        Add("other", 6.5, 4, new Pose(1, 2.5));
        RunUntil(() => orders.Count > 0);
        robots["unheard"].Stall(20);
        cutOff.Add("unheard");

        node.Restart();
        RunUntil(() => clock > 40);

        Assert.Equal(RobotState.Held, Coordinator.ReportOf("unheard").State);
        Assert.True(robots["other"].Pose.X > 5);
        Assert.Equal(["unheard"], Coordinator.ReportOf("other").WaitingFor);
        cutOff.Clear();
        RunUntilArrived("unheard", "other");
    }

    [Fact]
    public void A_clock_that_jumps_holds_no_robot()
    {
        Add("a", 1, 4.5, new Pose(8, 4.5));
        foreach (var jump in (double[])[1e6, -2e6])
        {
            RunUntil(() => robots["a"].Velocity.Linear > 0);
            Coordinator.Tick(clock += jump);
            Assert.Equal(RobotState.Driving, Coordinator.ReportOf("a").State);
        }
        RunUntilArrived("a");
    }

    private void Add(string name, double x, double y, Pose? goal)
    {
        robots[name] = new SimulatedRobot(new Pose(x, y), planner.Options);
        Coordinator.Observe(name, new Pose(x, y));
        if (goal is { } pose)
            Coordinator.SetGoal(name, pose);
    }

    private void Observe()
    {
        foreach (var (name, robot) in robots.Where(robot => !cutOff.Contains(robot.Key)))
            Coordinator.Observe(name, robot.Pose);
    }

    private void RunUntilArrived(params string[] names) => RunUntil(() => names.All(name => Coordinator.ReportOf(name).State == RobotState.Arrived));

    private void RunUntil(Func<bool> condition)
    {
        for (var step = 0; !condition(); step++)
        {
            Assert.True(step < 10_000, string.Join("; ", Coordinator.Reports.Select(report => $"{report.Robot} {report.State} {report.Reason}")));
            clock += SimulatedRobot.ControlPeriod;
            node.Step(Observe, orders.Add);
            foreach (var (name, robot) in robots)
            {
                if (!cutOff.Contains(name) && orders.FindLast(order => order.Robot == name) is { } order)
                    robot.Receive(order);
                robot.Step();
                Assert.DoesNotContain(robots.Values, other => other != robot && other.Pose.Position.DistanceTo(robot.Pose.Position) < 0.5);
            }
        }
    }
}
