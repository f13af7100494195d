using System.Text;
using System.Text.Json.Nodes;
using MaCbs.Fleet;
using MaCbs.Simulation.Tests;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Tests;

public class BadMessageTests
{
    private readonly Yard yard = new(Sites.Hall, [new(new(1, 1))]);
    private readonly JsonNode state;

    public BadMessageTests()
    {
        yard.Pass(1);
        state = yard.Traffic.Last(message => message.Topic == "state").Body.DeepClone();
        state["headerId"] = 1000;
        state["agvPosition"]["x"] = 7;
    }

    [Theory]
    [InlineData("headerId", "0", "it is no newer than one that came before it")]
    [InlineData("version", "\"3.0.0\"", "it is of version '3.0.0', and the site file says 2.1.0")]
    [InlineData("timestamp", "\"noon\"", "timestamp is not a time")]
    [InlineData("nodeStates", "null", "nodeStates is missing")]
    [InlineData("errors", "[3]", "an item of errors is not an object")]
    [InlineData("orderUpdateId", "1.5", "orderUpdateId is not a whole number")]
    [InlineData("agvPosition", """{"x": 1e999, "y": 0, "theta": 0}""", "x is not a number")]
    public void A_wrong_state_is_dropped_with_its_cause(string key, string value, string cause)
    {
        state[key] = JsonNode.Parse(value);

        Assert.Equal(cause, Hear(state.ToJsonString()));
        Assert.Equal(new Pose(1, 1), yard.First.Driver.Watch.Pose);
    }

    [Fact]
    public void A_retained_an_oversized_and_a_cut_state_are_dropped()
    {
        var text = state.ToJsonString();

        Assert.Equal("it is a retained message, of unknown age", Hear(text, isRetained: true));
        Assert.Equal("it has over 1048576 bytes", Hear(text + new string(' ', 1 << 20)));
        Assert.Equal("it is not valid JSON in UTF-8", Hear(text[..^5]));
        Assert.Equal(new Pose(1, 1), yard.First.Driver.Watch.Pose);
        Assert.Null(Hear(text));
        Assert.Equal(new Pose(7, 1), yard.First.Driver.Watch.Pose);
    }

    [Fact]
    public void No_value_in_any_field_of_any_message_stops_the_driver()
    {
        var random = new Random(1);
        string[] values = ["null", "-1", "1e300", "\"\"", "\"\\ud800\"", "[]", "[null]", "{}", "true"];
        yard.Send(0, 10, 1);
        yard.Pass(3);
        var samples = yard.Traffic.Where(message => message.Topic is "state" or "factsheet" or "connection").ToList();
        var dropped = 0;
        for (var round = 0; round < 3000; round++)
        {
            var (_, topic, sample) = samples[random.Next(samples.Count)];
            var body = sample.DeepClone();
            body["headerId"] = 2000 + round;
            var parts = Parts(body).ToList();
            parts[random.Next(parts.Count)].ReplaceWith("hole");
            var text = body.ToJsonString().Replace("\"hole\"", values[random.Next(values.Length)]);
            dropped += yard.First.Driver.Watch.Hear(topic, Encoding.UTF8.GetBytes(text), false, yard.Time + round) is null ? 0 : 1;
            yard.First.Driver.Step(yard.Time + round);
        }

        Assert.InRange(dropped, 500, 2500);
    }

    [Theory]
    [InlineData(-4321.9876, 0.0004, -3.14)]
    [InlineData(12.345, 4998, 6.28)]
    public void A_nodes_id_gives_back_its_pose(double x, double y, double yaw)
    {
        var pose = NodeIds.PoseOf(NodeIds.Of(new Pose(x, y, yaw))).Value;

        Assert.InRange(pose.Position.DistanceTo(new Point(x, y)), 0, 0.001);
        Assert.InRange(Pose.Turn(pose.Yaw, yaw), -0.01, 0.01);
    }

    private static IEnumerable<JsonNode> Parts(JsonNode node) =>
        (node as JsonArray ?? (node as JsonObject)?.Select(each => each.Value) ?? []).SelectMany(child => Parts(child).Prepend(child));

    private string Hear(string text, bool isRetained = false) => yard.First.Driver.Watch.Hear("state", Encoding.UTF8.GetBytes(text), isRetained, yard.Time);
}
