using System.Collections.Concurrent;
using System.CommandLine;
using System.Globalization;
using MaCbs.Cli.Results;
using MaCbs.Formats;
using MaCbs.Ros;
using MaCbs.Ros.Examination;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs doctor</c>: checks a running planner and its robots, and says what to change.</summary>
internal static class DoctorCommand
{
    private const string Middleware = "middleware";
    private const double LeastSeconds = 3;
    private const double MostSeconds = 3600;

    private static readonly Option<double?> Seconds = new("--seconds")
    {
        HelpName = "S",
        Description = "How long to watch the robots for. Default: 5.",
        CustomParser = OptionValues.Real,
    };

    private static readonly Option<string> Enclave = new("--enclave") { HelpName = "E", Description = "The SROS 2 enclave to join as." };

    public static Command Create() => SharedOptions.Command(
        "doctor",
        "Checks a running system, and says what to change: the middleware, the map, and each robot's pose, clock and following.",
        [SharedOptions.Namespace, Seconds, Enclave],
        Run);

    private static int Run(Invocation call)
    {
        var seconds = call.Get(Seconds) ?? 5;
        if (seconds is not (>= LeastSeconds and <= MostSeconds))
            throw new InputException($"--seconds must be from {LeastSeconds} to {MostSeconds}, but is {seconds}");
        var findings = Examine(call, TimeSpan.FromSeconds(seconds));
        foreach (var finding in findings)
            call.Output.WriteLine($"{finding.Verdict.Name(),-8}{Wording.Printable($"{finding.Subject}: {finding.Text}")}");
        var faults = findings.Count(finding => finding.Verdict == Verdict.Fault);
        var warnings = findings.Count(finding => finding.Verdict == Verdict.Warning);
        call.Output.WriteLine($"{Wording.Count(faults, "fault")}, {Wording.Count(warnings, "warning")}");
        var listed = findings.Select(each => new DoctorFinding(each.Verdict.Name(), each.Subject, each.Text));
        call.WriteResult(new DoctorResult(listed), ResultJson.Default.DoctorResult);
        return faults == 0 ? ExitCode.Done : ExitCode.FellShort;
    }

    private static List<Finding> Examine(Invocation call, TimeSpan duration)
    {
        using var stop = new StopSignals();
        var parameters = call.ReadParameters();
        string[] enclave = call.Get(Enclave) is { } name ? ["--enclave", name] : [];
        var arguments = new RosArguments(Doctor.Name, ["-r", $"__ns:={call.ReadNamespace()}", .. enclave]);
        var complaints = new Complaints();
        using var log = new LoggerConfiguration().MinimumLevel.Warning().WriteTo.Sink(complaints).CreateLogger();
        using var transport = Transports.Open(arguments.Names, log);
        var findings = new Doctor(transport, parameters, TimeProvider.System).Examine(duration, stop.Token);
        return [new Finding(Verdict.Ok, Middleware, transport.Description), .. complaints.Findings, .. findings];
    }

    /// <summary>What the transport warns of.</summary>
    private sealed class Complaints : ILogEventSink
    {
        private readonly ConcurrentQueue<string> texts = new();

        public IEnumerable<Finding> Findings => texts.Distinct().Select(text => new Finding(Verdict.Warning, Middleware, text));

        public void Emit(LogEvent logEvent) => texts.Enqueue(logEvent.RenderMessage(CultureInfo.InvariantCulture));
    }
}
