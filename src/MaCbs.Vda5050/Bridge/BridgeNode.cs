using System.Security.Cryptography;
using System.Text;
using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Parameters;
using MaCbs.Ros;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.NodeServices;
using MaCbs.Ros.Transport;
using MaCbs.Vda5050.Mqtt;
using macbs_ros.msg;
using Serilog;

namespace MaCbs.Vda5050.Bridge;

/// <summary>The node <c>macbs_vda5050</c>, in the planner's namespace. It stands in for the site's vehicles.</summary>
/// <remarks>It takes the site from the planner and not from a file, so that the two cannot disagree.</remarks>
internal sealed class BridgeNode : IDisposable
{
    public const string Name = "macbs_vda5050";

    // Each vehicle is stepped and reported this often, and in between only when it has news.
    private const double SecondsBetweenReports = 0.1;

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(0.05);

    // A large fleet always has news. It is left to gather, so that one pass and one report serve many vehicles.
    private static readonly TimeSpan GatheringPerVehicle = TimeSpan.FromMicroseconds(5);

    private static readonly Parameter[] Parameters =
    [
        PlannerParameters.MqttBroker, PlannerParameters.MqttCredentialsFile, PlannerParameters.MqttCaFile,
        PlannerParameters.MqttCertificateFile, PlannerParameters.MqttKeyFile, PlannerParameters.RobotRadius,
        PlannerParameters.SafetyMargin, PlannerParameters.MaxSpeed, PlannerParameters.MaxAcceleration,
        PlannerParameters.MaxLateralAcceleration, PlannerParameters.MaxTurnRate,
    ];

    private readonly ITransport transport;
    private readonly FleetOptions options;
    private readonly string address;
    private readonly Func<string, IBrokerLink> connect;
    private readonly TimeProvider clock;
    private readonly ILogger log;
    private readonly ThrottledLog warnings;
    private readonly IPublisher<VehicleReports> reports;
    private readonly IDisposable sites;
    private readonly long startedAt;
    private VehicleRoster? roster;
    private double reportedAt = double.NegativeInfinity;

    /// <param name="address">The broker's, for messages.</param>
    /// <param name="connect">Takes a client id. It is called once, when a site first has a vehicle.</param>
    public BridgeNode(
        ITransport transport, ParameterSet parameters, string address, Func<string, IBrokerLink> connect,
        TimeProvider clock, ILogger log)
    {
        this.transport = transport;
        this.address = address;
        this.connect = connect;
        this.clock = clock;
        this.log = log;
        options = parameters.FleetOptions;
        startedAt = clock.GetTimestamp();
        warnings = new ThrottledLog(log, clock);
        _ = new ParameterServices(transport, parameters, clock, log, Parameters);
        reports = transport.CreatePublisher<VehicleReports>(VehicleMessages.Topic, PlannerEndpoints.VehicleReports.Qos);
        sites = transport.Subscribe<VehicleSite>(VehicleMessages.SiteTopic, Qos.Latched, Follow);
    }

    private double Now => clock.GetElapsedTime(startedAt).TotalSeconds;

    public void Run(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            SpinOnce();
            Thread.Sleep((roster?.Count ?? 0) * GatheringPerVehicle);
        }
    }

    public void SpinOnce()
    {
        TakeMessages();
        if (roster is null)
            return;
        var now = Now;
        roster.Update(now);
        var isDue = now - reportedAt >= SecondsBetweenReports;
        reportedAt = isDue ? now : reportedAt;
        List<VehicleReport> due = [];
        foreach (var link in roster.Links)
        {
            if (!isDue && !link.HasNews)
                continue;
            var before = link.Word;
            link.Step(now, clock.GetUtcNow());
            if (isDue || link.Word != before)
                due.Add(link.Report);
        }
        if (due is not [])
            reports.Publish(new VehicleReports { Reports = due });
    }

    public void Dispose()
    {
        roster?.Dispose();
        sites.Dispose();
        reports.Dispose();
    }

    // The same for every run, so that the broker ends the connection of a bridge that hangs.
    // MQTT 3.1.1 assures only 23 letters.
    private static string ClientId(VehicleSettings first) =>
        "macbs" + Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes($"{first.Topic}/state")))[..16];

    private void TakeMessages()
    {
        try
        {
            transport.SpinOnce(LongestWait);
        }
        catch (Exception fault) when (fault is not TransportException)
        {
            warnings.Warn("a ROS message was dropped", fault.Message);
        }
    }

    private void Follow(VehicleSite message)
    {
        var site = message.ToSite();
        var vehicles = site.Robots.Select(robot => robot.Vehicle).OfType<VehicleSettings>().ToList();
        if (vehicles is [var first, ..])
        {
            roster ??= new VehicleRoster(transport, connect(ClientId(first)), address, options, clock, log);
            log.Information("stands in for {Vehicles:l}", Wording.Count(vehicles.Count, "vehicle"));
        }
        else
        {
            log.Warning("no robot has a vda5050 entry; give one in the planner's site file, and reload that");
        }
        roster?.Use(site, Now);
    }
}
