using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Missions;
using static MaCbs.Simulation.Tests.Depot;

namespace MaCbs.Simulation.Tests;

/// <summary>Due times, jobs that come after others, groups of places, and where a job's time goes.</summary>
public class ScheduleTests
{
    private static readonly MissionRobot[] One = [Robot("r1", 2.5, 4.5)];
    private static readonly MissionRobot[] Two = [Robot("r1", 2.5, 4.5), Robot("r2", 2.5, 1.5)];

    private static readonly SitePlace[] Docks =
        [.. Stations.Select(place => place.Name is "dock" or "gate" ? place with { Groups = ["docks"] } : place)];

    [Theory]
    [InlineData(45, "far")]
    [InlineData(5, "near")]
    [InlineData(5000, "near")]
    public void A_job_goes_first_if_only_that_gets_it_done_on_time(double due, string first)
    {
        var depot = new Depot(One);

        depot.Give(Job("near", "shelf", "bench"), Job("far", "dock") with { Due = due });
        depot.Finish();

        Assert.Equal(first, depot.History.Find(change => change.Text == "done").Record.Id);
        Assert.Equal(due > 5, depot["far"].IsOnTime);
    }

    [Fact]
    public void A_job_gets_no_robot_before_its_time_even_after_a_restart()
    {
        var depot = new Depot(One);
        depot.Give(Job("j", "shelf") with { NotBefore = 40 });
        depot.Pass(10);

        depot.Fleet.Restart();
        depot.Finish();

        Assert.InRange(depot.History.Find(change => change.Text == "assigned").Time, 40, 42);
        Assert.Equal(40, depot["j"].Spent[TimeUse.NotBefore], 1.5);
    }

    [Theory]
    [InlineData(JobCommand.Resume, JobState.Done)]
    [InlineData(JobCommand.Requeue, JobState.Done)]
    [InlineData(JobCommand.Fail, JobState.Failed)]
    internal void A_job_whose_predecessor_fails_waits_for_a_decision(JobCommand decision, JobState end)
    {
        var depot = new Depot(Two);
        depot.Give(Job("first", "dock"), Job("second", "shelf") with { After = ["first"] });
        depot.Pass(3);
        depot.Say("first", JobCommand.Fail);
        depot.Fleet.Restart();
        depot.Pass(30);
        Assert.Equal((JobState.Queued, Awaited.Decision), (depot["second"].State, depot["second"].Awaits));

        Assert.Equal(Verdict.Accepted, depot.Say("second", decision));
        depot.Finish();

        Assert.Equal(end, depot["second"].State);
    }

    [Fact]
    public void A_ring_of_jobs_is_refused_whole()
    {
        var planner = new Depot(One).Fleet.Planner;

        var answer = planner.Submit(
            [Job("free", "dock"), Job("a", "dock") with { After = ["b"] }, Job("b", "dock") with { After = ["a"] }], null);

        Assert.Equal("jobs wait for each other in a ring: 'a' after 'b' after 'a'", answer.Reason);
        Assert.Empty(planner.Jobs.Board.Open);
    }

    [Fact]
    public void Two_robots_take_different_places_of_a_group()
    {
        var depot = new Depot(Two, Docks);

        depot.Give(new Job("a", [new("docks") { Dwell = 40 }]), new Job("b", [new("docks") { Dwell = 40 }]));
        depot.RunUntil(() => depot["a"].Started is not null && depot["b"].Started is not null, 40);

        Assert.Equal(["dock", "gate"], new[] { depot["a"].Chosen[0], depot["b"].Chosen[0] }.Order());
    }

    [Fact]
    public void A_loaded_robot_turns_to_another_place_of_the_group_when_its_own_is_shut()
    {
        var depot = new Depot(One, SiteOf(One, [null], Docks, Sites.Zone("bay", 9.5, 3.5, 12, 6)), Sites.Hall);
        depot.Give(Job("j", "shelf", "docks"));
        depot.RunUntil(() => depot["j"].StopsDone == 1 && depot["j"].Chosen.ContainsKey(1));
        Assert.Equal("dock", depot["j"].Chosen[1]);

        depot.Fleet.Planner.SetZone("bay", isClosed: true);
        depot.Finish();

        Assert.True(depot.IsAt(0, "gate"));
        Assert.Equal("gate", depot["j"].Chosen[1]);
    }

