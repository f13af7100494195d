using MaCbs.Formats.Jobs;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using MaCbs.Simulation.Network.Vehicles;
using MaCbs.Vda5050.Mqtt;
using macbs_ros.msg;
using rcl_interfaces.srv;
using Pose = MaCbs.Fleet.Pose;

namespace MaCbs.Vda5050.Tests;

/// <summary>Two vehicles cross with a job each, and something happens to the first, the site or the broker.</summary>
public sealed class BridgeNodeTests : IDisposable
{
    private const string FirstTopic = "uagv/v2/acme/0";

    private readonly BridgedFleet fleet = new(
        Site(Entry(0), Entry(1)), new Pose(1, 3.5), new Pose(4.5, 1), new Pose(8, 6));

    public static TheoryData<string> Situations => ["driving", "paused", "picking", "planner restarts"];

    private SimulatedVehicle First => fleet.Vehicles[0];

    private SimulatedVehicle Second => fleet.Vehicles[1];

    public void Dispose() => fleet.Dispose();

    [Theory]
    [MemberData(nameof(Situations))]
    public void A_lost_broker_is_named_and_the_jobs_go_on_when_it_is_back(string situation)
    {
        During(situation, () => fleet.Broker.Connect("it does not answer"));

        AwaitReason($"cannot reach the broker at {BridgedFleet.Address}: it does not answer");
        fleet.Pass(10);
        fleet.Broker.Connect(null);

        AssertDone(First, Second);
    }

    [Theory]
    [MemberData(nameof(Situations))]
    public void An_added_vehicle_gets_work_and_the_others_keep_their_links(string situation)
    {
        During(situation, () => Assert.True(fleet.Reload(Site(Entry(0), Entry(1), Entry(2)))));
        Submit("agv2", new Pose(6, 6), new Pose(8, 6));

        AssertDone([.. fleet.Vehicles]);
        Assert.DoesNotContain(Reports(), report => report.Fault.Contains("site file"));
    }

    [Theory]
    [MemberData(nameof(Situations))]
    public void A_changed_vehicle_does_its_job_by_the_new_entry(string situation)
    {
        During(situation, () => Assert.True(fleet.Reload(Site(Entry(0, "horizon: 0"), Entry(1)))));
        AssertDone(First, Second);

        Submit("agv0", new Pose(8, 2));
        fleet.RunUntil(() => First.IsDriving);

        Assert.All(First.Ahead, node => Assert.True(node.IsReleased));
        Assert.DoesNotContain(Reports(), report => report.Robot == "agv1" && report.Fault.Contains("site file"));
    }

    [Theory]
    [MemberData(nameof(Situations))]
    public void A_removed_vehicle_is_followed_until_it_stands_and_keeps_its_space(string situation)
    {
        During(situation, () => Assert.True(fleet.Reload(Site(Entry(1)))));

        fleet.RunUntil(() => !fleet.Broker.Topics.Contains($"{FirstTopic}/state"));
        var stood = First.Motion.Pose;
        AssertDone(Second);

        Assert.Equal(stood, First.Motion.Pose);
        var known = fleet.Planner.Coordinator.ReportOf("agv0").Pose.Value;
        Assert.InRange(known.Position.DistanceTo(stood.Position), 0, 0.01);
        Assert.Contains("no longer a vehicle in the site file", fleet.ReasonOf("agv0"));
        Assert.Equal(situation == "picking" ? ["pick"] : [], First.Done);
        Assert.False(First.IsPaused);
    }

    [Fact]
    public void A_removed_vehicle_keeps_its_shape_until_it_leaves_the_fleet()
    {
        During("driving", () => Assert.True(fleet.Reload("robots: {}")));
        Assert.True(fleet.Reload("places: {}"));
        Assert.Equal(0.3, fleet.Planner.Site.TypeOf("agv0").Radius);

        fleet.Planner.Leave("agv0");
        Assert.True(fleet.Reload("robots: {}"));

        Assert.Null(fleet.Planner.Site.TypeOf("agv0"));
    }

    [Fact]
    public void Two_vehicles_that_swap_topics_are_each_driven_by_one_link_at_a_time()
    {
        fleet.Pass(5);

        Assert.True(fleet.Reload(Site(Entry(0).Replace("agv0", "agv1"), Entry(1).Replace("agv1", "agv0"))));
        fleet.Pass(10);
        Submit("agv0", new Pose(6, 1), new Pose(7, 1));

        AssertDone(Second);
        Assert.Empty(First.Done);
    }

    [Theory]
    [InlineData("driving")]
    [InlineData("paused")]
    [InlineData("picking")]
    public void A_bad_file_or_a_bad_site_on_the_topic_changes_nothing(string situation)
    {
        During(situation, () =>
        {
            Assert.False(fleet.Reload(Site(Entry(1, "horizn: 0"))));
            fleet.Ros.Send("macbs_planner/site", new VehicleSite { Text = "robots: [" }, Qos.Latched);
        });

        AssertDone(First, Second);
        Assert.DoesNotContain(Reports(), report => (report.Fault + report.Remark).Contains("site file"));
        Assert.Contains(fleet.Log.Lines, line => line.Contains("dropped: the planner's site:"));
    }

