using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Missions;
using static MaCbs.Simulation.Tests.Depot;

namespace MaCbs.Simulation.Tests;

/// <summary>Work goes by what each robot can reach now, and a job that waits says why.</summary>
public class DispatchTests
{
    private static readonly Zone Door = Sites.Zone("door", 6, 2, 7, 3) with { IsClosed = true };
    private static readonly SitePlace[] Rooms = [Place("west", 2.5, 4.4), Place("east", 11.4, 4.4)];

    [Fact]
    public void Jobs_behind_a_closed_door_say_so_hold_up_no_other_and_are_done_once_it_opens()
    {
        MissionRobot[] robots = [Robot("a", 1, 1)];
        var depot = new Depot(robots, SiteOf(robots, [null], Rooms, Door), Sites.Aisle);
        depot.Give(
            [.. Enumerable.Range(0, 60).Select(index => Job($"far{index}", "west", "east")), Job("near", "west")]);

        depot.RunUntil(() => !depot["near"].IsOpen, 30);
        Assert.Equal((JobState.Queued, "no robot can do it: the zone 'door' is closed"),
            (depot["far0"].State, depot["far0"].Reason));
        depot.Fleet.Planner.SetZone("door", isClosed: false);

        depot.RunUntil(() => depot.Fleet.Planner.Jobs.Board.Open.Count < 60, 60);
    }

    [Fact]
    public void A_job_goes_to_the_farther_robot_if_the_door_is_closed_to_the_nearer()
    {
        MissionRobot[] robots = [Robot("near", 3.4, 3.5), Robot("far", 0.6, 0.6)];
        var site = SiteOf(robots, [new TypeSettings("barred"), null], Rooms, Door with { Types = ["barred"] });
        var depot = new Depot(robots, site, Sites.Aisle);

        depot.Give(Job("j", "east"));
        depot.Finish(60);

        Assert.DoesNotContain(depot.History, change => change.Record.Robot == "near");
    }

    [Fact]
    public void A_robot_parks_only_where_it_can_leave_again()
    {
        MissionRobot[] robots = [Robot("a", 3, 0.6)];
        SitePlace[] bays = [Place("beyond", 9.6, 0.6, PlaceKind.Parking)];
        Zone[] zones = [Sites.Zone("out", 4, 0, 9, 1) with { OneWay = 0 },
            Sites.Zone("back", 6, 4, 7, 5) with { IsClosed = true }];
        var depot = new Depot(robots, SiteOf(robots, [null], bays, zones), Sites.Loop);

        depot.Pass(30);
        Assert.InRange(depot.PositionOf(0).X, 0, 4);
        depot.Fleet.Planner.SetZone("back", isClosed: false);

        depot.RunUntil(() => depot.IsAt(0, "beyond"), 40);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(0.3, true)]
    public void A_tug_parks_nose_first_in_a_dead_end_only_if_it_can_back_out(double reverseSpeed, bool parks)
    {
        SitePlace[] places =
            [Place("shelf", 6.5, 1.5), new("bay", new Pose(2.5, 5.2, Math.PI / 2), HasYaw: true, PlaceKind.Parking)];
        var depot =
            new Depot([Robot("tug", 2.5, 1.5)], places, Sites.Tug with { MaxReverseSpeed = reverseSpeed }, Sites.Bays);

        depot.Pass(40);
        Assert.Equal(parks, depot.IsAt(0, "bay"));
        depot.Give(Job("j", "shelf"));

        depot.Finish(60);
    }

    [Fact]
    public void A_bay_for_one_type_takes_no_other()
    {
        MissionRobot[] robots = [Robot("near", 2, 1), Robot("far", 11, 5)];
        SitePlace[] bays = [Place("bay", 1, 1, PlaceKind.Parking) with { Types = ["quick"] }];
        var depot = new Depot(robots, SiteOf(robots, [null, Sites.Quick], bays), Sites.Hall);

        depot.RunUntil(() => depot.IsAt(1, "bay"), 40);

        Assert.InRange(depot.PositionOf(0).X, 1.9, 3);
    }

