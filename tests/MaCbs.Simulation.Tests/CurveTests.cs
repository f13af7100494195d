using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Missions;
using MaCbs.Search;
using static MaCbs.Simulation.Tests.Sites;

namespace MaCbs.Simulation.Tests;

/// <summary>Rounded corners, steered vehicles and approaches. The referee keeps each body in its space and within its limits.</summary>
public class CurveTests
{
    private const double Up = Math.PI / 2;
    private const string Slalom = "...#......\n...#......\n...#..#...\n......#...\n......#...";
    private const string Bend = "######..\n######..\n######..\n######..\n........\n........";
    private const string Corridor = "............\n............\n............";

    private static readonly TypeSettings Disc = new("disc") { MaxSpeed = 1 };
    private static readonly MissionRobot ThroughSlalom = Trip(1, new(1, 4, -1.2), new(9, 1, -1.2));

    private readonly List<Pose> track = [];

    private IEnumerable<double> Speeds => track.Zip(track.Skip(1), (from, to) => from.Position.DistanceTo(to.Position) / InProcessFleet.Frame);

    /// <summary>How often the first robot comes to rest between its start and its end.</summary>
    private int Halts => Speeds.Zip(Speeds.Skip(1)).Count(pair => pair is ( <= 0.05, > 0.05)) - 1;

    [Fact]
    public void A_disc_keeps_moving_through_corners_and_gains_time()
    {
        var stopping = Run(Slalom, Of([Disc with { MaxLateralAcceleration = 0 }]), [ThroughSlalom]).Fleet.Time;
        Assert.InRange(Halts, 3, 12);

        var rounding = Run(Slalom, Of([Disc]), [ThroughSlalom]).Fleet.Time;

        Assert.Equal(0, Halts);
        Assert.InRange(rounding, 0, 0.8 * stopping);
    }

    [Fact]
    public void A_robot_that_knows_nothing_of_curves_stays_in_its_space()
    {
        var run = Run(Slalom, Of([Disc]), [ThroughSlalom], keepsCorners: true);

        Assert.True(run.Succeeded);
        Assert.InRange(Halts, 3, 12);
    }

    [Fact]
    public void An_outline_rounds_a_corner_where_it_has_room()
    {
        Assert.True(Run(Bend, Of([Tug]), [Trip(1, new(1, 1), new(7, 5, Up))]).Succeeded);
        Assert.Equal(0, Halts);
    }

    [Fact]
    public void A_long_robot_takes_a_bend_in_which_it_cannot_turn_on_the_spot()
    {
        var run = Run(Bend, Of([Tug with { Outline = Box(1.25, 1.25, 0.45) }]), [Trip(1, new(1.5, 1), new(7, 4.5, Up))]);

        Assert.True(run.Succeeded, run.Fleet.Reports.Single().Reason);
    }

    [Theory]
    [InlineData("disc"), InlineData("tug"), InlineData("truck")]
    public void A_robot_can_be_paused_and_its_planner_killed_anywhere_on_a_curve(string kind)
    {
        var type = new[] { Disc, Tug, Truck }.Single(each => each.Name == kind);
        for (var yaw = 0.2; yaw < 1.4; yaw += 0.3)
        {
            var pausedAt = double.PositiveInfinity;
            var run = Run(Bend, Of([type]), [Trip(1, new(1, 1), new(7, 5, Up))], fleet =>
            {
                if (double.IsInfinity(pausedAt) && fleet.Poses[0].Yaw > yaw && fleet.Poses[0].X > 2)
                {
                    pausedAt = fleet.Time;
                    fleet.Planner.Switch("robot1", isPaused: true, null);
                }
                if (Math.Abs(fleet.Time - pausedAt - 3) < InProcessFleet.Frame / 2)
                    fleet.Restart();
                if (Math.Abs(fleet.Time - pausedAt - 12) < InProcessFleet.Frame / 2)
                    fleet.Planner.Switch("robot1", isPaused: false, null);
            });

            Assert.True(run.Succeeded && run.Fleet.Time > pausedAt + 12);
        }
    }

