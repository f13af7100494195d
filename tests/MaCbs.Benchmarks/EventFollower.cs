using System.Net.ServerSentEvents;
using System.Text.Json;

namespace MaCbs.Benchmarks;

/// <summary>A warehouse system that follows the job events, and resumes after the last one whenever it is cut off.</summary>
internal sealed class EventFollower(HttpClient client, int jobs)
{
    private readonly byte[] endings = new byte[jobs];
    private long lastId;

    public long LastId => Volatile.Read(ref lastId);

    /// <summary>The events whose id did not follow that of the one before.</summary>
    public int OutOfTurn { get; private set; }

    public int DoneOnce => endings.Count(count => count == 1);

    public async Task Follow(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                await ReadStream(stop);
            }
            catch (Exception fault) when (fault is HttpRequestException or IOException or OperationCanceledException)
            {
                await Task.Delay(20, CancellationToken.None);
            }
        }
    }

    private async Task ReadStream(CancellationToken stop)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, "/api/events?fleet=false");
        request.Headers.Add("Last-Event-ID", $"{lastId}");
        using var response = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, stop);
        var stream = await response.EnsureSuccessStatusCode().Content.ReadAsStreamAsync(stop);
        await foreach (var item in SseParser.Create(stream).EnumerateAsync(stop))
        {
            if (item.EventType != "job")
                continue;
            var id = long.Parse(item.EventId);
            var job = JsonElement.Parse(item.Data);
            OutOfTurn += id == lastId + 1 ? 0 : 1;
            if (job.GetProperty("state").GetString() == "done")
                endings[job.GetProperty("metadata").GetProperty("index").GetInt32()]++;
            Volatile.Write(ref lastId, id);
        }
    }
}