    [Fact]
    public void A_job_whose_station_a_dead_robot_stands_on_names_it()
    {
        var depot = new Depot([Robot("dead", 3.5, 4.5), Robot("b", 8, 1)]);
        depot.Fleet.SwitchOff("dead", 100);
        depot.Give(Job("j", "shelf") with { Robot = "b" }, Job("k", "dock") with { Priority = -1 });

        depot.Pass(80);

        Assert.Equal(JobState.Done, depot["k"].State);
        Assert.Equal("no robot can do it: dead, which is held, is in the way", depot["j"].Reason);
        depot.Finish(80);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_robot_that_keeps_a_station_holds_up_only_the_jobs_that_stop_there(bool hasGoal)
    {
        var depot = new Depot([Robot("keeper", 3.5, 4.5), Robot("b", 8, 1)]);
        if (hasGoal)
            depot.Fleet.Apply(new GoalEvent(0, "keeper", new Pose(3.5, 4.5)));
        else
            depot.Fleet.Planner.Switch("keeper", null, isInService: false);
        depot.Give(Job("j", "shelf") with { Robot = "b" }, Job("k", "dock") with { Robot = "b", Priority = -1 });

        depot.RunUntil(() => !depot["k"].IsOpen, 40);

        Assert.Equal("no robot can do it: keeper stands on one of its stops", depot["j"].Reason);
    }

    [Fact]
    public void A_robot_close_to_a_wall_gets_the_job_that_is_next_to_it()
    {
        var depot = new Depot([Robot("near", 0.27, 4.5), Robot("far", 11, 0.6)]);

        depot.Give(Job("j", "shelf"));
        depot.Finish();

        Assert.DoesNotContain(depot.History, change => change.Record.Robot == "far");
    }

    [Theory]
    [InlineData("a", null, false, "no robot can do it: a is out of service")]
    [InlineData("a", true, null, "no robot can do it: a is paused")]
    [InlineData("", true, null, "the fleet is paused")]
    public void A_job_says_which_switch_it_waits_for(string who, bool? isPaused, bool? isInService, string reason)
    {
        var depot = new Depot([Robot("a", 1, 1)]);
        depot.Fleet.Planner.Switch(who, isPaused, isInService);

        depot.Give(Job("j", "shelf"));
        depot.Pass(3);

        Assert.Equal(reason, depot["j"].Reason);
    }

    [Fact]
    public void A_job_behind_another_says_that_the_robots_are_busy()
    {
        var depot = new Depot([Robot("a", 1, 1)]);

        depot.Give(Job("first", "shelf"), Job("second", "dock"));
        depot.Pass(3);

        Assert.Equal(("", "it waits for a free robot"), (depot["first"].Reason, depot["second"].Reason));
    }

    [Fact]
    public void Of_two_idle_robots_only_one_sets_off()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 40; trial++)
        {
            MissionRobot[] robots = [Anywhere("west", 0.27), Anywhere("east", 9.73)];
            var stop = Place("stop", 0.6 + (11.8 * random.NextDouble()), random.Next(2) == 0 ? 0.5 : 4.5);
            SitePlace[] bays = [Place("bay1", 2, 2.5, PlaceKind.Parking), Place("bay2", 11, 2.5, PlaceKind.Parking)];
            var depot = new Depot(robots, [stop, .. bays.Take(random.Next(3))], floor: Sites.Loop);

            depot.Give(Job("j", "stop"));
            depot.Finish();

            Assert.Single(depot.History, change => change.Text == "assigned");
        }

        MissionRobot Anywhere(string name, double left)
        {
            var start = new Pose(
                left + (3 * random.NextDouble()), 0.27 + (4.46 * random.NextDouble()), 6 * random.NextDouble());
            return new MissionRobot(name, start, null, []);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_job_waits_a_moment_for_a_near_robot_that_has_just_arrived_or_is_not_heard_yet(bool isSilent)
    {
        var depot = new Depot([Robot("near", 2, 4.5), Robot("far", 11, 0.6)]);
        depot.Fleet.Apply(new GoalEvent(0, "near", new Pose(2.5, 4.5)));
        depot.RunUntil(() => depot.Fleet.Reports.First().State == RobotState.Arrived);
        if (isSilent)
        {
            depot.Fleet.Restart();
            depot.Fleet.SwitchOff("near", 8);
        }

        depot.Give(Job("j", "shelf"));
        depot.Finish();

        Assert.DoesNotContain(depot.History, change => change.Record.Robot == "far");
    }

    [Fact]
    public void A_robot_stays_at_its_goal_through_a_restart_and_parks_once_that_is_cancelled()
    {
        var depot = new Depot([Robot("a", 2, 1)], [Place("bay", 1, 1, PlaceKind.Parking), Place("goal", 5, 1)]);
        depot.Fleet.Apply(new GoalEvent(0, "a", new Pose(5, 1)));
        depot.Pass(20);

        depot.Fleet.Restart();
        depot.Pass(40);
        Assert.True(depot.IsAt(0, "goal"));
        depot.Fleet.Planner.CancelGoals(["a"]);

        depot.RunUntil(() => depot.IsAt(0, "bay"), 20);
    }
}
