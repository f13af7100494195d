using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Missions;
using static MaCbs.Simulation.Tests.Depot;

namespace MaCbs.Simulation.Tests;

public class JobTests
{
    private static readonly TypeSettings Cell = new("cell") { Battery = new Battery(900, 60) };

    private static MissionRobot[] Two => [Robot("near", 1, 4.5), Robot("far", 11, 0.6)];

    [Fact]
    public void A_job_changes_hands_when_a_nearer_robot_comes_free()
    {
        var depot = new Depot([Robot("west", 0.6, 0.6), Robot("east", 11, 5.4)]);
        depot.Fleet.Planner.Switch("east", null, isInService: false);
        depot.Give(Job("j", "dock"));
        depot.RunUntil(() => depot["j"].Robot == "west");

        depot.Fleet.Planner.Switch("east", null, isInService: true);
        depot.Finish();

        Assert.Equal("east", depot["j"].Robot);
    }

    [Fact]
    public void Nothing_moves_a_robot_that_waits_in_a_door_for_its_confirmation()
    {
        var depot = new Depot([Robot("a", 1, 2.5), Robot("b", 8, 0.6)], [Place("door", 4.5, 2.5)], floor: Floors.TwoRooms);
        depot.Give(new Job("j", [new JobStop("door") { NeedsConfirmation = true }]) { Robot = "a" });
        Assert.Equal(Verdict.Conflict, depot.Say("j", JobCommand.Confirm));
        depot.RunUntil(() => depot["j"].Awaits == Awaited.Confirmation);
        depot.Fleet.Apply(new GoalEvent(0, "b", new Pose(1, 0.6)));

        depot.Pass(100);
        Assert.InRange(depot.PositionOf(0).DistanceTo(new Point(4.5, 2.5)), 0, 0.02);
        Assert.Contains("a", depot.Fleet.Reports.Last().WaitingFor);
        depot.Say("j", JobCommand.Confirm);

        depot.RunUntil(() => depot.Fleet.Reports.Last().State == RobotState.Arrived);
        Assert.Equal(JobState.Done, depot["j"].State);
    }

    [Fact]
    public void A_robot_that_breaks_down_before_the_first_stop_gives_the_job_back()
    {
        var depot = new Depot(Two);
        depot.Give(Job("j", "shelf", "dock"));
        depot.RunUntil(() => depot.PositionOf(0).X > 1.2);

        depot.Stall("near", 1e6);
        depot.Finish(100);

        Assert.Equal((JobState.Done, "far"), (depot["j"].State, depot["j"].Robot));
    }

    [Fact]
    public void A_robot_that_breaks_down_with_the_load_keeps_the_job_until_a_person_decides()
    {
        var depot = Loaded();
        depot.Stall("near", 1e6);

        depot.Pass(200);
        Assert.Equal((Awaited.Recovery, "near"), (depot["j"].Awaits, depot["j"].Robot));
        depot.Say("j", JobCommand.Requeue);
        depot.Finish();

        Assert.True(depot.IsLoaded("near"));
        Assert.Equal("far", depot["j"].Robot);
        Assert.Equal(2, depot.History.Count(change => change.Text == "reached stop 1"));
    }

    [Fact]
    public void A_loaded_robot_that_recovers_goes_on_unasked()
    {
        var depot = Loaded();

        depot.Stall("near", 60);
        depot.Finish();

        Assert.Equal(("near", ""), (depot["j"].Robot, depot["j"].Reason));
        Assert.Contains(depot.History, change => change.Record.Awaits == Awaited.Recovery);
    }

    [Fact]
    public void A_loaded_robot_that_is_sent_elsewhere_is_left_to_it_until_its_job_is_resumed()
    {
        var depot = Loaded();

        depot.Fleet.Apply(new GoalEvent(0, "near", new Pose(1, 1)));
        depot.Pass(100);
        depot.Fleet.Restart();
        depot.Pass(20);

        Assert.Equal(Awaited.Decision, depot["j"].Awaits);
        Assert.InRange(depot.PositionOf(0).DistanceTo(new Point(1, 1)), 0, 0.05);
        Assert.Equal(Verdict.Accepted, depot.Say("j", JobCommand.Resume));
        depot.Finish();
        Assert.Equal("near", depot["j"].Robot);
    }

