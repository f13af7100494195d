using System.Net.Sockets;
using System.Text;
using MaCbs.Formats;
using MaCbs.Formats.Parameters;
using MaCbs.Http;

namespace MaCbs.Cli.Tests;

public sealed class HttpTests : IDisposable
{
    private const string Job = """{"id": "order 1?", "stops": [{"place": "shelf", "confirm": true}]}""";
    private const string JobPath = "/api/jobs/order%201%3F";

    private readonly ServedFleet fleet = new();

    public void Dispose() => fleet.Dispose();

    [Fact]
    public async Task The_description_has_every_route_and_no_other()
    {
        var (_, json) = await fleet.Ask("GET", "/openapi.json");

        var described = json.GetProperty("paths").EnumerateObject().SelectMany(path => path.Value.EnumerateObject().Select(operation =>
            (operation.Name.ToUpperInvariant(), path.Name, operation.Value.TryGetProperty("security", out _))));
        Assert.Equal(fleet.Server.Routes.Select(route => (route.Method, route.Path, route.IsPublic)).Order(), described.Order());
    }

    [Fact]
    public async Task A_job_is_accepted_once_confirmed_and_done_with_its_history()
    {
        Assert.Equal(201, (await fleet.Ask("POST", "/api/jobs", Job)).Status);
        Assert.Equal(200, (await fleet.Ask("POST", "/api/jobs", Job)).Status);
        Assert.Equal(409, (await fleet.Ask("POST", "/api/jobs", Job.Replace("true", "false"))).Status);
        await fleet.WaitFor(JobPath, job => job.GetProperty("awaits").GetString() == "confirmation");
        Assert.Equal(200, (await fleet.Ask("POST", $"{JobPath}/confirm")).Status);

        var done = await fleet.WaitFor(JobPath, job => job.GetProperty("state").GetString() == "done");

        Assert.Equal(["accepted", "assigned", "reached stop 1", "confirmed", "done"], done.GetProperty("history").EnumerateArray().Select(line => line.GetProperty("text").GetString()));
        Assert.Equal(409, (await fleet.Ask("DELETE", JobPath)).Status);
        await fleet.WaitFor("/metrics", text => text.GetString().Contains("macbs_jobs_ended_total{state=\"done\"} 1\n"));
        var metrics = (await fleet.Ask("GET", "/metrics")).Json.GetString();
        Assert.Matches("""macbs_goals_served_total\{step="alone"\} [1-9]""", metrics);
        Assert.Contains("""macbs_zone_closed{zone="<img src=x onerror=alert(1)> \"\\/door"} 0""", (await fleet.Ask("GET", "/metrics")).Json.GetString());
    }

    [Fact]
    public async Task A_goal_in_a_wall_is_refused_and_the_job_goes_on()
    {
        await fleet.Ask("POST", "/api/jobs", """{"id": "j", "robot": "r1", "stops": [{"place": "shelf", "confirm": true}]}""");
        await fleet.WaitFor("/api/jobs/j", job => job.GetProperty("awaits").GetString() == "confirmation");

        var reply = await fleet.Ask("PUT", "/api/robots/r1/goal", """{"pose": [0.05, 2]}""");

        Assert.Equal(422, reply.Status);
        Assert.Equal(200, (await fleet.Ask("POST", "/api/jobs/j/confirm")).Status);
        await fleet.WaitFor("/api/jobs/j", job => job.GetProperty("state").GetString() == "done");
    }

    [Fact]
    public async Task A_robot_that_still_sends_poses_is_not_removed()
    {
        await fleet.WaitFor("/api/robots/r1", robot => robot.GetProperty("state").GetString() == "idle");

        var reply = await fleet.Ask("DELETE", "/api/robots/r1");

        Assert.Equal(409, reply.Status);
        Assert.Equal(200, (await fleet.Ask("GET", "/api/robots/r1")).Status);
    }

    [Fact]
    public async Task Pages_hold_every_job_once()
    {
        await fleet.Ask("PATCH", "/api/fleet", """{"paused": true}""");
        for (var count = 0; count < 7; count++)
            await fleet.Ask("POST", "/api/jobs", $$"""{"id": {{count}}, "stops": [{"pose": [2, 2]}]}""");

        List<string> ids = [];
        for (var path = "/api/jobs?limit=3&state=queued"; path is not null;)
        {
            var (_, page) = await fleet.Ask("GET", path);
            ids.AddRange(page.GetProperty("jobs").EnumerateArray().Select(job => job.GetProperty("id").GetString()));
            path = page.GetProperty("next").GetString();
        }

        Assert.Equal(["6", "5", "4", "3", "2", "1", "0"], ids);
    }

