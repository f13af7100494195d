using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;
using MaCbs.Search;

namespace MaCbs.Simulation.Tests;

/// <summary>Lifts, doors and floors, one rule at a time. <see cref="BuildingDay"/> crosses them.</summary>
public class BuildingTests
{
    private static readonly TypeSettings Cart = new("cart") { MaxSpeed = 1, MaxAcceleration = 1 };

    private InProcessFleet fleet;
    private BuildingReferee referee;
    private Site site;

    private Coordinator Coordinator => fleet.Planner.Coordinator;

    private SimulatedLift A => fleet.Equipment.Lifts["A"];

    [Fact]
    public void A_lift_is_open_by_the_time_that_its_robot_gets_there_and_is_given_back_after_the_ride()
    {
        Open([Tower.A], "first");
        Send(0, "top desk");

        RunUntil(() => A.State is { Floor: "first", Doors: DoorState.Open });
        var waited = fleet.Reports.Single().Wait;
        RunUntil(() => Report(0).State == RobotState.Arrived && fleet.Equipment.IsAtRest);

        Assert.Null(waited);
        Assert.Equal("top", fleet.Floors[0]);
        Assert.Equal(LiftSession.Free, A.State.Session);
    }

    [Fact]
    public void Doors_open_ahead_of_a_convoy_and_stay_open_until_its_last_robot_is_clear()
    {
        Open([Tower.A], "ground", "ground", "ground");
        foreach (var robot in Enumerable.Range(0, 3))
            Coordinator.SetGoal($"r{robot}", new Pose(16.5, 5.2 - (2.2 * robot)));
        var door = fleet.Equipment.Doors["ground outer"];
        List<DoorState> states = [door.State];
        var waits = 0;

        RunUntil(() =>
        {
            states.AddRange(door.State == states[^1] ? [] : [door.State]);
            waits += fleet.Reports.Count(report => report.Wait is not null);
            return fleet.IsSettled;
        });

        Assert.Equal([DoorState.Closed, DoorState.Moving, DoorState.Open, DoorState.Moving, DoorState.Closed], states);
        Assert.Equal(0, waits);
    }

    [Fact]
    public void A_robot_brakes_for_a_door_that_closes_early_and_says_why_it_waits()
    {
        Open([Tower.A], "ground");
        Send(0, "ground ward");
        var door = fleet.Equipment.Doors["ground outer"];
        RunUntil(() => Coordinator.Memos[0].Space[^1].X > 10.5);

        door.IsJammed = true;
        RunUntil(() => Report(0).Reason.StartsWith("the door 'ground outer' does not open", StringComparison.Ordinal));
        Assert.InRange(fleet.Poses[0].X, 0, 10.25);
        door.IsJammed = false;

        RunUntil(() => Report(0).State == RobotState.Arrived);
    }

    [Theory]
    [InlineData("OutOfService", "the lift 'A' is out of service")]
    [InlineData("Fire", "the lift 'A' is in fire mode")]
    [InlineData("silent", "the lift 'A' is silent")]
    public void A_robot_takes_another_lift_or_says_why_it_has_none(string trouble, string reason)
    {
        Open([Tower.A, Tower.B with { Stops = [.. Tower.B.Stops.Take(2)] }], "ground", "ground");
        Pass(1);
        A.Mode = Enum.TryParse<LiftMode>(trouble, out var mode) ? mode : LiftMode.InService;
        fleet.Equipment.Silent.UnionWith(trouble == "silent" ? ["A"] : []);
        Pass(6);
        Send(0, "first desk");
        Send(1, "top desk");

        RunUntil(() => Report(0).State == RobotState.Arrived);

        Assert.Equal((RobotState.Pending, $"it waits for a lift: {reason}"), (Report(1).State, Report(1).Reason));
    }

    [Fact]
    public void A_robot_that_dies_in_a_cabin_frees_the_session_and_is_known_to_be_wherever_people_take_the_lift()
    {
        Open([Tower.A], "ground");
        Send(0, "first desk");
        RunUntil(() => A.State.Doors == DoorState.Closed && Report(0).Wait is { IsRiding: true });

        fleet.SwitchOff("r0", 80);
        RunUntil(() => A.State.Session == LiftSession.Free);
        A.WantedBySomebody = "top";
        RunUntil(() => Report(0).Floor == "top");
        A.WantedBySomebody = null;

        RunUntil(() => Report(0) is { State: RobotState.Arrived, Floor: "first" });
    }

    [Theory]
    [InlineData(true), InlineData(false)]
    public void A_planner_can_be_killed_at_any_moment_of_a_ride(bool namesFloors)
    {
        for (var seconds = 6.0; seconds < 24; seconds += 1.7)
        {
            Open([Tower.A], [Cart], ["ground"], namesFloors);
            Send(0, "top desk");
            Pass(seconds);

            fleet.Restart();

            RunUntil(() => Report(0) is { State: RobotState.Arrived, Floor: "top" } && fleet.IsSettled);
            Assert.InRange(fleet.Poses[0].Position.DistanceTo(site.FindPlace("top desk").Pose.Position), 0, 0.06);
        }
    }

