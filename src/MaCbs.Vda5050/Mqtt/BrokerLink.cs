using System.Buffers;
using System.Diagnostics;
using System.Threading.Channels;
using MaCbs.Formats;
using MQTTnet;
using MQTTnet.Protocol;

namespace MaCbs.Vda5050.Mqtt;

internal abstract record BrokerEvent;

/// <param name="Payload">Cut one byte past the link's limit.</param>
/// <param name="IsRetained">Whether the broker kept it from before we subscribed.</param>
/// <param name="At">When it came, by <see cref="Stopwatch"/>.</param>
internal sealed record Delivery(string Topic, byte[] Payload, bool IsRetained, long At) : BrokerEvent;

/// <param name="Fault">Why the broker cannot be reached, or null once it has been.</param>
internal sealed record ConnectionChange(string? Fault) : BrokerEvent;

/// <summary>A connection to a broker that mends itself. It never blocks its owner, and drops what is sent while it is down.</summary>
internal sealed class BrokerLink : IDisposable
{
    private const int MostWaiting = 5000;

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly Channel<BrokerEvent> inbox = Channel.CreateBounded<BrokerEvent>(MostWaiting);
    private readonly Channel<MqttApplicationMessage> outbox =
        Channel.CreateBounded<MqttApplicationMessage>(new BoundedChannelOptions(MostWaiting) { FullMode = BoundedChannelFullMode.DropOldest });

    private readonly CancellationTokenSource stop = new();
    private readonly MqttClientOptions options;
    private readonly IReadOnlyList<string> topics;
    private readonly int mostBytes;
    private readonly Action wake;
    private readonly Task running;

    /// <param name="wake">Is called, on another thread, when there is something to <see cref="Take"/>.</param>
    public BrokerLink(MqttClientOptions options, IReadOnlyList<string> topics, int mostBytes, Action wake)
    {
        this.options = options;
        this.topics = topics;
        this.mostBytes = mostBytes;
        this.wake = wake;
        running = Task.Run(KeepConnected);
    }

    /// <summary>What has come since the last call, in order.</summary>
    public IEnumerable<BrokerEvent> Take()
    {
        for (var left = inbox.Reader.Count; left > 0 && inbox.Reader.TryRead(out var next); left--)
            yield return next;
    }

    public void Publish(string topic, byte[] payload, bool retain = false) =>
        outbox.Writer.TryWrite(new MqttApplicationMessage { Topic = topic, PayloadSegment = payload, Retain = retain });

    public void Dispose()
    {
        stop.Cancel();
        running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        stop.Dispose();
    }

    private async Task KeepConnected()
    {
        string? told = null;
        while (true)
        {
            var (wasConnected, fault) = await Converse();
            if (wasConnected || fault != told)
                await Tell(new ConnectionChange(fault));
            told = fault;
            await Task.Delay(Pause, stop.Token);
        }
    }

    /// <summary>Connects, and sends until the connection ends.</summary>
    private async Task<(bool WasConnected, string Fault)> Converse()
    {
        using var client = new MqttClientFactory().CreateMqttClient();
        var broken = new TaskCompletionSource();
        client.ApplicationMessageReceivedAsync += received => Tell(DeliveryOf(received.ApplicationMessage));
        client.DisconnectedAsync += _ => Task.FromResult(broken.TrySetResult());
        var wasConnected = false;
        try
        {
            if (await Connect(client) is { } refusal)
                return (false, refusal);
            wasConnected = true;
            while (await Task.WhenAny(outbox.Reader.WaitToReadAsync(stop.Token).AsTask(), broken.Task) != broken.Task)
            {
                stop.Token.ThrowIfCancellationRequested();
                while (outbox.Reader.TryRead(out var message))
                    await client.PublishAsync(message, stop.Token).WaitAsync(Patience);
            }
            return (true, "the connection was closed");
        }
        catch (Exception fault) when (!stop.IsCancellationRequested)
        {
            return (wasConnected, fault is OperationCanceledException or TimeoutException ? "it does not answer" : Wording.Printable(fault.GetBaseException().Message));
        }
    }

    /// <returns>Why the broker refuses us, or null.</returns>
    private async Task<string?> Connect(IMqttClient client)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(stop.Token);
        patience.CancelAfter(Patience);
        var answer = await client.ConnectAsync(options, patience.Token);
        if (answer.ResultCode != MqttClientConnectResultCode.Success)
            return $"it refuses the login ({answer.ResultCode})";

        // An order that waited out the outage may no longer be wanted.
        while (outbox.Reader.Count > 0)
            outbox.Reader.TryRead(out _);
        await Tell(new ConnectionChange(null));
        foreach (var some in topics.Chunk(100))
        {
            var filters = some.Select(topic => new MQTTnet.Packets.MqttTopicFilter { Topic = topic, QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce });
            var result = await client.SubscribeAsync(new MqttClientSubscribeOptions { TopicFilters = [.. filters] }, patience.Token);
            if (result.Items.FirstOrDefault(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2) is { } denied)
                return $"it does not let us subscribe to {denied.TopicFilter.Topic}";
        }
        return null;
    }

    private Delivery DeliveryOf(MqttApplicationMessage message) =>
        new(message.Topic, message.Payload.Slice(0, Math.Min(message.Payload.Length, mostBytes + 1)).ToArray(), message.Retain, Stopwatch.GetTimestamp());

    private async Task Tell(BrokerEvent news)
    {
        await inbox.Writer.WriteAsync(news, stop.Token);
        wake();
    }
}
