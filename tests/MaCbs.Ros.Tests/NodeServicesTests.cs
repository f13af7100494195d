using diagnostic_msgs.msg;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using rcl_interfaces.msg;
using rcl_interfaces.srv;
using Serilog;
using static MaCbs.Ros.Tests.TwoRooms;
using Value = MaCbs.Formats.Parameters.ParameterValue;

namespace MaCbs.Ros.Tests;

public sealed class NodeServicesTests : NodeTest
{
    [Fact]
    public void A_parameter_set_at_run_time_applies_to_the_next_search()
    {
        ros.Send("map", Grid(), Qos.Latched);
        var fast = DryRun(("robot1", West, East)).Plans[0].Waypoints[^1].Arrival.ToSeconds();

        Assert.True(Set("max_speed", new Value.Real(0.1)).Successful);

        Assert.InRange(DryRun(("robot1", West, East)).Plans[0].Waypoints[^1].Arrival.ToSeconds(), 4 * fast, 5 * fast);
        Assert.Equal("max_speed", Assert.Single(ros.Sent<ParameterEvent>("/parameter_events")[^1].ChangedParameters).Name);
    }

    [Fact]
    public void A_bad_value_is_refused_with_the_reason_and_the_old_one_stays()
    {
        Assert.Contains("epea", Set("solver", new Value.Text("dijkstra")).Reason);
        Assert.Contains("read-only", Set("robot_radius", new Value.Real(0.1)).Reason);
        Assert.Contains("merge_bound", Set("merge_bond", new Value.Integer(1)).Reason);

        var values = Call<GetParameters_Request, GetParameters_Response>("~/get_parameters", new() { Names = ["solver", "robot_radius", "nothing"] }).Values;
        Assert.Equal(("auto", 0.25, 0), (values[0].StringValue, values[1].DoubleValue, (int)values[2].Type));
    }

    [Fact]
    public void An_atomic_change_with_one_bad_value_changes_nothing()
    {
        List<Parameter> changes = [Named("threads", new Value.Integer(3)), Named("time_limit", new Value.Real(-1))];

        var reply = Call<SetParametersAtomically_Request, SetParametersAtomically_Response>("~/set_parameters_atomically", new() { Parameters = changes });

        Assert.False(reply.Result.Successful);
        Assert.Equal(0, Call<GetParameters_Request, GetParameters_Response>("~/get_parameters", new() { Names = ["threads"] }).Values[0].IntegerValue);
    }

    [Fact]
    public void Every_listed_parameter_is_described_and_takes_its_own_value_back()
    {
        var names = Call<ListParameters_Request, ListParameters_Response>("~/list_parameters", new()).Result.Names;
        var values = Call<GetParameters_Request, GetParameters_Response>("~/get_parameters", new() { Names = names }).Values;
        var described = Call<DescribeParameters_Request, DescribeParameters_Response>("~/describe_parameters", new() { Names = names }).Descriptors;

        Assert.Contains("use_sim_time", names);
        Assert.Equal(values.Select(value => value.Type), described.Select(descriptor => descriptor.Type));
        Assert.All(names.Zip(values), each => Assert.True(Set(each.First, each.Second.ToValue()).Successful));
    }

    [Fact]
    public void Under_use_sim_time_plans_count_from_the_simulated_clock()
    {
        Start(more: ["-p", "use_sim_time:=true"]);
        ros.Send("/clock", new rosgraph_msgs.msg.Clock { Clock_ = { Sec = 42 } }, Qos.Default);

        Drive();

        Assert.Equal(42, Plan("robot1").Header.Stamp.ToSeconds());
    }

    [Fact]
    public void Diagnostics_warn_until_the_map_and_the_pose_have_come()
    {
        List<byte> Levels() => ros.Sent<DiagnosticArray>("/diagnostics").LastOrDefault()?.Status.ConvertAll(status => status.Level);
        SpinUntil(() => Levels() is not null);
        Assert.Equal([DiagnosticStatus.WARN, DiagnosticStatus.WARN], Levels());

        Drive();

        SpinUntil(() =>
        {
            ros.Send("robot1/odom", Odometry(West), Qos.SensorData);
            return Levels() is [DiagnosticStatus.OK, DiagnosticStatus.OK];
        });
    }

    [Fact]
    public void Diagnostics_name_the_robots_of_a_fleet_that_gets_nowhere_until_it_moves_again()
    {
        DiagnosticStatus Planner() => ros.Sent<DiagnosticArray>("/diagnostics").LastOrDefault()?.Status[0] ?? new();
        Drive();

        // The node does not count a leap of the clock, so the half minute passes in small steps.
        for (var step = 0; step < 150; step++)
        {
            time.Advance(TimeSpan.FromSeconds(0.2));
            node.SpinOnce();
        }
        SpinUntil(() => Planner().Message.Contains("no progress"));

        Assert.Equal(DiagnosticStatus.WARN, Planner().Level);
        Assert.Equal("the fleet has made no progress for over 30 s: robot1 cannot go on", Planner().Message);
        Arrive();
        SpinUntil(() => Planner().Level == DiagnosticStatus.OK);
    }

    [Fact]
    public void A_safety_margin_of_nothing_is_refused()
    {
        var refusal = Assert.Throws<Formats.InputException>(() => Start(null, "-p", "safety_margin:=0.0"));

        Assert.Contains("so robots may touch; set 0.02 or more", refusal.Message);
    }

    [Fact]
    public void The_log_reaches_rosout_as_plain_text()
    {
        using var logger = new LoggerConfiguration().WriteTo.Sink(rosout).CreateLogger();

        logger.Warning("{Name:l} is lost", "{robot}");

        SpinUntil(() => ros.Sent<rcl_interfaces.msg.Log>("/rosout").Count > 0);
        var line = Assert.Single(ros.Sent<rcl_interfaces.msg.Log>("/rosout"));
        Assert.Equal((30, "macbs_planner", "{robot} is lost"), (line.Level, line.Name, line.Msg));
    }

    private static Parameter Named(string name, Value value) => new() { Name = name, Value = value.ToMessage() };

    private SetParametersResult Set(string name, Value value) =>
        Call<SetParameters_Request, SetParameters_Response>("~/set_parameters", new() { Parameters = [Named(name, value)] }).Results.Single();
}