    [Fact]
    public void A_vehicle_whose_name_is_no_namespace_is_named_and_the_others_work()
    {
        var misnamed = Entry(2).Replace("agv2", "agv-2");

        During("driving", () => fleet.Reload(Site(Entry(0), Entry(1), misnamed)));

        AssertDone(First, Second);
        Assert.Contains(fleet.Log.Lines, line => line.Contains("'agv-2' cannot be driven"));
    }

    [Theory]
    [MemberData(nameof(Situations))]
    public void A_failure_in_one_driver_holds_only_that_vehicle(string situation)
    {
        During(situation, () => fleet.Broker.Poisoned = $"{FirstTopic}/order");

        AwaitReason("the bridge cannot drive it: poisoned");
        AssertDone(Second);
        fleet.Broker.Poisoned = null;

        AssertDone(First);
    }

    [Fact]
    public void A_topic_that_the_broker_denies_holds_only_its_vehicle()
    {
        During("driving", () => fleet.Broker.Tell(new Denial($"{FirstTopic}/connection")));

        AwaitReason($"does not let the bridge subscribe to {FirstTopic}/connection");
        AssertDone(Second);
    }

    [Theory]
    [InlineData("", true)]
    [InlineData(" ", true)]
    [InlineData("null", false)]
    [InlineData("[1]", false)]
    [InlineData("{", false)]
    public void An_action_is_answered_whatever_its_parameters(string parameters, bool isDone)
    {
        fleet.Pass(5);
        var action = new StopAction { Type = "pick", Parameters = parameters };
        var progress = new GoalProgress { GoalId = 7, Job = "j", Actions = [action] };

        fleet.Ros.Send("agv0/goal_progress", progress, Qos.Latched);
        fleet.RunUntil(() => fleet.Ros.Last<ActionResult>("agv0/action_results") is not null);

        var result = fleet.Ros.Last<ActionResult>("agv0/action_results");
        Assert.Equal((7ul, isDone, !isDone), (result.GoalId, result.Success, result.Reason.Contains("parameters")));
    }

    [Theory]
    [InlineData("mqtt_broker", BridgedFleet.Address, "")]
    [InlineData("mqtt_broker", "mqtt://other:1", "mqtt_broker is read-only; set it when the node starts")]
    [InlineData("solver", "auto", "/macbs_vda5050 has no parameter 'solver'")]
    public async Task A_parameter_that_cannot_be_honoured_is_refused(string name, string value, string reason)
    {
        var change = new rcl_interfaces.msg.Parameter { Name = name, Value = { Type = 4, StringValue = value } };

        var set = await fleet.Ros.Call<SetParameters_Request, SetParameters_Response>(
            "~/set_parameters", new() { Parameters = [change] });
        var got = await fleet.Ros.Call<GetParameters_Request, GetParameters_Response>(
            "~/get_parameters", new() { Names = ["mqtt_broker"] });

        Assert.Equal((reason == "", reason), (set.Results[0].Successful, set.Results[0].Reason));
        Assert.Equal(BridgedFleet.Address, got.Values[0].StringValue);
    }

    private static string Entry(int serial, string more = "horizon: 10") =>
        $"  agv{serial}: {{type: agv, vda5050: {{manufacturer: acme, serial_number: {serial}, version: 2.1, "
        + $"omit: [startCharging], {more}}}}}";

    private static string Site(params string[] entries) =>
        $"types: {{agv: {{robot_radius: 0.3}}}}\nrobots:\n{string.Join('\n', entries)}";

    private IEnumerable<VehicleReport> Reports() =>
        fleet.Ros.Sent<VehicleReports>(VehicleMessages.Topic).SelectMany(message => message.Reports);

    private void AwaitReason(string words) => fleet.RunUntil(() => fleet.ReasonOf("agv0").Contains(words));

    private void Submit(string robot, params Pose[] poses)
    {
        var stops = poses.Zip(["pick", "drop"], (pose, action) =>
            new JobStop { Pose = pose.ToMessage(), AnyHeading = true, Actions = [new() { Type = action }] });
        fleet.Ros.Send("macbs_planner/jobs", new Job { Robot = robot, Stops = [.. stops] }, Qos.Default);
    }

    private void During(string situation, Action happen)
    {
        fleet.Pass(1);
        Submit("agv0", new Pose(8, 3.5), new Pose(1, 2));
        Submit("agv1", new Pose(4.5, 6), new Pose(6.5, 1));
        fleet.RunUntil(() =>
            situation == "picking" ? First.Actions.ContainsValue("RUNNING") : First.Motion.Speed > 0.2);
        if (situation == "paused")
        {
            fleet.Planner.Switch("", true, null, null);
            fleet.RunUntil(() => First.IsPaused);
        }
        var before = First.Motion.Pose;
        happen();
        if (situation == "planner restarts")
            fleet.RestartPlanner();
        if (situation != "paused")
            return;
        fleet.Pass(10);
        Assert.Equal(before, First.Motion.Pose);
        fleet.Planner.Switch("", false, null, null);
    }

    private void AssertDone(params SimulatedVehicle[] vehicles)
    {
        fleet.RunUntil(() => vehicles.All(vehicle => vehicle.Done.Contains("drop")));
        Assert.All(vehicles, vehicle => Assert.Equal(["pick", "drop"], vehicle.Done));
    }
}
