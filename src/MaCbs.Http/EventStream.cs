using System.Diagnostics;
using System.Text;
using System.Text.Json;
using System.Threading.Channels;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Formats.Text;
using Microsoft.AspNetCore.Http;

namespace MaCbs.Http;

/// <summary>Why an open job waits now. That is no part of its history, so it has no id and is not replayed.</summary>
internal sealed record JobReason(string Id, string Reason);

/// <summary>Server-sent events: each step in a job's history, and the state of the fleet five times a second.</summary>
/// <remarks>The steps are read from the job store, so a client that is slow or comes back misses none, and costs no memory.</remarks>
internal sealed class EventStream(FleetGateway gateway, FleetWatch watch, CancellationToken stopping)
{
    public const int MostClients = 100;

    private const string ResumeHeader = "Last-Event-ID";
    private const int EventsAtOnce = 100;
    private const int MostReasonsBehind = 1000;
    private const int PeriodsPerHeartbeat = 25;

    private static readonly TimeSpan LongestWrite = TimeSpan.FromSeconds(10);

    private readonly List<Client> clients = [];
    private long stepsStored;

    public Route Route => new("GET /api/events", "followEvents", "Server-sent events: job, reason and fleet", Serve)
    {
        MediaType = "text/event-stream",
        Query = [new("fleet", "boolean", "False leaves out the state of the fleet.")],
        Headers = [new(ResumeHeader, "string", "Replays the job events after this one. 0 means all that are kept.")],
    };

    /// <summary>The fleet's thread calls it for each change that is stored. It never waits.</summary>
    public void Tell(JobEvent change)
    {
        if (change.Text != "")
        {
            Interlocked.Increment(ref stepsStored);
            return;
        }
        lock (clients)
        {
            foreach (var client in clients)
                client.Reasons.Writer.TryWrite(new JobReason(change.Record.Id, change.Record.Reason));
        }
    }

    private static long? ResumedAfter(HttpRequest request) => request.Headers[ResumeHeader].ToString() switch
    {
        "" => null,
        var text when long.TryParse(text, out var line) && line >= 0 => line,
        var text => throw new InputException($"{ResumeHeader} must be an event's id or 0, but is {Wording.Quote(text)}"),
    };

    private static byte[] FleetEvent(byte[] json) => [.. "event: fleet\ndata: "u8, .. json, .. "\n\n"u8];

    private async Task Serve(Call call)
    {
        var context = call.Context;
        var wantsFleet = call.Query("fleet")?.AsFlag("fleet") ?? true;
        var resumed = ResumedAfter(context.Request);
        var (last, isKnown) = await gateway.Ask(fleet =>
            (fleet.Jobs.Board.Store.LastLine, fleet.Jobs.Board.Store.HasGiven(resumed ?? 0)));
        if (!isKnown)
        {
            throw new Refusal(409, $"no event has the id {resumed}, so the job store is not the one that you knew; "
                + $"read the jobs again, and connect without {ResumeHeader}");
        }
        context.Response.ContentType = "text/event-stream";
        context.Response.Headers["X-Accel-Buffering"] = "no";
        if (HttpMethods.IsHead(context.Request.Method))
            return;
        var client = Admit(new Client(context) { Line = resumed ?? last });
        using var end = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping);
        try
        {
            // A client that is cut off before its first job event must know where to resume.
            await client.Write(resumed is null ? $": start\nid: {last}\n\n" : ": start\n\n", end.Token);
            await Stream(client, wantsFleet, mustReplay: resumed < last, end.Token);
        }
        catch (Exception fault) when (fault is OperationCanceledException or FleetBusyException or JobStoreException)
        {
            // The end of the stream tells the client.
        }
        finally
        {
            lock (clients)
                clients.Remove(client);
        }
    }

    /// <summary>Makes room by dropping the stream that has been stuck longest, or else the oldest, which can resume.</summary>
    /// <remarks>One that never reads cannot be told from one that does until its buffers are full.</remarks>
    private Client Admit(Client client)
    {
        lock (clients)
        {
            if (clients.Count == MostClients)
            {
                var dropped = clients.MinBy(each => each.WritingSince)!;
                clients.Remove(dropped);
                dropped.Drop();
            }
            clients.Add(client);
        }
        return client;
    }

    private async Task Stream(Client client, bool wantsFleet, bool mustReplay, CancellationToken end)
    {
        using var timer = new PeriodicTimer(FleetWatch.Period);

        // With no step in this planner's time and none to replay, a store that cannot be read ends no stream.
        var stepsSeen = mustReplay ? -1 : 0L;
        for (var period = 1L; ; period++)
        {
            var steps = Interlocked.Read(ref stepsStored);
            if (steps != stepsSeen)
                await SendJobs(client, end);
            stepsSeen = steps;
            while (client.Reasons.Reader.TryRead(out var reason))
                await client.Write($"event: reason\ndata: {JsonSerializer.Serialize(reason, ApiJson.Default.JobReason)}\n\n", end);
            if (wantsFleet)
                await client.Write(FleetEvent((await watch.State()).Json), end);
            else if (period % PeriodsPerHeartbeat == 0)
                await client.Write(": heartbeat\n\n", end);
            await timer.WaitForNextTickAsync(end);
        }
    }

    private async Task SendJobs(Client client, CancellationToken end)
    {
        while (true)
        {
            var events = await gateway.Ask(fleet => fleet.Jobs.Board.Store.EventsAfter(client.Line, EventsAtOnce));
            foreach (var (line, record) in events)
            {
                var json = JsonSerializer.Serialize(JobRoutes.ViewOf(record), ApiJson.Default.JobView);
                await client.Write($"event: job\ndata: {json}\nid: {line}\n\n", end);
                client.Line = line;
            }
            if (events.Count < EventsAtOnce)
                return;
        }
    }

    private sealed class Client(HttpContext context)
    {
        /// <summary>The last line of history that it has been sent.</summary>
        public long Line { get; set; }

        /// <summary>The timestamp at which the write began that has not ended yet.</summary>
        public long WritingSince { get; private set; } = long.MaxValue;

        public Channel<JobReason> Reasons { get; } = Channel.CreateBounded<JobReason>(
            new BoundedChannelOptions(MostReasonsBehind) { FullMode = BoundedChannelFullMode.DropOldest });

        public void Drop() => context.Abort();

        public Task Write(string text, CancellationToken end) => Write(Encoding.UTF8.GetBytes(text), end);

        public async Task Write(byte[] bytes, CancellationToken end)
        {
            using var patience = new CancellationTokenSource(LongestWrite);
            using var dropping = patience.Token.Register(Drop);
            WritingSince = Stopwatch.GetTimestamp();
            await context.Response.Body.WriteAsync(bytes, end);
            WritingSince = long.MaxValue;
            end.ThrowIfCancellationRequested();
        }
    }
}
