using System.Reflection;
using MaCbs.Ros.Dds;
using MaCbs.Ros.Transport;
using macbs_ros.srv;
using ROS2;
using std_srvs.srv;
using Text = std_msgs.msg.String;

namespace MaCbs.Ros.Tests;

[Collection(Loopback.Collection)]
public sealed class DdsTransportTests : IDisposable
{
    private readonly Loopback network = new();

    public void Dispose() => network.Dispose();

    [Fact]
    public void Every_kind_of_message_arrives_unchanged()
    {
        var (from, to) = (network.Join("from"), network.Join("to"));
        var send = GetType().GetMethod(nameof(SendRandom), BindingFlags.NonPublic | BindingFlags.Instance);

        Assert.All(Samples.Types, type => send.MakeGenericMethod(type).Invoke(this, [from, to]));
    }

    [Fact]
    public void A_late_subscriber_gets_the_last_latched_message_under_its_remapped_name()
    {
        var publisher = network.Join("from").CreatePublisher<Text>("~/news", Qos.Latched);
        publisher.Publish(new Text { Data = "old" });
        publisher.Publish(new Text { Data = "new" });
        var to = network.Join("to", "input:=from/news");
        var heard = new List<string>();

        to.Subscribe<Text>("input", Qos.Latched with { Depth = 10 }, text => heard.Add(text.Data));
        network.SpinUntil(() => heard.Contains("new"), to);

        Assert.Equal(["new"], heard);
    }

    [Fact]
    public void A_publisher_knows_whether_it_has_ever_had_a_subscriber()
    {
        var node = network.Join("node");
        var publisher = node.CreatePublisher<Text>("news", Qos.Latched);
        Assert.False(publisher.HasHadSubscriber);

        var subscription = node.Subscribe<Text>("news", Qos.Latched, _ => { });
        network.SpinUntil(() => publisher.HasHadSubscriber, node);
        subscription.Dispose();

        Assert.True(publisher.HasHadSubscriber);
    }

    [Fact]
    public void A_node_has_more_endpoints_than_one_participant_of_Cyclone_can()
    {
        const int Topics = 8500;
        var (from, to) = (network.Join("from"), network.Join("to"));
        var heard = new HashSet<string>();
        for (var topic = 0; topic < Topics; topic++)
            to.Subscribe<Text>($"news{topic}", Qos.Latched, text => heard.Add(text.Data));

        from.CreatePublisher<Text>("news0", Qos.Latched).Publish(new Text { Data = "first" });
        from.CreatePublisher<Text>($"news{Topics - 1}", Qos.Latched).Publish(new Text { Data = "last" });
        network.SpinUntil(() => heard.Count == 2, to);

        Assert.Equal(["first", "last"], heard.Order());
    }

    [Fact]
    public void A_disposed_subscription_hears_no_more()
    {
        var node = network.Join("node");
        var heard = new List<string>();
        var first = node.Subscribe<Text>("news", Qos.Default, _ => heard.Add("first"));
        node.Subscribe<Text>("news", Qos.Default, _ => heard.Add("second"));
        node.CreatePublisher<Text>("news", Qos.Default).Publish(new Text());

        first.Dispose();
        network.SpinUntil(() => heard.Count > 0, node);

        Assert.Equal(["second"], heard);
    }

    [Fact]
    public async Task Each_client_gets_the_reply_to_its_own_request()
    {
        var (server, caller) = (network.Join("server"), network.Join("caller"));
        var answered = 0;
        server.Serve<Trigger, Trigger_Request, Trigger_Response>("~/count", _ => Task.FromResult(new Trigger_Response { Message = $"{++answered}" }));
        var clients = Enumerable.Range(0, 2).Select(_ => caller.CreateClient<Trigger, Trigger_Request, Trigger_Response>("server/count")).ToList();
        network.SpinUntil(() => clients.All(client => client.IsReady), caller);

        var calls = Task.WhenAll(clients.Select(client => client.Call(new Trigger_Request())));
        network.SpinUntil(() => calls.IsCompleted, server, caller);

        Assert.Equal(["1", "2"], (await calls).Select(reply => reply.Message));
    }

    [Fact]
    public void A_requester_is_ready_once_there_is_a_server_and_each_request_is_served_once()
    {
        var (server, caller) = (network.Join("server"), network.Join("caller"));
        var requester = caller.CreateRequester<CancelGoals, CancelGoals_Request, CancelGoals_Response>("cancel");
        Assert.False(requester.IsReady);
        var served = new List<string>();
        server.Serve<CancelGoals, CancelGoals_Request, CancelGoals_Response>("cancel", request =>
        {
            served.AddRange(request.Robots);
            return Task.FromResult(new CancelGoals_Response());
        });
        network.SpinUntil(() => requester.IsReady, caller);

        requester.Send(new() { Robots = ["a"] });
        requester.Send(new() { Robots = ["b"] });
        network.SpinUntil(() => served.Contains("b"), server);

        Assert.Equal(["a", "b"], served);
    }

    [Fact]
    public async Task Another_thread_can_end_a_wait()
    {
        var node = network.Join("node");
        var spin = Task.Run(() => node.SpinOnce(TimeSpan.FromHours(1)));

        node.Wake();

        Assert.Same(spin, await Task.WhenAny(spin, Task.Delay(TimeSpan.FromMinutes(1))));
    }

    [Fact]
    public void A_missing_library_names_the_package_to_install() =>
        Assert.Contains("apt install libddsc0debian", Assert.Throws<TransportException>(() => Ddsc.Find("libabsent.so")).Message);

    [Fact]
    public void The_endpoints_of_a_type_are_found_with_their_QoS_until_they_go()
    {
        var (other, node) = (network.Join("other"), network.Join("node"));
        var latched = other.CreatePublisher<Text>("a", Qos.Latched);
        other.Subscribe<Text>("b", Qos.SensorData, _ => { });
        other.CreatePublisher<geometry_msgs.msg.Twist>("c", Qos.Default);
        List<GraphEndpoint> Found() =>
            [.. node.FindEndpoints<Text>().Where(each => each.Topic.StartsWith(network.Namespace, StringComparison.Ordinal))];

        network.SpinUntil(() => Found().Count == 2, node);
        Assert.Equal([new($"{network.Namespace}/a", true, true, true), new($"{network.Namespace}/b", false, false, false)], Found());

        latched.Dispose();
        network.SpinUntil(() => Found().Count == 1, node);
    }

    private void SendRandom<T>(ITransport from, ITransport to) where T : IRosMessage, new()
    {
        var random = new Random(3);
        var sent = Enumerable.Range(0, Qos.Default.Depth).Select(_ => (T)Samples.Random(typeof(T), random)).ToList();
        var heard = new List<T>();
        using var subscription = to.Subscribe<T>(typeof(T).Name, Qos.Default, heard.Add);
        using var publisher = from.CreatePublisher<T>(typeof(T).Name, Qos.Default);

        sent.ForEach(publisher.Publish);
        network.SpinUntil(() => heard.Count == sent.Count, to);

        Assert.Equal(sent.Select(message => Samples.Encode(message)), heard.Select(message => Samples.Encode(message)));
    }
}
