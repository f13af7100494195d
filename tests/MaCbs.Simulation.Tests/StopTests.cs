using MaCbs.Fleet.Jobs;
using MaCbs.Formats.Jobs;
using static MaCbs.Simulation.Tests.Depot;

namespace MaCbs.Simulation.Tests;

/// <summary>What counts as done at a stop, and who has the load.</summary>
public class StopTests
{
    private static readonly Job PickAndDrop = new("j", [Acting("shelf", "pick"), Acting("dock", "drop")]);

    private readonly Depot depot = new([Robot("a", 2.5, 4.5)]);

    [Theory]
    [InlineData(1)]
    [InlineData(8.2)]
    public void A_robot_that_dies_during_its_dwell_does_not_finish_the_stop(double diesAfter)
    {
        depot.Give(new Job("j", [new JobStop("shelf") { Dwell = 8 }]));
        depot.RunUntil(() => depot["j"].Started is not null);
        depot.Pass(diesAfter);

        depot.Fleet.SwitchOff("a", 60);
        depot.Pass(59);
        Assert.Equal((JobState.Running, Awaited.Recovery), (depot["j"].State, depot["j"].Awaits));
        depot.Finish(20);

        Assert.InRange(depot["j"].Finished.Value - depot["j"].Started.Value, 66, 72);
    }

    [Fact]
    public void A_confirmation_and_finished_actions_outlast_a_restart_and_count_for_one_stop()
    {
        var stop = Acting("shelf", "pick") with { NeedsConfirmation = true, Dwell = 20 };
        depot.Give(new Job("j", [stop, stop with { Place = "dock" }]));
        depot.RunUntil(() => depot["j"].HasDoneActions);
        depot.Say("j", JobCommand.Confirm);
        depot.Fleet.DoesActions = false;

        depot.Fleet.Restart();
        depot.Pass(100);

        Assert.Equal(
            (1, Awaited.Confirmation, false), (depot["j"].StopsDone, depot["j"].Awaits, depot["j"].HasDoneActions));
    }

    [Theory]
    [InlineData("Cancel", true)]
    [InlineData("Cancel", false)]
    [InlineData("Fail", true)]
    [InlineData("Requeue", true)]
    public void A_robot_left_with_a_load_takes_no_job_until_it_is_unloaded(string command, bool hasActions)
    {
        depot.Give(hasActions ? PickAndDrop : Job("j", "shelf", "dock"), Job("next", "bench") with { Priority = -1 });
        depot.RunUntil(() => depot["j"].StopsDone == 1);

        depot.Say("j", Enum.Parse<JobCommand>(command));
        depot.Fleet.Restart();
        depot.Pass(60);
        Assert.Equal(
            "no robot can do it: a carries a load, and waits for the word that it is empty", depot["next"].Reason);
        depot.Fleet.Planner.Switch("a", null, null, isLoaded: false);

        depot.Finish();
    }

    [Fact]
    public void A_pick_that_failed_is_no_load()
    {
        depot.Fleet.DoesActions = false;
        depot.Give(PickAndDrop);
        depot.RunUntil(() => depot["j"].Started is not null);
        var jobs = depot.Fleet.Planner.Jobs;

        jobs.EndActions("a", jobs.Member("a").Errand.Target.Number, "no pallet");
        depot.Pass(1);
        Assert.Equal("a has begun it, and its action failed: no pallet", depot["j"].Reason);
        depot.Say("j", JobCommand.Cancel);

        Assert.Equal((false, ""), (depot.IsLoaded("a"), depot["j"].Reason));
    }

    [Theory]
    [InlineData("pick drop", 0, false, false)]
    [InlineData("pick drop", 0, true, true)]
    [InlineData("pick drop", 1, false, true)]
    [InlineData("pick drop", 1, true, false)]
    [InlineData("beep pick drop", 1, false, false)]
    [InlineData("pick pick drop drop", 3, false, true)]
    [InlineData("pick drop pick drop", 2, false, false)]
    [InlineData("lift lower", 0, true, true)]
    public void The_load_follows_the_picks_and_drops(string actions, int stopsDone, bool hasDoneActions, bool hasLoad)
    {
        var job = new Job("j", [.. actions.Split(' ').Select(action => Acting("shelf", action))]);

        Assert.Equal(
            hasLoad, new JobRecord(job, 1, 0) { StopsDone = stopsDone, HasDoneActions = hasDoneActions }.HasLoad);
    }

    private static JobStop Acting(string place, string action) => new(place) { Actions = [new StopAction(action)] };
}