    [Theory]
    [InlineData("")]
    [InlineData("near")]
    public void A_pause_outlasts_a_restart_and_loses_no_job(string who)
    {
        var depot = Loaded();
        depot.Fleet.Planner.Switch(who, isPaused: true, null);
        depot.Pass(6);
        var stopped = depot.PositionOf(0);

        depot.Fleet.Restart();
        depot.Pass(120);

        Assert.InRange(depot.PositionOf(0).DistanceTo(stopped), 0, 0.01);
        Assert.Equal(Awaited.Nothing, depot["j"].Awaits);
        Assert.Contains("paused", depot.Fleet.Reports.First().Reason);
        depot.Fleet.Planner.Switch(who, isPaused: false, null);
        depot.Finish();
        Assert.Single(depot.History, change => change.Text == "left stop 1");
    }

    [Fact]
    public void A_cancelled_job_frees_its_robot_at_once()
    {
        var depot = new Depot([Robot("a", 1, 4.5)]);
        depot.Give(new Job("j", [new JobStop("shelf") { Dwell = 1000 }]), Job("k", "dock"));
        depot.RunUntil(() => depot["j"].Started is not null);

        Assert.Equal((Verdict.Accepted, Verdict.Repeated), (depot.Say("j", JobCommand.Cancel), depot.Say("j", JobCommand.Cancel)));
        depot.Finish(30);

        Assert.Equal((JobState.Cancelled, "a may still have the load"), (depot["j"].State, depot["j"].Reason));
    }

    [Fact]
    public void Without_parking_an_idle_robot_leaves_the_station_that_another_needs()
    {
        var depot = new Depot(Two);
        depot.Give(Job("j", "shelf") with { Robot = "near" });
        depot.Finish();

        depot.Give(Job("k", "shelf") with { Robot = "far" });
        depot.Finish(60);

        Assert.Equal(JobState.Done, depot["k"].State);
    }

    [Fact]
    public void A_job_that_no_robot_can_do_says_why_and_holds_up_no_other()
    {
        SitePlace[] places = [Place("here", 1.5, 1.5), Place("beyond", 4.5, 1.5), Place("wall", 3.5, 1.5)];
        var depot = new Depot([Robot("a", 0.6, 0.6)], places, floor: "...#..\n...#..\n...#..");
        depot.Give(Job("first", "beyond"), Job("second", "here", "beyond"), Job("third", "wall"), Job("fine", "here") with { Priority = -1 });

        depot.Pass(40);

        Assert.Equal(JobState.Done, depot["fine"].State);
        Assert.All(["first", "second", "third"], id => Assert.StartsWith("no robot can do it: ", depot[id].Reason));
        Assert.Null(depot["second"].Started);
    }

    [Fact]
    public void A_stream_of_urgent_jobs_starves_no_other()
    {
        var depot = new Depot([Robot("a", 1, 4.5)]);
        depot.Give(Job("humble", "gate"));

        for (var count = 0; depot["humble"].IsOpen; count++)
        {
            Assert.InRange(depot.Fleet.Time, 0, 900);
            depot.Give(Job($"urgent{count}", "shelf", "bench") with { Priority = 9 }, Job($"also{count}", "shelf", "bench") with { Priority = 9 });
            depot.RunUntil(() => depot.Fleet.Planner.Jobs.Board.Open.Count < 3);
        }

        Assert.InRange(depot["humble"].Started.Value, 600, 900);
    }

    [Fact]
    public void A_robot_takes_no_job_that_it_cannot_finish_and_charges_first()
    {
        var depot = new Depot([Robot("a", 1, 4.5, charge: 0.3)], [.. Stations, Place("plug", 0.6, 0.6, PlaceKind.Charger)], Cell);
        depot.Give(new Job("long", [new JobStop("shelf") { Dwell = 300 }]));

        depot.RunUntil(() => depot["long"].Reason != "");
        Assert.Equal("a charges first, so that it can finish it", depot["long"].Reason);
        depot.Finish(500);

        Assert.InRange(depot.Fleet.LowestCharge.Value, 0.05, 0.3);
    }

    [Fact]
    public void Robots_that_all_start_low_share_one_charger_in_time()
    {
        MissionRobot[] robots = [.. Enumerable.Range(0, 5).Select(index => Robot($"r{index}", 2 + index, 0.6, charge: 0.25))];
        var depot = new Depot(robots, [.. Stations, Place("plug", 0.6, 3, PlaceKind.Charger)], Cell);

        depot.Pass(1500);

        Assert.InRange(depot.Fleet.LowestCharge.Value, 0.01, 0.25);
    }

