using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats.Missions;
using MaCbs.Ros.Following;
using MaCbs.Ros.Transport;
using MaCbs.Simulation;
using MaCbs.Simulation.Network.Robots;
using macbs_ros.msg;

namespace MaCbs.Rig.Scale;

/// <summary>The real node with its state file and job store, and a large fleet that never runs out of jobs.</summary>
internal sealed class ScaleRun(ITransport transport, ScaleSite site) : IDisposable
{
    public const int RobotsPerProbe = 4;

    private const double OpenJobsPerRobot = 1.2;
    private const double SecondsToConnect = 120;
    private const double SecondsForTopics = 5;

    private static readonly TimeSpan Period = TimeSpan.FromSeconds(SimulatedRobot.ControlPeriod);

    private readonly List<Child> children = [];
    private readonly List<double> delays = [];
    private readonly PlannerLink planner = new(transport, TimeProvider.System);
    private readonly JobLink jobs = new(transport, TimeProvider.System, confirmsStops: false);
    private readonly ContactWatch watch = ContactWatch.Of(new Mission(site.Robots, []), site.Building);
    private readonly RandomJobs source = new(site.Building, seed: 1);
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private ICrowd crowd;
    private TimeSpan due;
    private long steps;
    private int jobsEnded;

    /// <summary>False on a contact, a robot that was held, a silent topic, if no job was done, or if a restart fails.</summary>
    public bool Run(string macbs, double seconds)
    {
        Start(macbs);
        if (!StepUntil(IsConnected, SecondsToConnect))
            throw new TimeoutException($"the planner has not heard all the robots; see {site.Folder}");
        Console.WriteLine($"all {site.Robots.Count} robots were heard after {clock.Elapsed.TotalSeconds:0} s");

        children.ForEach(child => child.StartMeasuring());
        var stepsBefore = steps;

        // A vehicle is held from its first position until its first state.
        var holdsBefore = Holds().Count;
        jobs.Ended += _ => jobsEnded++;
        Work(seconds);
        children.ForEach(child => Console.WriteLine(child.UseOver(seconds)));
        Console.WriteLine($"the robots were stepped at {(steps - stepsBefore) * Period.TotalSeconds / seconds:P0} of their rate");
        var isSound = Conclude(Holds()[holdsBefore..]);
        var goesOn = isSound && GoesOnAfterKill();
        Console.WriteLine($"{watch.Contacts} contacts");
        return goesOn && watch.Contacts == 0;
    }