    [Fact]
    public void A_long_robot_on_open_floor_turns_little_more_than_it_must()
    {
        var random = new Random(1);
        var forward = Tug with { MaxReverseSpeed = 0 };
        for (var trip = 0; trip < 25; trip++)
        {
            var (start, goal) = (AnyPose(), AnyPose());
            var bearing = (goal.Position - start.Position).Heading;

            Assert.True(Run(Hall, Of([forward]), [Trip(1, start, goal)]).Succeeded);

            var turned = track.Zip(track.Skip(1), (from, to) => Math.Abs(Pose.Turn(from.Yaw, to.Yaw))).Sum();
            Assert.InRange(turned, 0, Math.Abs(Pose.Turn(start.Yaw, bearing)) + Math.Abs(Pose.Turn(bearing, goal.Yaw)) + 0.3);
        }

        Pose AnyPose() => new(1 + (10 * random.NextDouble()), 1 + (4 * random.NextDouble()), Math.Tau * (random.NextDouble() - 0.5));
    }

    [Fact]
    public void A_tugger_drives_a_loop_to_a_goal_behind_it()
    {
        Assert.True(Run(Hall, Of([Tugger]), [Trip(1, new(7, 1), new(5, 1))]).Succeeded);
        Assert.Equal(0, Halts);
    }

    [Theory]
    [InlineData(6), InlineData(1.5)]
    public void A_truck_turns_round_in_a_corridor_by_going_to_and_fro(double x)
    {
        var wide = Truck with { MinTurningRadius = 1.5 };

        Assert.True(Run(Corridor, Of([wide]), [Trip(1, new(6 + (6 - x), 1.5), new(x, 1.5, Math.PI))]).Succeeded);
        Assert.InRange(Halts, 1, 6);
    }

