using System.Net;
using System.Net.Sockets;
using MaCbs.Simulation.Network.Vehicles;
using MaCbs.Vda5050.Mqtt;

namespace MaCbs.Vda5050.Tests;

public sealed class BrokerLinkTests : IDisposable
{
    private readonly EmbeddedBroker broker = new();
    private readonly TcpListener relay = new(IPAddress.Loopback, 0);
    private volatile bool isDead;

    public void Dispose()
    {
        relay.Dispose();
        broker.Dispose();
    }

    [Fact]
    public void A_dead_link_is_noticed_under_steady_traffic_and_mended_with_the_topics_of_that_time()
    {
        relay.Start();
        _ = Task.Run(Relay);
        var settings = new BrokerSettings(new Uri($"mqtt://{relay.LocalEndpoint}"));
        using var link = new BrokerLink(settings.OptionsFor("test").Build(), ["old"], mostBytes: 100, () => { });
        SendUntil(link, news => news is Delivery { Topic: "old" });

        isDead = true;
        SendUntil(link, news => news is ConnectionChange { Fault: "it does not answer" });
        link.Subscribe("new");
        link.Unsubscribe("old");
        isDead = false;

        var after = SendUntil(link, news => news is Delivery { Topic: "new" });
        Assert.Contains(new ConnectionChange(null), after);
        Assert.DoesNotContain(after, news => news is Delivery { Topic: "old" });
        link.Subscribe("old");
        SendUntil(link, news => news is Delivery { Topic: "old" });
    }

    [Theory]
    [InlineData(1, Inbox.MostOfTopic)]
    [InlineData(400, 2)]
    [InlineData(1001, 1)]
    public void A_flood_loses_only_its_own_oldest_messages(int size, int kept)
    {
        var inbox = new Inbox(mostBytes: 1000);
        var quiet = new Delivery("quiet", [1], IsRetained: false, At: 0);
        var flood = Enumerable.Range(1, 10_000).Select(at => new Delivery("loud", new byte[size], false, at)).ToList();

        inbox.Add(quiet);
        flood.ForEach(inbox.Add);

        Assert.Equal([quiet, .. flood.TakeLast(kept)], inbox.Take());
    }

    private static List<BrokerEvent> SendUntil(BrokerLink link, Predicate<BrokerEvent> isWanted)
    {
        List<BrokerEvent> heard = [];
        Assert.True(SpinWait.SpinUntil(SendAndHear, TimeSpan.FromSeconds(60)));
        return heard;

        bool SendAndHear()
        {
            link.Publish("old", [1]);
            link.Publish("new", [1]);
            Thread.Sleep(50);
            heard.AddRange(link.Take());
            return heard.Exists(isWanted);
        }
    }

    private async Task Relay()
    {
        while (true)
        {
            var near = await relay.AcceptTcpClientAsync();
            var far = new TcpClient("127.0.0.1", broker.Address.Port);
            _ = Forward(near, far);
            _ = Forward(far, near);
        }
    }

    // A dead relay swallows bytes and closes nothing, as a pulled cable does.
    private async Task Forward(TcpClient from, TcpClient to)
    {
        var buffer = new byte[4096];
        for (var count = 1; count > 0;)
        {
            count = await from.GetStream().ReadAsync(buffer);
            if (!isDead)
                await to.GetStream().WriteAsync(buffer.AsMemory(0, count));
        }
        from.Dispose();
    }
}
