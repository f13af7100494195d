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
