using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Sites;
using MaCbs.Simulation.Network.Vehicles;
using MaCbs.Simulation.Tests;

namespace MaCbs.Vda5050.Tests;

/// <summary>
/// Each profile against a simulated vehicle that has its software's rules. A breakdown fails any test.
/// </summary>
public class ProfileTests
{
    private static readonly Job Delivery = new("order-1",
    [
        new(null, new Pose(3, 1)) { Actions = [new("pick", """{"loadType": "EPAL", "height": 0.2}""")] },
        new(null, new Pose(6, 4)) { Actions = [new("drop")] },
    ]);

    public static TheoryData<string> Stacks { get; } = [.. Enum.GetNames<VehicleProfile>()];

    [Theory, MemberData(nameof(Stacks))]
    public void Two_cross_an_aisle_while_the_bridge_and_the_broker_restart(string stack)
    {
        var yard = new Yard(Sites.Aisle, [Of(stack, new(1, 1)), Of(stack, new(11.5, 4, 3))]);
        yard.Send(0, 11.5, 1, yaw: 1);
        yard.Send(1, 1, 4);

        yard.Pass(6);
        yard.RestartBridge();
        yard.Pass(8);
        yard.RestartBroker();
        yard.Arrive();

        Assert.Equal(11.5, yard.First.X, 0.05);
        Assert.Equal(1, yard.Members[1].X, 0.05);
        Assert.All(yard.Members, member => Assert.Empty(member.Vehicle.Errors));
    }

    [Theory, MemberData(nameof(Stacks))]
    public void A_pause_stops_it_at_once_and_a_weekend_of_it_does_no_harm(string stack)
    {
        var yard = UnderWay(stack, Reporting.AtNodes);
        var pausedAt = yard.First.X;
        Pause(yard, true);
        yard.Pass(70);
        var sent = yard.InstantActions.Count();

        yard.Sleep(hours: 64);

        Assert.InRange(yard.First.X - pausedAt, 0, 0.1);
        Assert.InRange(yard.InstantActions.Count() - sent, 0, 2);
        Assert.Null(yard.First.Word.Fault);
        Pause(yard, false);
        yard.Arrive(seconds: 60);
    }

    [Theory, MemberData(nameof(Stacks))]
    public void A_pause_of_ours_is_ended_by_the_next_bridge(string stack)
    {
        var yard = UnderWay(stack);
        Pause(yard, true);
        yard.Pass(3);

        yard.RestartBridge();
        Pause(yard, false);

        yard.Arrive(seconds: 60);
    }

    [Theory, MemberData(nameof(Stacks))]
    public void A_cancelled_goal_leaves_it_idle_and_it_takes_the_next(string stack)
    {
        var yard = UnderWay(stack);
        yard.Planner.Coordinator.Cancel("agv0");

        yard.Pass(20);

        Assert.Equal((RobotState.Idle, false), (yard.ReportOf().State, yard.First.Vehicle.HasOrder));
        Assert.InRange(yard.First.X, 3, 7);
        yard.Send(0, 1, 4);
        yard.Arrive();
    }

    [Theory, MemberData(nameof(Stacks))]
    public void A_failed_pick_is_tried_again_under_a_new_id_also_by_a_new_bridge(string stack)
    {
        var yard = new Yard(Sites.Hall, [Of(stack, new(1, 1))]);
        yard.First.Vehicle.Inability = "pick";
        yard.Planner.Submit(Delivery);
        yard.RunUntil(() => Job().Awaits == Awaited.Decision);
        yard.Planner.Jobs.Command("order-1", JobCommand.Resume);
        yard.RunUntil(() => yard.First.Vehicle.HasOrder);
        yard.RestartBridge();
        yard.RunUntil(() => Job().Awaits == Awaited.Decision);

        yard.First.Vehicle.Inability = null;
        yard.Planner.Jobs.Command("order-1", JobCommand.Resume);
        yard.RunUntil(() => Job().State == JobState.Done);

        Assert.Equal(["pick", "drop"], yard.First.Vehicle.Done);
        var actions = yard.Orders.SelectMany(order => order["nodes"][0]["actions"].AsArray());
        Assert.Equal(4, actions.DistinctBy(action => (string)action["actionId"]).Count());

        JobRecord Job() => yard.Planner.Jobs.Board.Find("order-1");
    }

    [Theory, MemberData(nameof(Stacks))]
    public void A_cancelled_job_ends_its_action(string stack)
    {
        var yard = new Yard(Sites.Hall, [Of(stack, new(1, 1))]);
        yard.Planner.Submit(Delivery);
        yard.RunUntil(() => yard.First.Vehicle.Actions.ContainsValue("RUNNING"));

        yard.Planner.Jobs.Command("order-1", JobCommand.Cancel);
        yard.Pass(10);

        Assert.Empty(yard.First.Vehicle.Done);
        yard.Send(0, 1, 4);
        yard.Arrive();
    }

