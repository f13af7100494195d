using System.Reflection;
using macbs_ros.srv;
using MaCbs.Ros.Dds;
using MaCbs.Ros.Transport;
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

    [Theory]
    [InlineData("", 0, false)]
    [InlineData("ROS_DOMAIN_ID=42 ROS_LOCALHOST_ONLY=1", 42, true)]
    [InlineData("ROS_DOMAIN_ID= ROS_LOCALHOST_ONLY=0", 0, false)]
    [InlineData("ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST", 0, true)]
    public void The_environment_chooses_the_network(string environment, int domain, bool loopbackOnly) =>
        Assert.Equal(new DdsSettings(domain, loopbackOnly), Settings(environment));

    [Theory]
    [InlineData("-1")]
    [InlineData("233")]
    [InlineData("five")]
    public void A_bad_domain_is_refused(string domain) =>
        Assert.Contains($"but is '{domain}'", Assert.Throws<TransportException>(() => Settings($"ROS_DOMAIN_ID={domain}")).Message);

    [Fact]
    public void The_users_Cyclone_configuration_applies_except_on_loopback()
    {
        Assert.EndsWith(",site.xml", Settings("CYCLONEDDS_URI=site.xml").Configuration);
        Assert.DoesNotContain("site.xml", Settings("CYCLONEDDS_URI=site.xml ROS_LOCALHOST_ONLY=1").Configuration);
    }

    private static DdsSettings Settings(string environment) =>
        DdsSettings.FromEnvironment(name => environment.Split(' ').FirstOrDefault(pair => pair.StartsWith($"{name}=", StringComparison.Ordinal))?.Split('=')[1]);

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
