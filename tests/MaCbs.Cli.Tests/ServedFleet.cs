using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;
using MaCbs.Formats.Sites;
using MaCbs.Http;
using MaCbs.Search;
using MaCbs.Simulation;

namespace MaCbs.Cli.Tests;

/// <summary>Two simulated robots in a hall of 10 m by 5 m, behind the web server on loopback. They run some times faster than life.</summary>
internal sealed class ServedFleet : IDisposable
{
    public const string Token = "secret";
    public const string ReadToken = "onlooker";
    public const string Odd = "<img src=x onerror=alert(1)> \"\\";

    private readonly CancellationTokenSource stop = new();
    private readonly Thread thread;
    private readonly ConcurrentQueue<Action<InProcessFleet>> happenings = [];
    private int isClosed;

    public ServedFleet(int port = 0, Fleet.Layouts.Layout layout = null)
        : this(Hall(layout), [new("r1", new Pose(1, 1), null, []), new("hall/r2", new Pose(5, 2.5), null, [])], port, [])
    {
    }

    private ServedFleet(Building building, MissionRobot[] robots, int port, string[] silent, int millisecondsPerFrame = 4)
    {
        var fleet = new InProcessFleet(new Mission(robots, []), building, new SearchOptions { Threads = 1 })
        {
            ConfirmsStops = false,
        };
        Equipment = fleet.Equipment;
        Equipment.Silent.UnionWith(silent);
        Dictionary<string, string> tokens = new() { [HttpSettings.TokenVariable] = Token, [HttpSettings.ReadTokenVariable] = ReadToken };
        Server = new WebServer(new HttpSettings(IPAddress.Loopback, port, tokens, ["fleet.example"]), fleet.Planner, () => { }, Serilog.Core.Logger.None);
        Client = new HttpClient(new HttpClientHandler { UseProxy = false }) { BaseAddress = new Uri(Server.Address) };
        thread = new Thread(() =>
        {
            while (!stop.Token.WaitHandle.WaitOne(millisecondsPerFrame))
            {
                if (happenings.TryDequeue(out var happening))
                    happening(fleet);
                fleet.Advance();
                Server.Drain();
            }
        });
        thread.Start();
    }

    public WebServer Server { get; }

    public HttpClient Client { get; }

    public SimulatedEquipment Equipment { get; }

    /// <summary>The demo's building, with one robot in the ground floor's lobby and one on the first floor.</summary>
    /// <param name="folder">For its files.</param>
    /// <param name="silent">The lifts and doors that the planner can hear of only over HTTP.</param>
    public static ServedFleet Clinic(string folder, params string[] silent)
    {
        var site = SiteFile.Read(DemoFiles.ExtractTo(folder).ClinicSite);
        MissionRobot[] robots =
        [
            new("porter1", new Pose(8, 6), null, []) { Floor = "ground" },
            new("porter4", new Pose(4.6, 1, 1.571), null, []) { Floor = "first" },
        ];
        return new ServedFleet(BuildingFiles.Read(site, new FleetOptions(), Assert.Fail), robots, 0, silent);
    }

    /// <summary>Robots named bot1 and so on, a metre apart in rows of 40, in a hall of 200 m by 30 m.</summary>
    public static ServedFleet Crowd(int count)
    {
        var robots = Enumerable.Range(0, count)
            .Select(index => new MissionRobot($"bot{index + 1}", new Pose(1 + index % 40, 1 + index / 40), null, []));
        var map = new OccupancyMap(400, 60, 0.5, default, new sbyte[400 * 60]);
        return new ServedFleet(new FleetPlanner(map, new FleetOptions()), [.. robots], 0, [], millisecondsPerFrame: 50);
    }

    /// <summary>Gives a robot a goal as a planner finds it after a long downtime.</summary>
    public void GiveOldGoal(string robot, Pose goal, string floor = null) =>
        happenings.Enqueue(fleet => fleet.Planner.Coordinator.Restore(
            new RobotMemo(robot, [], goal) { GoalFloor = floor, Stage = GoalStage.Suspended }));

    /// <summary>The robot stands and is silent for good.</summary>
    public void SwitchOff(string robot) => happenings.Enqueue(fleet => fleet.SwitchOff(robot, double.PositiveInfinity));

    public async Task<(int Status, JsonElement Json)> Ask(string method, string path, string body = null, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), path) { Content = body is null ? null : new StringContent(body, Encoding.UTF8) };
        foreach (var (name, value) in headers.Append(("Authorization", $"Bearer {Token}")).DistinctBy(header => header.Item1))
            request.Headers.TryAddWithoutValidation(name, value);
        using var response = await Client.SendAsync(request);
        var isJson = response.Content.Headers.ContentType?.MediaType == "application/json";
        return ((int)response.StatusCode, isJson ? await response.Content.ReadFromJsonAsync<JsonElement>() : JsonSerializer.SerializeToElement(await response.Content.ReadAsStringAsync()));
    }

    public async Task<JsonElement> WaitFor(string path, Func<JsonElement, bool> condition)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        while (true)
        {
            var (status, json) = await Ask("GET", path);
            if (status == 200 && condition(json))
                return json;
            await Task.Delay(20, patience.Token);
        }
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref isClosed, 1) == 1)
            return;
        Server.Dispose();
        stop.Cancel();
        thread.Join();
        stop.Dispose();
        Client.Dispose();
    }

    private static FleetPlanner Hall(Fleet.Layouts.Layout layout)
    {
        SitePlace[] places =
        [
            new("shelf", new Pose(3, 4), false, PlaceKind.Station) { Groups = ["racks"] },
            new(Odd, new Pose(8, 4), false, PlaceKind.Station),
        ];
        var site = new Site([], [], places, [new Zone(Odd + "/door", new Polygon([new(8, 0), new(10, 0), new(10, 1), new(8, 1)]))])
        {
            Layout = layout,
        };
        var map = layout is null ? new OccupancyMap(100, 50, 0.1, default, new sbyte[5000]) : null;
        return new FleetPlanner(map, new FleetOptions(), null, site);
    }
}