    [Theory]
    [InlineData("POST", "/api/jobs", "{\"id\": ", 400, "not JSON")]
    [InlineData("POST", "/api/jobs", "[]", 400, "a job must be")]
    [InlineData("POST", "/api/jobs", """{"stops": []}""", 400, "from 1 to 100 stops")]
    [InlineData("POST", "/api/jobs", """{"stops": [{"place": "shelv"}]}""", 400, "did you mean 'shelf'?")]
    [InlineData("POST", "/api/jobs", """{"stops": [{"place": "shelf"}], "robot": "r9"}""", 400, "no robot 'r9'")]
    [InlineData("POST", "/api/jobs", """{"stops": [{"place": "shelf"}], "prority": 1}""", 400, "did you mean 'priority'?")]
    [InlineData("POST", "/api/jobs", """{"stops": [{"place": "shelf"}], "time": 60}""", 400, "time must be 0 or left out")]
    [InlineData("POST", "/api/jobs", """{"id": "a/b", "stops": [{"place": "shelf"}]}""", 400, "no slash")]
    [InlineData("POST", "/api/jobs", """{"id": "\ud800", "stops": [{"place": "shelf"}]}""", 400, "UTF-8")]
    [InlineData("GET", "/api/jobs?limit=0", null, 400, "from 1 to 500")]
    [InlineData("GET", "/api/jobs?state=canceled", null, 400, "did you mean 'cancelled'?")]
    [InlineData("GET", "/api/jobs?robto=r1", null, 400, "did you mean 'robot'?")]
    [InlineData("GET", "/api/jobs?since=yesterday", null, 400, "since")]
    [InlineData("GET", "/api/report?from=1&to=99999999", null, 400, "at most 31 days")]
    [InlineData("GET", "/api/nothing", null, 404, "no route")]
    [InlineData("PUT", "/api/jobs", "{}", 405, "takes GET, HEAD, POST")]
    [InlineData("POST", "/api/jobs", """{"stops": [{"place": "shelf"}], "due": "noon"}""", 400, "due")]
    [InlineData("POST", "/api/jobs", """{"stops": [{"place": "shelf"}], "due": "2026-05-04T08:30:00"}""", 400, "zone")]
    [InlineData("POST", "/api/jobs", """{"stops": [{"place": "shelf"}], "after": ["x"]}""", 400, "no such job")]
    [InlineData("POST", "/api/jobs", """{"id": "x", "stops": [{"place": "shelf"}], "after": ["x"]}""", 400, "ring")]
    [InlineData("POST", "/api/jobs", """{"stops": [{"place": "shelf"}], "metadata": 3}""", 400, "metadata")]
    [InlineData("POST", "/api/batches", """{"jobs": []}""", 400, "from 1 to 1000")]
    [InlineData("PATCH", "/api/jobs/none", """{"priority": 1}""", 404, "no such job")]
    [InlineData("PATCH", "/api/jobs/none", """{"robot": "r1"}""", 400, "robot")]
    [InlineData("DELETE", "/api/jobs/none", null, 404, "no such job")]
    [InlineData("PUT", "/api/robots/r1/goal", """{"pose": [1e999, 0]}""", 400, "pose x")]
    [InlineData("DELETE", "/api/robots/r2", null, 404, "no robot 'r2'")]
    [InlineData("PATCH", "/api/robots/r2", """{"paused": true}""", 404, "no robot 'r2'")]
    [InlineData("PATCH", "/api/fleet", "{}", 400, "must have paused")]
    [InlineData("PATCH", "/api/zones/door", """{"closed": true}""", 404, "no zone 'door'")]
    public async Task A_bad_request_gets_its_cause(string method, string path, string? body, int status, string cause)
    {
        var reply = await fleet.Ask(method, path, body);

        Assert.Equal(status, reply.Status);
        Assert.Contains(cause, reply.Json.GetProperty("error").GetString());
    }

    [Theory]
    [InlineData("Authorization", "Bearer wrong", 401)]
    [InlineData("Authorization", "bearer secret", 200)]
    [InlineData("Origin", "https://elsewhere.example", 403)]
    [InlineData("Origin", "http://127.0.0.1:1", 403)]
    [InlineData("Origin", "null", 403)]
    [InlineData("Origin", "https://fleet.example", 200)]
    [InlineData("Host", "elsewhere.example", 403)]
    [InlineData("Host", "fleet.example", 200)]
    [InlineData("Host", "[::1]:80", 200)]
    public async Task Only_our_own_names_pages_and_token_get_in(string header, string value, int status) =>
        Assert.Equal(status, (await fleet.Ask("GET", "/api/fleet", null, (header, value))).Status);

