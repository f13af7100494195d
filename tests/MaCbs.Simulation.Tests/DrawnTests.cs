using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;
using MaCbs.Search;
using static MaCbs.Simulation.Tests.Sites;

namespace MaCbs.Simulation.Tests;

/// <summary>Robots that keep to a layout. The referee holds them to its edges, directions, gears and limits.</summary>
public class DrawnTests
{
    private const double Up = Math.PI / 2;

    private static readonly TypeSettings Disc = new("disc") { MaxSpeed = 1 };
    private static readonly Point West = new(1, 1);
    private static readonly Point East = new(9, 1);
    private static readonly Point North = new(5, 4);

    private readonly List<Pose[]> frames = [];

    [Theory]
    [InlineData(0, false), InlineData(1, false), InlineData(8, true)]
    public void A_dear_edge_is_avoided_where_the_way_round_costs_less(double extra, bool goesRound)
    {
        var sketch = new Sketch().OneWay(West, East, edge => edge with { ExtraMetres = extra }).OneWay(West, North).OneWay(North, East);

        Assert.True(Run(sketch, Disc, [Trip(1, new(1, 1), new(9, 1))]).Succeeded);
        Assert.Equal(goesRound, frames.Exists(poses => poses[0].Y > 3));
    }

    [Theory]
    [InlineData((int)Rotation.Any, true), InlineData((int)Rotation.Clockwise, true)]
    [InlineData((int)Rotation.Anticlockwise, false), InlineData((int)Rotation.None, false)]
    public void A_robot_turns_on_a_node_only_as_its_edges_allow(int rotation, bool arrives)
    {
        var sketch = new Sketch().OneWay(West, North, edge => edge with { RotationAtEnd = (Rotation)rotation }).OneWay(North, East);

        Assert.Equal(arrives, Run(sketch, Disc, [Trip(1, new(1, 1), new(9, 1))]).Succeeded);
    }

    [Fact]
    public void A_line_guided_vehicle_that_has_made_way_does_not_return_to_a_point_between_two_nodes()
    {
        var fork = new Point(5, 1);
        var sketch = new Sketch().TwoWay(West, fork).TwoWay(fork, East).TwoWay(fork, North);
        MissionRobot[] robots = [Trip(1, new(1, 1), new(9, 1)), new("robot2", new Pose(3, 1), null, [])];

        Assert.True(Run(sketch, Disc with { IsLineGuided = true }, robots).Succeeded);
        Assert.Contains([West, fork, North], node => node.DistanceTo(frames[^1][1].Position) < 0.05);
    }

    [Theory]
    [InlineData(0.056, 0.012), InlineData(0.15, -0.04), InlineData(0.3, 0.04), InlineData(0.03, 0.045)]
    public void A_robot_just_short_of_a_node_and_beside_its_edge_drives_on(double shortBy, double aside)
    {
        var fork = new Point(5, 1);
        var sketch = new Sketch().OneWay(West, fork, edge => edge with { AllowsRotation = false }).OneWay(fork, East);

        Assert.True(Run(sketch, Disc, [Trip(1, new(fork.X - shortBy, 1 + aside), new(9, 1))]).Succeeded);
    }

    [Fact]
    public void A_long_edge_holds_a_convoy()
    {
        var sketch = new Sketch().OneWay(new(0.5, 1), new(11.5, 1));

        var run = Run(sketch, Disc, [.. Enumerable.Range(1, 3).Select(robot => Trip(robot, new(robot, 1), new(7 + robot, 1)))]);

        Assert.True(run.Succeeded);
        Assert.InRange(run.Fleet.Time, 0, 16);
    }

    [Fact]
    public void Two_robots_pass_on_a_single_lane_by_its_siding()
    {
        var sketch = new Sketch().TwoWay(West, new(5, 1)).TwoWay(new(5, 1), East).TwoWay(new(5, 1), new(5, 2));

        Assert.True(Run(sketch, Disc, [Trip(1, new(1, 1), new(9, 1)), Trip(2, new(9, 1), new(1, 1))]).Succeeded);
        Assert.Contains(frames, poses => poses.Any(pose => pose.Y > 1.55));
    }

    [Fact]
    public void A_line_guided_robot_waits_only_at_nodes()
    {
        var sketch = new Sketch().OneWay(West, new(5, 1)).OneWay(new(5, 1), East).OneWay(East, new(9, 4));
        MissionRobot[] robots = [Trip(1, new(1, 1), new(9, 1)), Trip(2, new(9, 1), new(9, 4))];

        Assert.True(Run(sketch, Disc with { IsLineGuided = true }, robots, [new StallEvent(0, "robot2", 15)]).Succeeded);

        var rests = frames.Zip(frames.Skip(1)).Where(pair => pair.First[0] == pair.Second[0]).Select(pair => Math.Round(pair.First[0].X, 1));
        Assert.Equal([1, 5, 9], rests.Distinct());
    }

    [Theory]
    [InlineData(true, 2.5, "")]
    [InlineData(true, 3.5, "at (4.00, 3.50) it is 2.50 m off its layout, whose nearest point is (4.00, 1.00). It joins it only by a clear way of up to 2.00 m")]
    [InlineData(false, 1.2, "")]
    [InlineData(false, 2.5, "at (4.00, 2.50) it is 1.50 m off its layout, whose nearest point is (4.00, 1.00). It joins it only by a clear way of up to 0.30 m")]
    public void A_robot_that_is_off_its_layout_joins_it_where_that_is_safe(bool hasMap, double y, string rejection)
    {
        var run = Run(new Sketch().OneWay(West, East), Disc, [Trip(1, new(4, y), new(9, 1))], hasMap: hasMap, isJudged: false);

        Assert.Equal(rejection, run.Fleet.Reports.Single().Reason);
        Assert.Equal(rejection == "", run.Succeeded);
    }

