using System.CommandLine;
using MaCbs.Formats.Parameters;
using MaCbs.Http;
using MaCbs.Ros;
using MaCbs.Ros.Nodes;
using MaCbs.Ros.NodeServices;
using Microsoft.Extensions.Hosting.Systemd;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs node</c>: runs the planner node until SIGINT or SIGTERM. SIGHUP reloads its site.</summary>
internal static class NodeCommand
{
    public static Command Create()
    {
        var arguments = new Argument<string[]>("ros-args")
        {
            Description = "As for any ROS 2 node, with or without --ros-args: -p name:=value, --params-file F.yaml, -r from:=to, --log-level L.",
        };
        var command = new Command("node", $"Runs the ROS 2 node {PlannerParameters.NodeName}.") { arguments };
        command.SetAction(parsed => Run(new RosArguments(PlannerParameters.NodeName, RosWords.Of(parsed, arguments))));
        return command;
    }

    private static int Run(RosArguments arguments)
    {
        using var stop = new StopSignals();
        using var hangUp = new HangUpSignal();
        var rosout = new RosoutSink(arguments.LoggerName);
        using var log = NodeLog.Create(arguments, rosout);
        var faults = new List<string>();
        var parameters = arguments.ReadParameters(faults.Add);
        var http = parameters.Get(PlannerParameters.HttpPort) == 0 ? null : HttpSettings.Of(parameters, Environment.GetEnvironmentVariables());
        using var transport = Transports.Open(arguments.Names, log);
        log.Information("{Node:l} runs on {Transport:l}", transport.Names.FullName, transport.Description);
        faults.ForEach(fault => log.Warning("{Fault:l} (ignored)", fault));

        using var node = new PlannerNode(transport, parameters, TimeProvider.System, log, arguments.UsesRosout ? rosout : null);
        using var server = http is null ? null : new WebServer(http, node, transport.Wake, log);
        if (server is not null)
            log.Information("the live page is at {Address:l}", server.Address);
        var systemd = new SystemdNotifier();
        systemd.Notify(ServiceState.Ready);
        node.Run(Attend, stop.Token);
        systemd.Notify(ServiceState.Stopping);
        return ExitCode.Done;

        void Attend()
        {
            server?.Drain();

            // The files may have changed again since the running reload read them.
            if (node.IsReloading)
                return;
            var hasCome = hangUp.Take();
            if (hasCome)
                _ = node.ReloadSite();
        }
    }
}
