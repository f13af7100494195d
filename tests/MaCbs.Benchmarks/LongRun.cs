using System.Diagnostics;
using System.Net;
using MaCbs.Fleet;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Missions;
using MaCbs.Http;
using MaCbs.Search;
using MaCbs.Simulation;

namespace MaCbs.Benchmarks;

/// <summary>
/// Jobs at the rate of 100,000 a week, with the job store in a file and the web server on loopback. The planner is killed at
/// random moments, and the latest jobs are then sent again. It fails if anything is lost or done twice.
/// </summary>
internal sealed class LongRun(int jobs) : IDisposable
{
    private const double SecondsPerJob = 7 * 86_400 / 1e5;
    private const double MeanSecondsBetweenKills = 3600;
    private const int Reports = 7;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("macbs-week-");
    private readonly Random random = new(1);
    private readonly byte[] departures = new byte[jobs];
    private readonly Queue<Job> latest = [];
    private InProcessFleet fleet;
    private ContactWatch watch;
    private WebServer server;
    private HttpSettings settings = new(IPAddress.Loopback, 0, new Dictionary<string, string>(), []);
    private double killAt = MeanSecondsBetweenKills;

    private JobBoard Board => fleet.Planner.Jobs.Board;

    public async Task Run()
    {
        var source = Open(Path.Join(folder.FullName, "jobs.sqlite"));
        using var client = new HttpClient(new HttpClientHandler { UseProxy = false }) { BaseAddress = new Uri(server.Address) };
        using var stop = new CancellationTokenSource();
        var follower = new EventFollower(client, jobs);
        var following = Task.Run(() => follower.Follow(stop.Token));
        Console.WriteLine("| Days | Jobs | Kills | Heap | Process |\n|--:|--:|--:|--:|--:|");
        for (var index = 0; index < jobs; index++)
        {
            Give(source.Next() with { Due = fleet.Time + 120, Metadata = $$"""{"index":{{index}}}""" });
            Pass(until: (index + 1) * SecondsPerJob);
            if ((index + 1) % (jobs / Reports) == 0)
                Report(index + 1);
        }
        killAt = double.PositiveInfinity;
        Pass(until: fleet.Time + 600);
        foreach (var query in new[] { "q=job-1", "q=none", "robot=robot3", "robot=none", "state=failed", "since=0&limit=500" })
            Console.WriteLine($"?{query}: {SlowestAnswer(client, query):0} ms");
        var patience = Stopwatch.StartNew();
        ServeUntil(() => follower.LastId == Board.Store.LastLine || patience.Elapsed.TotalSeconds > 60);
        await stop.CancelAsync();
        await following;
        Conclude(follower);
    }

    public void Dispose()
    {
        server?.Dispose();
        fleet?.Planner.Dispose();
        folder.Delete(recursive: true);
    }

    private RandomJobs Open(string path)
    {
        var stations = Enumerable.Range(0, 12).Select(index => new SitePlace(
            $"station{index}", new Pose(1 + (index % 4 * 2), 1 + (index / 4 * 2)), HasYaw: false, PlaceKind.Station));
        var planner = new FleetPlanner(
            new OccupancyMap(80, 60, 0.1, default, new sbyte[4800]),
            new FleetOptions { Motion = new MotionLimits(MaxSpeed: 1) },
            null,
            WorkingFleet.Resized(new Site([], [], [.. stations], []), 5));
        var mission = new Mission(WorkingFleet.Begin(planner, 1), []);
        fleet = new InProcessFleet(mission, planner, new SearchOptions { Threads = 1 }, null, path);
        fleet.Planner.JobChanged += change =>
        {
            if (change.Text == "left stop 1")
                departures[change.Record.Number - 1]++;
        };
        watch = ContactWatch.Of(mission, planner);
        server = new WebServer(settings, fleet.Planner, () => { }, Serilog.Core.Logger.None);
        settings = settings with { Port = new Uri(server.Address).Port };
        return new RandomJobs(planner, 1);
    }

    private void Give(Job job)
    {
        if (fleet.Planner.Submit(job) is { Verdict: not Verdict.Accepted } answer)
            throw new InvalidOperationException($"{job.Id} was refused: {answer.Reason}");
        latest.Enqueue(job);
        if (latest.Count > 20)
            latest.Dequeue();
    }

    private void Pass(double until)
    {
        while (fleet.Time < until)
        {
            fleet.Advance();
            watch.Look(fleet.Poses);
            server.Drain();
            if (fleet.Time >= killAt)
                Kill();
        }
    }

    private void Kill()
    {
        killAt -= MeanSecondsBetweenKills * Math.Log(1 - random.NextDouble());
        server.Dispose();
        fleet.Restart();
        server = new WebServer(settings, fleet.Planner, () => { }, Serilog.Core.Logger.None);
        if (latest.FirstOrDefault(job => fleet.Planner.Submit(job).Verdict != Verdict.Repeated) is { } lost)
            throw new InvalidOperationException($"{lost.Id} was not known after a kill");
    }

    private void Report(int given) => Console.WriteLine(
        $"| {fleet.Time / 86_400:0.0} | {given} | {fleet.Restarts} | {GC.GetTotalMemory(forceFullCollection: true) / 1e6:0.0} MB "
        + $"| {Environment.WorkingSet / 1e6:0} MB |");

    private double SlowestAnswer(HttpClient client, string query) => Enumerable.Range(0, 6).Select(_ =>
    {
        var clock = Stopwatch.StartNew();
        var answer = client.GetStringAsync($"/api/jobs?{query}");
        ServeUntil(() => answer.IsCompleted);
        answer.GetAwaiter().GetResult();
        return clock.Elapsed.TotalMilliseconds;
    }).ToList().Skip(1).Max();

    private void ServeUntil(Func<bool> condition)
    {
        while (!condition())
        {
            server.Drain();
            Thread.Sleep(1);
        }
    }

    private void Conclude(EventFollower follower)
    {
        var done = Board.Totals.Ended(JobState.Done);
        var pickedOnce = departures.Count(count => count == 1);
        Console.WriteLine($"{done} of {jobs} jobs done, {pickedOnce} picked up once, {watch.Contacts} contacts. The client saw "
            + $"{follower.LastId} of {Board.Store.LastLine} events, {follower.OutOfTurn} out of turn, and {follower.DoneOnce} jobs end once");
        var isSound = (done, pickedOnce, follower.DoneOnce, follower.LastId) == (jobs, jobs, jobs, Board.Store.LastLine);
        Environment.ExitCode = isSound && follower.OutOfTurn + watch.Contacts == 0 ? 0 : 1;
    }
}
