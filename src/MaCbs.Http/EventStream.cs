using System.Text;
using System.Threading.Channels;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Text;
using Microsoft.AspNetCore.Http;

namespace MaCbs.Http;

/// <summary>Server-sent events: each change to a job, and the state of the fleet five times a second.</summary>
/// <remarks>A slow client skips states. One that falls behind on jobs is cut off, so that it knows to read the list again.</remarks>
internal sealed class EventStream(FleetWatch watch, CancellationToken stopping)
{
    private const int MostClients = 100;
    private const int MostBehind = 10_000;

    private readonly List<Channel<JobRecord>> clients = [];

    /// <summary>It never waits.</summary>
    public void Tell(JobRecord record)
    {
        lock (clients)
        {
            foreach (var client in clients)
            {
                var isKept = client.Writer.TryWrite(record);
                if (!isKept)
                    client.Writer.TryComplete();
            }
        }
    }

    public async Task<Reply?> Serve(HttpContext context)
    {
        var wantsFleet = context.Query("fleet")?.AsFlag("fleet") ?? true;
        var jobs = Channel.CreateBounded<JobRecord>(MostBehind);
        lock (clients)
        {
            if (clients.Count == MostClients)
                return Reply.Error(503, $"there are {MostClients} streams, which is the limit");
            clients.Add(jobs);
        }
        using var end = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping);
        try
        {
            context.Response.ContentType = "text/event-stream";
            context.Response.Headers["X-Accel-Buffering"] = "no";
            await Stream(context.Response, jobs.Reader, wantsFleet, end.Token);
        }
        catch (Exception fault) when (fault is OperationCanceledException or FleetBusyException)
        {
            // The end of the stream tells the client.
        }
        finally
        {
            lock (clients)
                clients.Remove(jobs);
        }
        return null;
    }

    private static async Task Send(HttpResponse response, string name, byte[] json, CancellationToken end)
    {
        byte[] whole = [.. Encoding.ASCII.GetBytes($"event: {name}\ndata: "), .. json, .. "\n\n"u8];
        await response.Body.WriteAsync(whole, end);
    }

    private async Task Stream(HttpResponse response, ChannelReader<JobRecord> jobs, bool wantsFleet, CancellationToken end)
    {
        const int PeriodsPerHeartbeat = 25;
        using var timer = new PeriodicTimer(FleetWatch.Period);
        for (var period = 0L; !jobs.Completion.IsCompleted; period++)
        {
            while (jobs.TryRead(out var record))
                await Send(response, "job", JsonNodes.Object(json => json.WriteRecord(record)), end);
            if (wantsFleet)
                await Send(response, "fleet", (await watch.State()).Json, end);
            else if (period % PeriodsPerHeartbeat == 0)
                await response.WriteAsync(": heartbeat\n\n", end);
            await timer.WaitForNextTickAsync(end);
        }
    }
}
