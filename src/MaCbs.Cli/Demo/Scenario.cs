using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Formats;
using MaCbs.Formats.Missions;
using MaCbs.Formats.Parameters;
using MaCbs.Ros;
using MaCbs.Ros.Transport;
using MaCbs.Simulation;
using MaCbs.Simulation.Network.Robots;
using MaCbs.Simulation.Network.Vehicles;
using Serilog.Core;

namespace MaCbs.Cli.Demo;

/// <summary>A map, a mission and parameters, and the ways to run them.</summary>
internal sealed class Scenario
{
    private const double SecondsToConnect = 60;
    private const string MissionNode = "macbs_mission";

    private readonly Invocation call;
    private readonly ParameterSet parameters;

    public Scenario(Invocation call, Mission mission)
    {
        this.call = call;
        Mission = mission;
        parameters = call.ReadParameters();
        call.RequireDrivingMargin();
        Building = call.ReadBuilding();
    }

    public Mission Mission { get; private set; }

    public Building Building { get; }

    public FleetOptions Options => parameters.FleetOptions;

    public void AddJobsOfOptions() => Mission = JobOptions.AddTo(call, Mission, Building);

    public FleetRun RunInProcess(RunRecord record, CancellationToken stop)
    {
        var order = parameters.Get(PlannerParameters.QueueOrder);
        var run = NewRun(new InProcessFleet(Mission, Building, parameters.SearchOptions) { QueueOrder = order });
        run.Run(() => record.AddFrame(run.Fleet), stop);
        return run;
    }

    /// <summary>Runs the planner node and each robot as a process, in a namespace that nothing else on this machine uses.</summary>
    public FleetRun RunAsNodes(RunRecord record, CancellationToken stop)
    {
        RequireNamespaces();
        var space = $"/macbs_sim_{Environment.ProcessId}";
        using var transport = Transports.Open(new NodeNames(MissionNode, $"__ns:={space}"), Logger.None, loopbackOnly: true);
        call.Output.WriteLine($"Starting the planner node and {Wording.Count(Mission.Robots.Count, "robot")} under {space}, on {transport.Description}");
        List<MissionRobot> vehicles = [.. Mission.Robots.Where(robot => Building.Site.VehicleOf(robot.Name) is not null)];
        using var broker = vehicles is [] ? null : new EmbeddedBroker();
        using var yard = broker is null ? null : new VehicleYard(vehicles, Building, broker.Address);
        if (broker is not null)
            call.Output.WriteLine($"{vehicles.Count} of them speak VDA 5050, through a broker at {broker.Address.OriginalString}");
        var run = LiveView.During(call.Output, view =>
        {
            using var children = new ChildProcesses(view.Say);
            StartNodes(children, space, broker?.Address);
            return Play(transport, view, children.Poll, record, yard, stop);
        });
        if (yard?.Delays.Order().ToList() is [_, ..] delays)
        {
            call.Output.WriteLine($"from a vehicle's state to its next release: {1000 * delays[delays.Count / 2]:0} ms in the middle, "
                + $"and {1000 * delays[delays.Count * 95 / 100]:0} ms for 95% of {delays.Count}, waits for other robots included");
        }
        return run;
    }

    /// <summary>Runs the robots as nodes of this process, for a planner node that runs in the same namespace.</summary>
    public FleetRun RunBesidePlanner(string space, RunRecord record, CancellationToken stop)
    {
        RequireNamespaces();
        var arguments = new RosArguments(MissionNode, ["-r", $"__ns:={space}"]);
        using var log = NodeLog.Create(arguments);
        using var transport = Transports.Open(arguments.Names, log);
        call.Output.WriteLine($"Starting {Wording.Count(Mission.Robots.Count, "robot")} under {space}, on {transport.Description}");
        using var robots = new RobotThreads(Mission, Building, transport.Names.Namespace);
        return LiveView.During(call.Output, view => Play(transport, view, robots.Poll, record, null, stop));
    }

    private void RequireNamespaces() => FleetChoice.RequireNamespaces(Mission, "rename it, or use sim --fast");

    private FleetRun Play(ITransport transport, LiveView view, Func<string?> findEnded, RunRecord record, IOtherRobots? others, CancellationToken stop)
    {
        var maps = Building.Site.Floors is [] ? call.ReadMaps("") : new FloorMaps(null);
        var fleet = new NetworkedFleet(transport, Mission, Building.Site, maps, TimeProvider.System)
        {
            Others = others,
        };
        using var end = CancellationTokenSource.CreateLinkedTokenSource(stop);
        void WatchChildren()
        {
            if (end.IsCancellationRequested || findEnded() is not { } ended)
                return;
            view.Say($"{ended} has ended, so the run stops");
            end.Cancel();
        }

        for (fleet.StartClock(); !fleet.IsConnected && !end.IsCancellationRequested; WatchChildren())
        {
            fleet.Advance();
            if (fleet.Time > SecondsToConnect)
                throw new InputException($"no planner in {transport.Names.Namespace} heard from all the robots in {SecondsToConnect} s");
        }
        fleet.StartClock();
        var run = NewRun(fleet);
        var progress = new RunProgress(run);
        run.Run(
            () =>
            {
                record.AddFrame(fleet);
                WatchChildren();
                view.Show(fleet.Time, progress.Headline, progress.Robots);
            },
            end.Token);
        return run;
    }

    private FleetRun NewRun(ISimulatedFleet fleet) =>
        new(Mission, fleet, ContactWatch.Of(Mission, Building), parameters.SearchOptions.TimeLimit)
        {
            LostTime = new LostTime(Building),
        };

    private void StartNodes(ChildProcesses children, string space, Uri? broker)
    {
        // The simulated robots publish odometry, on the wall clock.
        Parameter[] ours =
        [
            PlannerParameters.Robots, PlannerParameters.PoseSource, PlannerParameters.UseSimTime, PlannerParameters.StateFile, PlannerParameters.SiteFile,
            .. PlannerParameters.All.Where(parameter => parameter.Name.StartsWith("mqtt_", StringComparison.Ordinal)),
        ];
        string[] site = ["-p", $"site_file:='{call.SitePath.Replace("'", "''")}'"];
        string[] shared = [.. PlannerParameters.All.Except(ours).SelectMany(parameter => (string[])["-p", $"{parameter.Name}:={parameters[parameter]}"])];
        var robots = string.Join(",", Mission.Robots.Select(robot => $"'{robot.Name}'"));
        children.Start("planner", ["node", "--ros-args", "-r", $"__ns:={space}", "--log-level", "warn", "-p", $"robots:=[{robots}]", "-p", "state_file:=''", .. site, .. shared]);
        if (broker is not null)
            children.Start("bridge", ["vda5050", "--ros-args", "-r", $"__ns:={space}", "--log-level", "warn", "-p", $"mqtt_broker:={broker.OriginalString}", .. shared]);
        foreach (var robot in Mission.Robots.Where(robot => Building.Site.VehicleOf(robot.Name) is null))
        {
            string[] start = [$"--start={robot.Start.X:R},{robot.Start.Y:R},{robot.Start.Yaw:R}", $"--charge={robot.Charge:R}"];
            if (robot.Floor != "")
                start = [.. start, $"--floor={robot.Floor}"];
            children.Start(robot.Name, ["robot", .. start, "--ros-args", "-r", $"__ns:={space}/{robot.Name}", .. site, .. shared]);
        }
    }
}