    [Theory]
    [InlineData(6, 1.4, "goal (6.00, 1.40) is 0.40 m off its layout, whose nearest point is (6.00, 1.00)")]
    [InlineData(2, 1, "no edges of its layout lead from (4.00, 1.00) to goal (2.00, 1.00)")]
    public void A_goal_that_the_layout_does_not_lead_to_is_rejected_with_the_cause(double x, double y, string reason)
    {
        var run = Run(new Sketch().OneWay(West, East), Disc, [Trip(1, new(4, 1), new(x, y))]);

        Assert.Equal((RobotState.Rejected, reason), (run.Fleet.Reports.Single().State, run.Fleet.Reports.Single().Reason));
    }

    [Fact]
    public void An_edge_that_a_type_does_not_fit_is_named_and_not_used()
    {
        var sketch = new Sketch().OneWay(West, new(5, 0.2)).OneWay(new(5, 0.2), East);

        var run = Run(sketch, Disc, [Trip(1, new(1, 1), new(9, 1))], hasMap: true);

        Assert.Contains("the edge 'e1' comes too near to an obstacle at", run.Fleet.Reports.Single().Reason);
    }

    [Fact]
    public void With_no_map_a_robot_that_has_no_layout_drives_nowhere()
    {
        var planner = new FleetPlanner(null, new FleetOptions(), null, Of([Disc with { Layout = new Sketch().OneWay(West, East).Layout }, null]));

        var plan = planner.Plan([new RobotTask("robot2", new(2, 3), new(4, 3))], new SearchOptions());

        Assert.Equal("it has no layout, and there is no map to drive on", plan.Robots[0].Rejection);
    }

    [Theory]
    [InlineData("disc"), InlineData("tug"), InlineData("truck")]
    public void A_one_shot_plan_keeps_to_the_edges_and_their_arcs(string kind)
    {
        var layout = new Sketch().OneWay(West, new(5, 1)).OneWay(new(5, 1), new(7, 3), bend: Up).OneWay(new(7, 3), new(7, 5)).Layout;
        var type = new[] { Disc, Tug, Truck }.Single(each => each.Name == kind) with { Layout = layout };
        RobotTask[] tasks = [new("robot1", new(1.001, 1), new(7, 3.2, 1.571)), new("robot2", new(3.5, 1.001), new(7.001, 5, 1.571))];

        var plan = new FleetPlanner(null, new FleetOptions(), null, Of([type, type])).Plan(tasks, new SearchOptions());

        Assert.All(plan.Robots, robot => Assert.Null(robot.Rejection));
        Assert.All(plan.Robots.SelectMany(robot => robot.Waypoints), waypoint => Assert.NotEmpty(layout.EdgesNear(waypoint.Pose.Position, 0.002)));
        Assert.Equal(Up, plan.Robots[0].Manners.Sum(manner => manner.Bend), 2);
    }

    [Fact]
    public void A_one_shot_plan_fills_dead_ends_whatever_the_order_of_the_goals()
    {
        var sketch = new Sketch().TwoWay(new(2, 6), new(7, 6)).TwoWay(new(7, 6), new(12, 6));
        foreach (var x in (double[])[2, 7, 12])
        {
            for (var y = 1.0; y < 11; y += 2.5)
                sketch.TwoWay(new(x, y), new(x, y + 2.5));
        }
        var layout = sketch.Layout;
        var planner =
            new FleetPlanner(null, new FleetOptions(), null, Of(Enumerable.Repeat(Disc with { Layout = layout }, 7)));
        Pose[] nodes = [.. layout.Nodes.Select(node => new Pose(node.Position.X, node.Position.Y))];
        for (var seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            var trips = nodes.OrderBy(_ => random.Next()).Zip(nodes.OrderBy(_ => random.Next())).Take(7);
            RobotTask[] tasks =
                [.. trips.Select((trip, index) => new RobotTask($"robot{index + 1}", trip.First, trip.Second))];

            var plan = planner.Plan(tasks, new SearchOptions());

            Assert.All(plan.Robots, robot => Assert.Null(robot.Rejection));
        }
    }

    private static MissionRobot Trip(int robot, Pose start, Pose goal) => new($"robot{robot}", start, goal, []);

    private FleetRun Run(Sketch sketch, TypeSettings type, MissionRobot[] robots, MissionEvent[] events = null, bool hasMap = false, bool isJudged = true)
    {
        var site = Of(Enumerable.Repeat(type with { Layout = sketch.Layout }, robots.Length));
        var planner = new FleetPlanner(hasMap ? Floors.Map(Hall) : null, new FleetOptions(), null, site);
        var mission = new Mission(robots, events ?? []);
        var fleet = new InProcessFleet(mission, planner, new SearchOptions());
        var run = new FleetRun(mission, fleet, ContactWatch.Of(mission, planner), TimeSpan.FromSeconds(1));
        var referee = new Referee(Hall, site, mission);
        run.Run(
            () =>
            {
                referee.Look(fleet);
                frames.Add([.. fleet.Poses]);
                Assert.True(fleet.Time < 300, "The run does not end.");
            },
            CancellationToken.None);
        Assert.True(!isJudged || referee.Faults.Count == 0, string.Join("; ", referee.Faults));
        return run;
    }
}