    [Fact]
    public async Task A_body_that_is_too_large_is_refused()
    {
        var reply = await fleet.Ask("POST", "/api/jobs", new string(' ', Route.UsualBodyBytes + 1), ("Expect", "100-continue"));

        Assert.Equal(413, reply.Status);
    }

    [Fact]
    public async Task A_flood_of_requests_is_slowed()
    {
        using var client = new TcpClient();
        await client.ConnectAsync(System.Net.IPAddress.Loopback, fleet.Client.BaseAddress.Port);
        var request = "GET /api/fleet HTTP/1.1\r\nHost: localhost\r\n";
        var flood = string.Concat(Enumerable.Repeat(request + "\r\n", 10 * WebServer.Burst)) + request + "Connection: close\r\n\r\n";
        using var replies = new StreamReader(client.GetStream());

        var text = replies.ReadToEndAsync();
        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(flood));

        Assert.Contains("HTTP/1.1 429", await text);
    }

    [Fact]
    public async Task A_client_that_never_reads_holds_up_no_robot_and_no_other_stream()
    {
        using var deaf = new TcpClient { ReceiveBufferSize = 1 };
        await deaf.ConnectAsync(System.Net.IPAddress.Loopback, fleet.Client.BaseAddress.Port);
        await deaf.GetStream().WriteAsync("GET /api/events HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer secret\r\n\r\n"u8.ToArray());
        fleet.Client.DefaultRequestHeaders.Authorization = new("Bearer", ServedFleet.Token);
        using var events = new StreamReader(await fleet.Client.GetStreamAsync("/api/events?fleet=false"));
        var bulky = string.Join(",", Enumerable.Repeat($$$"""{"pose": [2, 2], "actions": [{"type": "a", "parameters": {"b": "{{{new string('c', 2000)}}}"}}]}""", 100));
        for (var count = 0; count < 15; count++)
        {
            await fleet.Ask("POST", "/api/jobs", $$"""{"id": {{count}}, "stops": [{{bulky}}]}""");
            await fleet.Ask("DELETE", $"/api/jobs/{count}");
        }

        await fleet.Ask("POST", "/api/jobs", """{"id": "last", "stops": [{"place": "shelf"}]}""");

        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        string line;
        do
            line = await events.ReadLineAsync(patience.Token);
        while (!line.Contains("\"state\":\"done\""));
        Assert.StartsWith("data: {\"id\":\"last\"", line);
    }

    [Fact]
    public void Off_loopback_it_needs_a_token()
    {
        var parameters = ParameterSet.Load([ParameterSetting.Parse("http_address:=0.0.0.0")], Assert.Fail);

        Assert.Contains("MACBS_HTTP_TOKEN", Assert.Throws<InputException>(() => HttpSettings.Of(parameters, new Dictionary<string, string> { ["MACBS_HTTP_TOKEN"] = " " })).Message);
        Assert.Equal(["a"], HttpSettings.Of(parameters, new Dictionary<string, string> { ["MACBS_HTTP_TOKEN_WMS"] = "a" }).Tokens.Values);
    }

    [Theory]
    [InlineData("MACBS_HTTP_TOKEN_FILE", "set MACBS_HTTP_TOKEN to the secret")]
    [InlineData("MACBS_HTTP_TOKEN_READ_ONLY", "goes in MACBS_HTTP_READ_TOKEN")]
    public void A_token_that_would_not_do_what_its_name_says_is_refused(string name, string cause) => Assert.Contains(
        cause,
        Assert.Throws<InputException>(() =>
            HttpSettings.Of(ParameterSet.Load([], Assert.Fail), new Dictionary<string, string> { [name] = "a" })).Message);

    [Fact]
    public void A_token_that_only_reads_may_have_a_name()
    {
        var environment = new Dictionary<string, string> { ["MACBS_HTTP_READ_TOKEN_CHARTS"] = "a" };

        var settings = HttpSettings.Of(ParameterSet.Load([], Assert.Fail), environment);

        Assert.True(HttpSettings.OnlyReads(Assert.Single(settings.Tokens).Key));
    }

    [Fact]
    public void A_port_that_is_taken_is_named() =>
        Assert.Contains("choose another http_port", Assert.Throws<InputException>(() => new ServedFleet(fleet.Client.BaseAddress.Port)).Message);
}
