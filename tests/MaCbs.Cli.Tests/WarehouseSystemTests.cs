using System.Net.ServerSentEvents;
using System.Net.Sockets;
using System.Text.Json;
using MaCbs.Http;

namespace MaCbs.Cli.Tests;

/// <summary>What a warehouse system does over HTTP once it has given jobs.</summary>
public sealed class WarehouseSystemTests : IDisposable
{
    private readonly ServedFleet fleet = new();

    public void Dispose() => fleet.Dispose();

    [Fact]
    public async Task A_batch_is_taken_whole_or_not_at_all()
    {
        var refused = await fleet.Ask("POST", "/api/batches", $"{{\"jobs\": [{Job("a")}, {Job("b", "nowhere")}]}}");
        Assert.Equal((400, 404), (refused.Status, (await fleet.Ask("GET", "/api/jobs/a")).Status));
        var batch = $"{{\"jobs\": [{Job("b", more: "\"after\": [\"a\"],")}, {Job("a")}]}}";

        Assert.Equal(201, (await fleet.Ask("POST", "/api/batches", batch)).Status);
        Assert.Equal(200, (await fleet.Ask("POST", "/api/batches", batch)).Status);

        var second = await fleet.WaitFor("/api/jobs/b", IsDone);
        var first = (await fleet.Ask("GET", "/api/jobs/a")).Json;
        Assert.True(first.GetProperty("finished").GetDouble() <= second.GetProperty("started").GetDouble());
    }

    [Fact]
    public async Task A_changed_job_is_still_known_when_it_is_sent_again()
    {
        await fleet.Ask("PATCH", "/api/fleet", """{"in_service": false}""");
        await Give("a");

        var (_, changed) = await fleet.Ask("PATCH", "/api/jobs/a", """{"priority": 4, "due": "2030-01-01T01:00:00+01:00"}""");

        Assert.Equal(4, changed.GetProperty("priority").GetInt32());
        Assert.Equal(new DateTimeOffset(2030, 1, 1, 0, 0, 0, default), changed.GetProperty("due").GetDateTimeOffset());
        Assert.Equal(200, (await Give("a")).Status);
        var (_, undated) = await fleet.Ask("PATCH", "/api/jobs/a", """{"due": null}""");
        Assert.Equal((JsonValueKind.Null, 4), (undated.GetProperty("due").ValueKind, undated.GetProperty("priority").GetInt32()));
    }

    [Fact]
    public async Task Jobs_are_found_by_a_part_of_the_id_by_robot_and_by_their_last_change()
    {
        await Give("Order_1", "\"robot\": \"r1\",");
        var done = await fleet.WaitFor("/api/jobs/Order_1", IsDone);
        await fleet.Ask("PATCH", "/api/fleet", """{"paused": true}""");
        await Give("order%2");

        Assert.Equal(["order%2", "Order_1"], await Find("q=ORDER"));
        Assert.Equal(["Order_1"], await Find("q=_"));
        Assert.Equal(["order%2"], await Find("q=%25"));
        Assert.Equal(["Order_1"], await Find("robot=r1"));
        Assert.Equal(["order%2", "Order_1"], await Find($"since={done.GetProperty("changed")}"));
        Assert.Empty(await Find("since=2037-01-01T00:00:00+01:00"));
    }

    [Fact]
    public async Task A_client_that_comes_back_gets_the_events_that_it_missed_and_no_other()
    {
        await Give("a");
        await fleet.WaitFor("/api/jobs/a", IsDone);

        var all = await EventsUntilDone(after: "0");
        var rest = await EventsUntilDone(after: all[1].Id);

        Assert.Equal(["queued", "running", "running", "done"], all.Select(each => each.State));
        Assert.Equal(all.Skip(2), rest);
        Assert.Equal(409, (await fleet.Ask("GET", "/api/events", null, ("Last-Event-ID", "99"))).Status);
    }

    [Fact]
    public async Task Clients_that_never_read_shut_no_other_out()
    {
        await Give("a");
        List<TcpClient> deaf = [.. Enumerable.Range(0, EventStream.MostClients).Select(_ => new TcpClient("127.0.0.1", fleet.Client.BaseAddress.Port))];
        foreach (var stream in deaf.Select(client => client.GetStream()))
        {
            stream.Write("GET /api/events?fleet=false HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer secret\r\n\r\n"u8);
            await stream.ReadExactlyAsync(new byte[1]);
        }

        Assert.Equal("done", (await EventsUntilDone(after: "0"))[^1].State);
        deaf.ForEach(client => client.Dispose());
    }

    [Fact]
    public async Task A_late_job_tells_where_its_time_went_in_its_history_the_report_and_the_metrics()
    {
        await fleet.Ask("PATCH", "/api/fleet", """{"paused": true}""");
        await Give("late", "\"robot\": \"r1\", \"due\": \"1970-01-01T00:00:01Z\",");
        await fleet.WaitFor("/api/jobs/late", job => job.GetProperty("spent").TryGetProperty("paused", out var seconds) && seconds.GetDouble() > 2);
        await fleet.Ask("PATCH", "/api/fleet", """{"paused": false}""");

        var job = await fleet.WaitFor("/api/jobs/late", IsDone);

        var spent = job.GetProperty("spent");
        var seconds = job.GetProperty("finished").GetDouble() - job.GetProperty("submitted").GetDouble();
        Assert.Equal(seconds, spent.EnumerateObject().Sum(cause => cause.Value.GetDouble()), 0.3);
        Assert.Equal("MACBS_HTTP_TOKEN", job.GetProperty("history")[0].GetProperty("by").GetString());
        var report = (await fleet.Ask("GET", "/api/report?from=0&to=86400")).Json.GetProperty("fleet");
        Assert.Equal((1, 0), (report.GetProperty("late").GetInt32(), report.GetProperty("share_on_time").GetDouble()));
        Assert.Equal(spent.GetRawText(), report.GetProperty("spent").GetRawText());
        Assert.Contains("\nr1,1,0,0,0,1,0,", (await fleet.Ask("GET", "/api/report.csv?from=0&to=86400")).Json.GetString());
        await fleet.WaitFor("/metrics", text => text.GetString().Contains("macbs_jobs_late_total 1\n"));
    }

    [Fact]
    public async Task The_second_token_may_only_read()
    {
        var token = ("Authorization", $"Bearer {ServedFleet.ReadToken}");

        Assert.Equal(200, (await fleet.Ask("GET", "/api/jobs", null, token)).Status);
        foreach (var route in fleet.Server.Routes.Where(route => route.Method != "GET"))
            Assert.Equal(403, (await fleet.Ask(route.Method, route.Path.Replace("{id}", "a").Replace("{name}", "r1"), "{}", token)).Status);
    }

    [Fact]
    public async Task A_load_balancer_may_ask_for_the_head_alone()
    {
        await fleet.WaitFor("/health", _ => true);
        using var request = new HttpRequestMessage(HttpMethod.Head, "/health");

        using var response = await fleet.Client.SendAsync(request);

        Assert.Equal((200, ""), ((int)response.StatusCode, await response.Content.ReadAsStringAsync()));
    }

    private static bool IsDone(JsonElement job) => job.GetProperty("state").GetString() == "done";

    private static string Job(string id, string place = "shelf", string more = "") =>
        $$"""{"id": "{{id}}", {{more}} "stops": [{"place": "{{place}}"}]}""";

    private Task<(int Status, JsonElement Json)> Give(string id, string more = "") => fleet.Ask("POST", "/api/jobs", Job(id, more: more));

    private async Task<List<string>> Find(string query) =>
        [.. (await fleet.Ask("GET", $"/api/jobs?{query}")).Json.GetProperty("jobs").EnumerateArray().Select(job => job.GetProperty("id").GetString())];

    private async Task<List<(string Id, string State)>> EventsUntilDone(string after)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        using var request = new HttpRequestMessage(HttpMethod.Get, "/api/events?fleet=false");
        request.Headers.Add("Last-Event-ID", after);
        request.Headers.Authorization = new("Bearer", ServedFleet.Token);
        using var response = await fleet.Client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        List<(string Id, string State)> events = [];
        await foreach (var item in SseParser.Create(await response.Content.ReadAsStreamAsync()).EnumerateAsync(patience.Token))
        {
            if (item.EventType == "job")
                events.Add((item.EventId, JsonElement.Parse(item.Data).GetProperty("state").GetString()));
            if (events is [.., (_, "done")])
                break;
        }
        return events;
    }
}
