using System.Buffers;
using System.Collections.Concurrent;
using System.Diagnostics;
using System.Threading.Channels;
using MaCbs.Formats;
using MQTTnet;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace MaCbs.Vda5050.Mqtt;

/// <summary>A connection to a broker over MQTT, which notices when it is dead and mends itself.</summary>
internal sealed class BrokerLink : IBrokerLink
{
    private const int MostWaiting = 5000;
    private const int TopicsInRequest = 100;

    // MQTTnet gives its socket 8 kB. Once a burst has filled that, TCP may pass only a few kB a second, and never catch up.
    private const int SocketBufferBytes = 1 << 20;

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan BetweenPings = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(8);

    // A null in the outbox only wakes the sender, for a change of topics.
    private readonly Channel<MqttApplicationMessage?> outbox = Channel.CreateBounded<MqttApplicationMessage?>(
        new BoundedChannelOptions(MostWaiting) { FullMode = BoundedChannelFullMode.DropOldest });

    private readonly ConcurrentDictionary<string, bool> wanted = [];
    private readonly ConcurrentQueue<string> changed = [];
    private readonly CancellationTokenSource stop = new();
    private readonly Inbox inbox;
    private readonly MqttClientOptions options;
    private readonly int mostBytes;
    private readonly Action wake;
    private readonly Task running;
    private long heardAt;

    /// <param name="wake">Is called, on another thread, when there is something to <see cref="Take"/>.</param>
    public BrokerLink(MqttClientOptions options, IReadOnlyList<string> topics, int mostBytes, Action wake)
    {
        ((MqttClientTcpOptions)options.ChannelOptions).BufferSize = SocketBufferBytes;
        this.options = options;
        this.mostBytes = mostBytes;
        this.wake = wake;
        inbox = new Inbox(mostBytes);
        foreach (var topic in topics)
            Subscribe(topic);
        running = Task.Run(KeepConnected);
    }

    public IReadOnlyList<BrokerEvent> Take() => inbox.Take();

    public void Publish(string topic, byte[] payload, bool retain = false) =>
        outbox.Writer.TryWrite(new MqttApplicationMessage { Topic = topic, PayloadSegment = payload, Retain = retain });

    public void Subscribe(string topic)
    {
        wanted[topic] = true;
        NoteChange(topic);
    }

    public void Unsubscribe(string topic)
    {
        wanted.TryRemove(topic, out _);
        NoteChange(topic);
    }

    public void Dispose()
    {
        stop.Cancel();
        running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        stop.Dispose();
    }

    private static MqttTopicFilter FilterOf(string topic) =>
        new() { Topic = topic, QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce };

    private void NoteChange(string topic)
    {
        changed.Enqueue(topic);
        outbox.Writer.TryWrite(null);
    }

    private async Task KeepConnected()
    {
        string? told = null;
        while (true)
        {
            var (wasConnected, fault) = await Converse();
            if (wasConnected || fault != told)
                Tell(new ConnectionChange(fault));
            told = fault;
            await Task.Delay(Pause, stop.Token);
        }
    }

    /// <summary>Connects, and sends until the connection ends or falls silent.</summary>
    private async Task<(bool WasConnected, string Fault)> Converse()
    {
        using var client = new MqttClientFactory().CreateMqttClient();
        using var end = CancellationTokenSource.CreateLinkedTokenSource(stop.Token);
        var closed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        client.ApplicationMessageReceivedAsync += Receive;
        client.DisconnectedAsync += _ => Task.FromResult(closed.TrySetResult());
        var wasConnected = false;
        try
        {
            if (await Connect(client) is { } refusal)
                return (false, refusal);
            wasConnected = true;
            var token = end.Token;
            var ended = await Task.WhenAny(closed.Task, Send(client, token), Ping(client, token), Watch(token));
            await ended;
            return (true, "the connection was closed");
        }
        catch (Exception fault) when (!stop.IsCancellationRequested)
        {
            var isSilent = fault is OperationCanceledException or TimeoutException;
            var cause = isSilent ? "it does not answer" : Wording.Printable(fault.GetBaseException().Message);
            return (wasConnected, cause);
        }
        finally
        {
            await end.CancelAsync();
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
        changed.Clear();
        foreach (var topic in wanted.Keys)
            NoteChange(topic);
        NoteHeard();
        Tell(new ConnectionChange(null));
        return null;
    }

    private async Task Send(IMqttClient client, CancellationToken end)
    {
        await foreach (var message in outbox.Reader.ReadAllAsync(end))
        {
            if (!changed.IsEmpty)
                await ChangeTopics(client, end);
            if (message is not null)
                await client.PublishAsync(message, end).WaitAsync(Patience, end);
        }
    }

    // Each request has its own patience, since a large fleet's answers queue behind its states.
    private async Task ChangeTopics(IMqttClient client, CancellationToken end)
    {
        HashSet<string> topics = [];
        while (changed.TryDequeue(out var topic))
            topics.Add(topic);
        var byWish = topics.ToLookup(wanted.ContainsKey);
        foreach (var some in byWish[false].Chunk(TopicsInRequest))
        {
            var request = new MqttClientUnsubscribeOptions { TopicFilters = [.. some] };
            await client.UnsubscribeAsync(request, end).WaitAsync(Patience, end);
        }
        foreach (var some in byWish[true].Chunk(TopicsInRequest))
        {
            var request = new MqttClientSubscribeOptions { TopicFilters = [.. some.Select(FilterOf)] };
            var result = await client.SubscribeAsync(request, end).WaitAsync(Patience, end);
            var denied = result.Items.Where(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2);
            foreach (var item in denied)
                Tell(new Denial(item.TopicFilter.Topic));
        }
    }

    // MQTTnet pings only while nothing is sent, so a driving fleet's orders would hide a dead link.
    private async Task Ping(IMqttClient client, CancellationToken end)
    {
        while (true)
        {
            await Task.Delay(BetweenPings, end);
            await client.PingAsync(end);
            NoteHeard();
        }
    }

    // Any message is a sign of life, since the answer to a ping may queue behind one vehicle's flood.
    private async Task Watch(CancellationToken end)
    {
        while (Stopwatch.GetElapsedTime(Volatile.Read(ref heardAt)) < LongestSilence)
            await Task.Delay(Pause, end);
        throw new TimeoutException();
    }

    private void NoteHeard() => Volatile.Write(ref heardAt, Stopwatch.GetTimestamp());

    private Task Receive(MqttApplicationMessageReceivedEventArgs received)
    {
        var message = received.ApplicationMessage;
        var payload = message.Payload.Slice(0, Math.Min(message.Payload.Length, mostBytes + 1)).ToArray();
        NoteHeard();
        Tell(new Delivery(message.Topic, payload, message.Retain, Stopwatch.GetTimestamp()));
        return Task.CompletedTask;
    }

    private void Tell(BrokerEvent news)
    {
        inbox.Add(news);
        wake();
    }
}