    [Fact]
    public void A_pose_from_before_the_change_of_floor_frees_no_space()
    {
        Open([Tower.A], "first");
        Send(0, "top desk");
        RunUntil(() => Report(0).Wait is { IsRiding: true } && A.State.Doors == DoorState.Closed);
        var before = fleet.Poses[0];

        for (var frame = 0; frame < 250; frame++)
        {
            fleet.StepPlanner(() =>
            {
                Coordinator.Equipment.See("A", new LiftState("top", DoorState.Open, LiftMode.InService, LiftSession.Ours));
                Coordinator.Observe("r0", before);
            }, order => Assert.Equal(("top", 1), (order.Floor, order.Released)));
        }

        Assert.Equal("it has not yet reported a pose on the floor 'top'", Report(0).Reason);
        Assert.InRange(Coordinator.Memos[0].Space.Single().DistanceTo(Tower.On("top", 2, 9).Position), 0, 0.06);
    }

    [Fact]
    public void A_robot_whose_floor_nobody_has_named_is_held_until_it_names_one()
    {
        Open([Tower.A], "ground");
        Coordinator.SetGoal("guest", new Pose(8, 2));

        fleet.StepPlanner(() => Coordinator.Observe("guest", new Pose(8, 1)), _ => { });
        Pass(0.1);
        Assert.StartsWith("its floor is not known", Coordinator.ReportOf("guest").Reason);

        Coordinator.Observe("guest", new Pose(8, 1), floor: "first");
        Pass(0.1);
        Assert.Equal((RobotState.Driving, "first", "first"), Coordinator.ReportOf("guest") is var report ? (report.State, report.Floor, report.GoalFloor) : default);
    }

    [Theory]
    [InlineData("cart", "cellar", 5, 5, "the site has no floor 'cellar'")]
    [InlineData("cart", "ground", 2, 9, "at goal (2.00, 9.00) it would block the lift 'A'")]
    [InlineData("cart", "first", 2, 7.8, "at goal (2.00, 7.80) it would block the lift 'A'")]
    [InlineData("long", "first", 5, 3, "no lift that it fits into and can get to leads from the floor 'ground' to that goal on 'first'")]
    public void A_goal_that_no_waiting_can_mend_is_rejected(string type, string floor, double x, double y, string reason)
    {
        Open([Tower.A], [type == "cart" ? Cart : Sites.Tug with { Outline = Sites.Box(1.1, 1.1, 0.3) }], ["ground"]);

        Coordinator.SetGoal("r0", new Pose(x, y), floor: floor);
        RunUntil(() => Report(0).State == RobotState.Rejected);

        Assert.Equal(reason, Report(0).Reason);
    }

    [Fact]
    public void A_job_goes_to_the_robot_on_its_floor_though_another_stands_right_below_it()
    {
        Open([Tower.A], "first", "ground", "first");
        Coordinator.SetGoal("r1", site.FindPlace("ground desk").Pose);
        Pass(20);

        fleet.Apply(new JobArrival(0, new Job("j", [new JobStop("first desk")])));
        RunUntil(() => fleet.Planner.Jobs.Board.Find("j").State == JobState.Done);

        Assert.NotEqual("r1", fleet.Planner.Jobs.Board.Find("j").Robot);
    }

    [Fact]
    public void Choosing_lifts_and_calling_them_ahead_gets_a_fifth_more_jobs_done()
    {
        var seconds = Array.ConvertAll([LiftRule.Ahead, LiftRule.NearestOnArrival], rule =>
        {
            Open([Tower.A, Tower.B], [.. Tower.Levels, .. Tower.Levels]);
            Coordinator.Equipment.Rule = rule;
            var random = new Random(1);
            foreach (var job in Enumerable.Range(0, 24))
            {
                var floors = Tower.Levels.OrderBy(_ => random.Next()).Take(2);
                fleet.Apply(new JobArrival(0, new Job($"j{job}", [.. floors.Select(floor => new JobStop($"{floor} desk") { Dwell = 3 })])));
            }
            RunUntil(() => fleet.Planner.Jobs.Board.Open.Count == 0, 1500);
            return fleet.Time;
        });

        Assert.InRange(seconds[1] / seconds[0], 1.2, 10);
    }

    private void Open(Lift[] lifts, params string[] floors) => Open(lifts, [.. floors.Select(_ => Cart)], floors);

    private void Open(Lift[] lifts, TypeSettings[] types, string[] floors, bool namesFloors = true)
    {
        MissionRobot[] robots = [.. floors.Select((floor, index) => Tower.Robot(index, floor))];
        site = Tower.SiteOf(robots, types, lifts);
        var building = Tower.BuildingOf(site);
        fleet = new InProcessFleet(new Mission(robots, []), building, new SearchOptions { Threads = 1 }) { NamesFloors = namesFloors };
        referee = new BuildingReferee([.. types.Select(type => type.With(building.Options))]);
    }

    private void Send(int robot, string place) =>
        Coordinator.SetGoal($"r{robot}", site.FindPlace(place).Pose, floor: site.FindPlace(place).Floor);

    private RobotReport Report(int robot) => Coordinator.ReportOf($"r{robot}");

    private void Pass(double seconds)
    {
        var end = fleet.Time + seconds;
        RunUntil(() => fleet.Time >= end);
    }

    private void RunUntil(Func<bool> condition, double seconds = 200)
    {
        var end = fleet.Time + seconds;
        while (!condition())
        {
            if (fleet.Time > end || referee.Faults.Count > 0)
                Assert.Fail($"at {fleet.Time:0} s: {referee.Faults.FirstOrDefault()}\n{string.Join('\n', fleet.Reports)}");
            fleet.Advance();
            referee.Look(fleet);
        }
    }
}