    [Fact]
    public void A_robot_stays_at_a_goal_of_its_own_and_others_park_round_it()
    {
        var depot = new Depot(Two, [Place("bay1", 10, 0.6, PlaceKind.Parking), Place("bay2", 1, 0.6, PlaceKind.Parking)]);
        depot.Fleet.Apply(new GoalEvent(0, "near", new Pose(10, 0.6)));

        depot.Pass(100);

        Assert.Equal(RobotState.Arrived, depot.Fleet.Reports.First().State);
        Assert.InRange(depot.PositionOf(1).DistanceTo(new Point(1, 0.6)), 0, 0.05);
    }

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, int.TryParse(Environment.GetEnvironmentVariable("MACBS_JOB_SEEDS"), out var count) ? count : 8)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Each_stop_is_made_once_through_restarts_and_mishaps(int seed)
    {
        var random = new Random(seed);
        var floor = random.GetItems([Sites.Aisle, Sites.Loop, Sites.Hall], 1)[0];
        SitePlace[] stations = [Place("a", 2.5, 4.4), Place("b", 11.4, 4.4), Place("c", 11.4, 0.6), Place("d", 6.5, floor == Sites.Aisle ? 2.5 : 0.5)];
        var bays = Enumerable.Range(0, random.Next(4)).Select(index => Place($"bay{index}", 0.5, 0.5 + index, PlaceKind.Parking));
        MissionRobot[] robots = [.. Enumerable.Range(0, random.Next(2, 6)).Select(index => Robot($"r{index}", 1.7 + (index % 2), 0.5 + (index / 2), 0.5 + (random.NextDouble() / 2)))];
        var mishaps = Mishaps.Rough with { Seed = seed, RestartsPerSecond = 1 / 100.0 };
        var type = Cell with { Battery = new Battery(2400, 90) };
        var depot = new Depot(robots, [.. stations, .. bays, Place("plug", 0.5, 4.4, PlaceKind.Charger)], type, floor, mishaps);
        List<Job> jobs = [.. Enumerable.Range(0, 12).Select(index => new Job(
            $"j{index}", [.. random.GetItems(stations, random.Next(1, 4)).Select(place => new JobStop(place.Name) { Dwell = random.Next(15) })])
        {
            Priority = random.Next(2),
            Robot = random.Next(4) == 0 ? random.GetItems(robots, 1)[0].Name : null,
        })];

        foreach (var job in jobs)
        {
            depot.Give(job);
            depot.Pass(random.Next(30));
        }
        depot.Finish(3000);

        Assert.All(jobs, job => Assert.Equal(
            [.. Enumerable.Range(1, job.Stops.Count - 1).Select(stop => $"left stop {stop}"), "done"],
            depot.History.Where(change => change.Record.Id == job.Id && change.Text is "done" or ['l', ..]).Select(change => change.Text)));
        Assert.NotEqual(0, depot.Fleet.LowestCharge);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Whatever_an_operator_does_the_jobs_end_once_all_is_put_back(int seed)
    {
        var random = new Random(seed);
        MissionRobot[] robots = [.. Enumerable.Range(0, random.Next(1, 4)).Select(index => Robot($"r{index}", 1.7, 0.5 + index))];
        var depot = new Depot(robots, [.. Stations, Place("bay", 0.5, 5.4, PlaceKind.Parking), Place("plug", 0.5, 4.4, PlaceKind.Charger)], Cell);
        var fleet = depot.Fleet.Planner;
        for (var step = 0; step < 40; step++)
        {
            var robot = random.GetItems(robots, 1)[0].Name;
            var stations = random.GetItems(Stations, 2);
            Action[] deeds =
            [
                () => depot.Give(Job($"j{step}", stations[0].Name, stations[1].Name) with { Robot = random.Next(2) == 0 ? robot : null }),
                () => fleet.Coordinator.SetGoal(robot, stations[0].Pose),
                () => fleet.Coordinator.Cancel(robot),
                () => fleet.Switch(random.Next(3) == 0 ? "" : robot, random.Next(3) == 0, null),
                () => fleet.Switch(robot, null, random.Next(3) > 0),
                () => depot.Say(fleet.Jobs.JobOf(robot)?.Id ?? "", random.GetItems(Enum.GetValues<JobCommand>(), 1)[0]),
                depot.Fleet.Restart,
            ];
            deeds[random.Next(-2, deeds.Length) is > 0 and var deed ? deed : 0]();
            depot.Pass(random.Next(12));
        }

        fleet.Switch("", false, null);
        Array.ForEach(robots, robot => fleet.Switch(robot.Name, false, true, isLoaded: false));
        depot.Pass(60);
        fleet.Jobs.Board.Open.ToList().ForEach(record => depot.Say(record.Id, JobCommand.Resume));
        depot.Finish(1500);

        Assert.InRange(depot.History.Count, 10, 600);
    }

    private static Depot Loaded()
    {
        var depot = new Depot(Two);
        depot.Give(Job("j", "shelf", "dock"));
        depot.RunUntil(() => depot.PositionOf(0).X > 5);
        return depot;
    }
}