    public void Dispose()
    {
        children.ForEach(child => child.Dispose());
        crowd?.Dispose();
        transport.Dispose();
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private void Start(string macbs)
    {
        string[] files =
        [
            "-p", $"map_file:={site.MapPath}", "-p", $"site_file:={site.SitePath}",
            "-p", $"state_file:={Path.Join(site.Folder, "state.json")}",
        ];
        children.Add(new Child("node", site.Folder, [macbs, "node", .. files, .. ScaleSite.Parameters]));
        crowd = site.HasVehicles ? new VehicleCrowd(site, StartBridge(macbs)) : new RosCrowd(transport, site);
        for (var robot = 0; robot < site.Robots.Count; robot += RobotsPerProbe)
        {
            var name = site.Robots[robot].Name;
            var probe = new ReleaseProbe(site.Building.Floors[0].Terrains.Of(name).Type, delays);
            crowd.Attach(robot, probe);
            _ = new PlanFeed(transport, (order, _) => probe.Receive(order), (_, fault) => throw new InvalidDataException(fault), $"{name}/");
        }
    }

    private Uri StartBridge(string macbs)
    {
        var broker = new Uri($"mqtt://127.0.0.1:{FreePort()}");
        var settings = Path.Join(site.Folder, "mosquitto.conf");
        File.WriteAllText(settings, $"""
            listener {broker.Port} {broker.Host}
            allow_anonymous true
            set_tcp_nodelay true
            max_queued_messages {20 * site.Robots.Count}

            """);
        children.Add(new Child("mosquitto", site.Folder, "mosquitto", "-c", settings));
        string[] bridge = [macbs, "vda5050", "-p", $"mqtt_broker:={broker.OriginalString}", .. ScaleSite.Parameters];
        children.Add(new Child("bridge", site.Folder, bridge));
        return broker;
    }

    private bool IsConnected() =>
        planner.Reports.Count(report => report is { Pose: not null, State: RobotState.Idle }) == site.Robots.Count;

    private void Work(double seconds)
    {
        var began = clock.Elapsed.TotalSeconds;
        for (var second = 1; second <= seconds; second++)
        {
            while (jobs.Records.Count - jobsEnded < OpenJobsPerRobot * site.Robots.Count)
                jobs.Give(new JobArrival(second, source.Next()));
            StepUntil(() => false, began + second - clock.Elapsed.TotalSeconds);
            if (second % 10 != 0)
                continue;
            var states = planner.Reports.CountBy(report => report.State).OrderBy(state => state.Key);
            var counts = string.Join(", ", states.Select(state => $"{state.Value} {state.Key}"));
            var unplanned = planner.Reports.Count(report => report.Reason == "searching");
            Console.WriteLine($"{second} s: {counts}; {unplanned} wait for a search");
        }
    }

    /// <summary>False if the seconds ran out first.</summary>
    private bool StepUntil(Func<bool> condition, double seconds)
    {
        var end = clock.Elapsed.TotalSeconds + seconds;
        while (!condition())
        {
            if (children.Find(child => child.HasEnded) is { } ended)
                throw new InvalidOperationException($"{ended.Name} has ended; see {ended.LogPath}");
            if (clock.Elapsed.TotalSeconds > end)
                return false;
            Step();
        }
        return true;
    }

    private void Step()
    {
        do
            transport.SpinOnce(TimeSpan.FromTicks(Math.Max(0, (due - clock.Elapsed).Ticks)));
        while (clock.Elapsed < due);

        // Robots that are late catch up by a few steps at most, so that no pose jumps.
        due = TimeSpan.FromTicks(Math.Max((due + Period).Ticks, (clock.Elapsed - (5 * Period)).Ticks));
        crowd.Step();
        jobs.Send();
        steps++;
        if (steps % 2 == 0)
            watch.Look(crowd.Poses);
    }

    private List<string> Holds() => [.. File.ReadLines(children[0].LogPath).Where(line => line.Contains(": held: "))];

    private bool Conclude(List<string> holds)
    {
        delays.Sort();
        var shares = delays is [] ? [] : new[] { 50, 90, 95, 99 };
        var quantiles = shares.Select(share => $"{share}% within {1000 * delays[delays.Count * share / 100]:0} ms");
        Console.WriteLine($"from a pose to its release, of {delays.Count}: {string.Join(", ", quantiles)}");

        var done = jobs.Records.Count(record => record.State == JobState.Done);
        Console.WriteLine($"{done} jobs done, {holds.Count} holds");
        holds.Take(5).ToList().ForEach(Console.WriteLine);
        var areHeard = AreTopicsHeard(site.Robots[^1].Name);
        Console.WriteLine($"a late subscriber {(areHeard ? "gets" : "DOES NOT get")} a robot's topics and the markers");
        return areHeard && done > 0 && holds is [];
    }

    private bool GoesOnAfterKill()
    {
        var killedAt = clock.Elapsed;
        children[0].KillAndRestart();
        StepUntil(() => false, 1);
        var oldReports = planner.Reports;
        var endedBefore = jobsEnded;
        var goesOn = StepUntil(() => planner.Reports != oldReports && jobsEnded > endedBefore && IsNoneHeld(), SecondsToConnect);
        Console.WriteLine(goesOn
            ? $"{(clock.Elapsed - killedAt).TotalSeconds:0} s after the node was killed, no robot was held and a job had been done"
            : "the fleet DOES NOT go on after the node was killed");
        return goesOn;

        bool IsNoneHeld() => planner.Reports.TrueForAll(report => report is { Pose: not null, State: not RobotState.Held });
    }

    private bool AreTopicsHeard(string robot)
    {
        HashSet<string> unheard = [];
        Await<TimedPlan>($"{robot}/timed_plan");
        Await<MotionPlan>($"{robot}/motion_plan");
        Await<nav_msgs.msg.Path>($"{robot}/timed_path");
        Await<GoalProgress>($"{robot}/goal_progress");
        Await<visualization_msgs.msg.MarkerArray>("macbs_planner/markers");
        return StepUntil(() => unheard.Count == 0, SecondsForTopics);

        void Await<T>(string topic) where T : ROS2.IRosMessage, new()
        {
            unheard.Add(topic);
            transport.Subscribe<T>(topic, Qos.Latched, _ => unheard.Remove(topic));
        }
    }
}