    [Fact]
    public void A_truck_that_can_reverse_turns_round_in_any_corridor_that_is_well_wider_than_its_length()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 12; trial++)
        {
            var length = 1.2 + (0.8 * random.NextDouble());
            var ahead = 0.3 + ((length - 0.6) * random.NextDouble());
            var type = Truck with { Outline = Box(ahead, length - ahead, 0.35), MinTurningRadius = 0.8 + random.NextDouble() };
            var goal = new Pose(4 + (4 * random.NextDouble()), 1.5, Math.PI);

            var plan = Planner(Corridor, Of([type])).Plan([new RobotTask("robot1", new(6, 1.5), goal)], new SearchOptions());

            Assert.Equal((trial, null), (trial, plan.Robots[0].Rejection));
        }
    }

    [Fact]
    public void A_start_that_overlaps_a_wall_is_named()
    {
        var run = Run(Hall, Of([Truck]), [Trip(1, new(0.7, 3), new(8, 3))], allowsFaults: true);

        Assert.StartsWith("at its start (0.70, 3.00), facing 0.00 rad, its footprint overlaps an obstacle", run.Fleet.Reports.Single().Reason);
    }

    [Fact]
    public void A_vehicle_that_cannot_reverse_is_not_sent_into_a_dead_end()
    {
        var run = Run($"{Bays}\n..........", Of([Tugger]), [Trip(1, new(5.5, 1, Up), new(5.5, 5.8, Up))]);

        Assert.Equal(
            "it could never leave goal (5.50, 5.80): no turn with its min_turning_radius of 1.2 m fits beyond it, "
                + "and it may not reverse, as max_reverse_speed is 0",
            run.Fleet.Reports.Single().Reason);
    }

    [Fact]
    public void A_rejection_names_the_turn_that_does_not_fit()
    {
        const string Narrow = "#######.\n#######.\n#######.\n#######.\n........";

        var run = Run(Narrow, Of([Truck with { MinTurningRadius = 2 }]), [Trip(1, new(2, 0.5), new(7.5, 4, Up))]);

        Assert.Matches(@"the turn of \d+° at \(7\.\d\d, 0\.\d\d\), .* does not fit its min_turning_radius of 2.0 m", run.Fleet.Reports.Single().Reason);
    }

    [Theory]
    [InlineData("large", Gear.Forward), InlineData("large", Gear.Reverse), InlineData("tug", Gear.Forward)]
    [InlineData("tug", Gear.Reverse), InlineData("truck", Gear.Forward), InlineData("truck", Gear.Reverse)]
    public void An_approach_is_driven_straight_with_no_turn_at_its_end(string kind, Gear gear)
    {
        var type = new[] { Large, Tug, Truck }.Single(each => each.Name == kind);
        var dock = new Pose(7, 3.5, 0.8);
        var site = WithDock(Of([type]), dock, new Approach(1.2, gear));

        Assert.True(Run(Hall, site, [Trip(1, new(2, 1.5, -0.3), dock)]).Succeeded);

        var last = track.AsEnumerable().Reverse().TakeWhile(pose => pose.Position.DistanceTo(dock.Position) < 1.1).ToList();
        Assert.All(last, pose => Assert.InRange(Pose.Turn(pose.Yaw, dock.Yaw), -0.04, 0.04));
        Assert.InRange(dock.Inverse().Compose(last[^1]).X * (gear == Gear.Forward ? -1 : 1), 1, 1.1);
        var plan = Planner(Hall, site).Plan([new RobotTask("robot1", new(2, 1.5, -0.3), dock)], new SearchOptions()).Robots[0];
        Assert.Equal(gear, plan.MoveFrom(plan.Waypoints.Count - 2).Gear);
        Assert.Equal(dock.Yaw, plan.Waypoints[^2].Pose.Yaw, 6);
    }

    [Theory]
    [InlineData(Gear.Reverse, 3, "is driven in reverse, but max_reverse_speed is 0")]
    [InlineData(Gear.Forward, 0.9, "from (7.00, -0.30), comes too near to an obstacle")]
    public void An_approach_that_cannot_be_driven_is_named(Gear gear, double y, string reason)
    {
        var dock = new Pose(7, y, Up);

        var run = Run(Hall, WithDock(Of([Disc]), dock, new Approach(1.2, gear)), [Trip(1, new(2, 1.5), dock)]);

        Assert.Equal(RobotState.Rejected, run.Fleet.Reports.Single().State);
        Assert.EndsWith(reason, run.Fleet.Reports.Single().Reason);
    }

    [Theory]
    [InlineData(8, "robot1"), InlineData(9, "robot2")]
    public void Only_a_robot_that_has_left_a_goal_soon_overtakes_an_older_goal(double firstX, string winner)
    {
        var station = new Pose(11, 3);
        var mission = new Mission(
            [Trip(1, new(0.5, 0.5), station), Trip(2, new(8, 5), new(firstX, 5))], [new GoalEvent(4, "robot2", station)]);
        var fleet = new InProcessFleet(mission, Planner(Hall, Site.Empty), new SearchOptions());
        var script = new MissionScript(mission);

        while (fleet.Time < 40)
        {
            script.Advance(fleet.Time, fleet.Poses).ForEach(fleet.Apply);
            fleet.Advance();
        }

        Assert.Equal(winner, fleet.Reports.Single(report => report.State == RobotState.Arrived).Robot);
    }

    [Fact]
    public void A_one_shot_plan_gives_steered_vehicles_arcs_that_they_can_drive()
    {
        RobotTask[] tasks = [new("robot1", new(2, 1.5), new(4, 4.5, Math.PI)), new("robot2", new(10, 4.5, Math.PI), new(2, 1.5))];

        var plan = Planner(Hall, Of([Tugger, Truck])).Plan(tasks, new SearchOptions());

        Assert.All(plan.Robots, robot => Assert.Null(robot.Rejection));
        var moves = Enumerable.Range(0, plan.Robots[0].Waypoints.Count - 1).Select(plan.Robots[0].MoveFrom).ToList();
        Assert.All(moves, move => Assert.Equal(Gear.Forward, move.Gear));
        Assert.Equal(Math.PI, Math.Abs(moves.Sum(move => move.Bend)), 3);
    }

    private static MissionRobot Trip(int robot, Pose start, Pose goal) => new($"robot{robot}", start, goal, []);

    private static Site WithDock(Site site, Pose pose, Approach approach) =>
        new(site.Types, site.Robots, [new SitePlace("dock", pose, HasYaw: true, PlaceKind.Station) { Approach = approach }], []);

    private FleetRun Run(string drawing, Site site, MissionRobot[] robots, Action<InProcessFleet> onFrame = null, bool keepsCorners = false, bool allowsFaults = false)
    {
        var planner = Planner(drawing, site);
        var mission = new Mission(robots, []);
        var fleet = new InProcessFleet(mission, planner, new SearchOptions()) { KeepingCorners = keepsCorners ? ["robot1"] : [] };
        var run = new FleetRun(mission, fleet, ContactWatch.Of(mission, planner), TimeSpan.FromSeconds(1));
        var referee = new Referee(drawing, site, mission);
        track.Clear();
        run.Run(
            () =>
            {
                referee.Look(fleet);
                track.Add(fleet.Poses[0]);
                onFrame?.Invoke(fleet);
                Assert.True(fleet.Time < 300, "The run does not end.");
            },
            CancellationToken.None);
        Assert.True(allowsFaults || referee.Faults.Count == 0, string.Join("; ", referee.Faults));
        return run;
    }
}