    [Theory, MemberData(nameof(Stacks))]
    public void A_base_that_the_planner_takes_back_is_cancelled_at_once(string stack)
    {
        foreach (var meanwhile in (string[])["nothing", "new bridge", "pause", "silence"])
        {
            var yard = new Yard(Sites.Hall, [Of(stack, new(1, 1))], zones: [Sites.Zone("spill", 5, 0, 6, 6)]);
            var vehicle = yard.First.Vehicle;
            yard.Send(0, 10, 1);
            yard.RunUntil(() => vehicle.IsDriving && vehicle.Ahead.Exists(node => node is
            {
                IsReleased: true,
                Position.X: > 5
            }));
            var closedAt = yard.First.X;
            if (meanwhile == "new bridge")
                yard.RestartBridge();
            Pause(yard, meanwhile == "pause");
            yard.Pass(meanwhile == "pause" ? 0.5 : 0);
            if (meanwhile == "silence")
                yard.First.Tamper = (topic, body) =>
                    body["timestamp"] = topic == "state" ? "noon" : (string)body["timestamp"];

            yard.Planner.SetZone("spill", isClosed: true);

            // Isaac's client is halted first, and gets its cancel only when it has told of that.
            yard.RunUntil(
                () => !vehicle.HasOrder || (meanwhile == "silence" && vehicle.IsPaused),
                seconds: 4,
                () => Assert.True(yard.First.Word.IsCommitted));
            var driven = yard.First.X - closedAt;
            yard.Pass(25);

            Assert.InRange(driven, 0, meanwhile == "new bridge" ? 0.9 : 0.15);
            Assert.InRange(yard.First.X, 1, 5);
            Assert.Equal((meanwhile, meanwhile == "silence"), (meanwhile, yard.First.Word.IsCommitted));
            yard.First.Tamper = null;
            Pause(yard, false);
            yard.Planner.SetZone("spill", isClosed: false);
            yard.Arrive();
        }
    }

    [Theory]
    [InlineData(nameof(VehicleProfile.Vda5050Lib), null)]
    [InlineData(nameof(VehicleProfile.LibVda5050pp), null)]
    [InlineData(nameof(VehicleProfile.InOrbit), "check its version, topic and profile")]
    [InlineData(nameof(VehicleProfile.Isaac), "set profile: isaac")]
    public void Without_its_profile_no_vehicle_breaks_down_and_it_works_or_says_why(string stack, string? advice)
    {
        var yard = new Yard(Sites.Bays, [Of(stack, new(2.5, 5.2, Math.PI / 2)) with { IsNamed = false,
            Type = Sites.Tug }]);
        yard.Send(0, 8, 1.5);

        yard.Pass(90);

        if (advice is null)
            Assert.Equal(RobotState.Arrived, yard.ReportOf().State);
        else
            Assert.EndsWith(advice, yard.First.Word.Fault);
    }

    [Theory]
    [InlineData("version: 2.0, profile: inorbit", "uagv/v1/a/1")]
    [InlineData("version: 2.0, profile: isaac, horizon: 0, omit: [theta]", "uagv/v2/a/1")]
    [InlineData("version: 2.0, profile: isaac, horizon: 3", "its profile takes no horizon")]
    [InlineData("version: 2.0, profile: isaac, trajectories: true", "its profile ignores edges; remove trajectories")]
    [InlineData("version: 2.1, global_orientation: true, trajectories: true", "cannot follow a curve")]
    [InlineData("version: 3.0, profile: inorbit", "the profile inorbit is for versions 2.0 and 2.1")]
    [InlineData("version: 2.0, profile: orbit", "one of standard, vda-5050-lib, libvda5050pp, inorbit, isaac")]
    public void A_profile_gives_the_topic_or_its_mistake_is_named(string entry, string expected)
    {
        var path = Path.GetTempFileName();
        File.WriteAllText(path, "robots:\n  one: {vda5050: {manufacturer: a, serial_number: 1, " + entry + "}}");
        string topic = null;

        var fault = Record.Exception(() => topic = SiteFile.Read(path).VehicleOf("one").Topic);

        File.Delete(path);
        Assert.Contains(expected, topic ?? Assert.IsType<InputException>(fault).Message);
    }

    internal static void Pause(Yard yard, bool isPaused) =>
        yard.Planner.Jobs.Set(new RobotSwitches("agv0") { IsPaused = isPaused });

    internal static Yard UnderWay(string stack = nameof(VehicleProfile.Standard),
        Reporting reporting = Reporting.Always)
    {
        var yard = new Yard(Sites.Hall, [Of(stack, new(1, 1)) with { Reporting = reporting }]);
        yard.Send(0, 10, 1);
        yard.RunUntil(() => yard.First.X > 3 && yard.First.Vehicle.IsDriving);
        return yard;
    }

    private static Spec Of(string stack, Pose start) =>
        new(start, stack == nameof(VehicleProfile.Vda5050Lib) ? "2.1.0" : "2.0.0", Reporting.Always)
        {
            Stack = Enum.Parse<VehicleProfile>(stack),
        };
}
