using System.CommandLine;
using MaCbs.Formats.Parameters;
using MaCbs.Ros;
using MaCbs.Ros.Mapping;
using MaCbs.Vda5050.Bridge;
using MaCbs.Vda5050.Driving;
using MaCbs.Vda5050.Mqtt;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs vda5050</c>: runs the bridge to vehicles on MQTT, until SIGINT or SIGTERM.</summary>
internal static class Vda5050Command
{
    public static Command Create()
    {
        var arguments = new Argument<string[]>("ros-args")
        {
            Description = "As for any node. It needs -p mqtt_broker:=mqtt://HOST:PORT.",
        };
        var command = new Command("vda5050", "Drives the site's VDA 5050 vehicles over MQTT, for a planner node in the same namespace.") { arguments };
        command.SetAction(parsed => Run(new RosArguments(BridgeNode.Name, RosWords.Of(parsed, arguments))));
        return command;
    }

    private static int Run(RosArguments arguments)
    {
        using var stop = new StopSignals();
        using var log = NodeLog.Create(arguments);
        var parameters = arguments.ReadParameters(fault => log.Warning("{Fault:l} (ignored)", fault));
        var broker = BrokerSettings.Of(parameters, Environment.GetEnvironmentVariable);
        DrivingMargin.Require(parameters.FleetOptions);
        if (parameters.SitePath() != "")
            log.Information("site_file is not read here: the bridge follows the planner's site");
        if (broker.ExposesPassword)
            log.Warning("the password goes to {Address:l} unencrypted; use mqtts://", broker.Address);
        if (parameters.Get(PlannerParameters.UseSimTime))
            log.Warning("use_sim_time is ignored: vehicles are timed by this machine's clock");
        using var transport = Transports.Open(arguments.Names, log);
        using var node = new BridgeNode(transport, parameters, broker.Address, Connect, TimeProvider.System, log);
        var topic = transport.Names.ResolveTopic(VehicleMessages.SiteTopic);
        log.Information("waiting for the planner's site on {Topic:l}, on {Transport:l}", topic, transport.Description);
        node.Run(stop.Token);
        return ExitCode.Done;

        IBrokerLink Connect(string client) =>
            new BrokerLink(broker.OptionsFor(client).Build(), [], VehicleWatch.MostBytes, transport.Wake);
    }
}