    [Fact]
    public void A_group_serves_a_type_that_its_first_place_does_not_admit()
    {
        TypeSettings[] types = [new("tug"), new("cart")];
        SitePlace[] places = [.. Docks.Select(place => place with { Types = [place.Name == "dock" ? "tug" : "cart"] })];
        var depot = new Depot(Two, SiteOf(Two, types, places), Sites.Hall);

        depot.Give(Job("j", "shelf", "docks"));
        depot.Finish(120);

        Assert.Equal(("r2", "gate"), (depot["j"].Robot, depot["j"].Chosen[1]));
    }

    [Fact]
    public void A_job_goes_to_the_robot_that_is_nearest_to_any_place_of_its_group()
    {
        SitePlace[] places = [.. Stations.Select(place => place.Name is "shelf" or "gate" ? place with { Groups = ["any"] } : place)];
        var depot = new Depot([Robot("r1", 7.5, 4.5), Robot("r2", 9.5, 1.5)], places);

        depot.Give(Job("j", "any"));
        depot.Finish();

        Assert.Equal(("r2", "gate"), (depot["j"].Robot, depot["j"].Chosen[0]));
    }

    [Theory]
    [InlineData(true, "dock")]
    [InlineData(false, "gate")]
    public void A_stop_ends_though_a_new_site_takes_its_place_out_of_the_group(bool keepsPlace, string end)
    {
        var depot = new Depot(One, Docks);
        depot.Give(new Job("j", [new("docks") { Dwell = 10 }]));
        depot.RunUntil(() => depot["j"].Started is not null);
        var places = Docks.Where(place => keepsPlace || place.Name != "dock")
            .Select(place => place.Name == "dock" ? place with { Groups = [] } : place);

        depot.Fleet.Planner.Coordinator.UseBuilding(Sites.Planner(Sites.Hall, SiteOf(One, [null], [.. places])));
        depot.Pass(2);

        Assert.Equal(keepsPlace ? Verdict.Conflict : Verdict.Accepted, depot.Say("j", JobCommand.Resume));
        depot.Finish(120);
        Assert.True(depot.IsAt(0, end));
    }

    [Fact]
    public void A_restart_books_no_time_in_the_queue_as_a_wait_for_not_before()
    {
        var depot = new Depot(One);
        depot.Give(new Job("long", [new("bench") { Dwell = 60 }]), Job("j", "shelf") with { NotBefore = 10 });
        depot.Pass(50);

        depot.Fleet.Restart();
        depot.Finish();

        Assert.Equal(10, depot["j"].Spent[TimeUse.NotBefore], 0.1);
    }

    [Fact]
    public void A_closed_door_and_a_pause_are_booked_apart()
    {
        var depot = new Depot(One, SiteOf(One, [null], Stations, Sites.Zone("bay", 9.5, 3.5, 12, 6)), Sites.Hall);
        depot.Give(Job("j", "shelf", "dock"));
        depot.RunUntil(() => depot["j"].StopsDone == 1);
        depot.Fleet.Planner.Switch("r1", isPaused: true, null);
        depot.Pass(20);
        depot.Fleet.Planner.Switch("r1", isPaused: false, null);
        depot.Fleet.Planner.SetZone("bay", isClosed: true);
        depot.Pass(60);
        depot.Fleet.Planner.SetZone("bay", isClosed: false);

        depot.Finish();

        var spent = depot["j"].Spent;
        Assert.Equal(20, spent[TimeUse.Paused], 1.0);
        Assert.InRange(spent[TimeUse.ClosedDoor], 40, 62);
        Assert.InRange(spent[TimeUse.AtStops], 4, 6);
    }

    [Fact]
    public void A_fleet_that_is_out_of_service_takes_no_job()
    {
        var depot = new Depot(Two);
        depot.Fleet.Planner.Switch("", null, isInService: false);
        depot.Give(Job("j", "shelf"));
        depot.Fleet.Restart();
        depot.Pass(30);
        Assert.Equal(JobState.Queued, depot["j"].State);
        Assert.Contains("out of service", depot["j"].Reason);

        depot.Fleet.Planner.Switch("", null, isInService: true);

        depot.Finish();
    }
}
