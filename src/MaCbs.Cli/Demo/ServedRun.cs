using System.CommandLine;
using System.Diagnostics;
using MaCbs.Formats;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Parameters;
using MaCbs.Http;
using MaCbs.Simulation;
using Serilog;

namespace MaCbs.Cli.Demo;

/// <summary><c>--serve</c>: a simulated fleet in real time behind the live page, with jobs that never run out.</summary>
internal static class ServedRun
{
    private const double JobsPerRobot = 1.25;

    public static Option<bool> Serve { get; } = new("--serve") { Description = "Runs a fleet with endless jobs behind the live page, until Ctrl-C." };

    public static int Run(Invocation call)
    {
        var parameters = call.ReadParameters();
        var settings = HttpSettings.Of(parameters, Environment.GetEnvironmentVariables());
        var seed = call.Get(FleetChoice.Seed) ?? 1;
        var (building, mission) = JobSizing.Muster(call);
        var jobs = call.Get(JobOptions.PerHour) == 0 ? null : new RandomJobs(building, seed);
        var fleet = new InProcessFleet(mission, building, parameters.SearchOptions)
        {
            QueueOrder = parameters.Get(PlannerParameters.QueueOrder),
            ConfirmsStops = false,
        };
        fleet.Planner.Epoch = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() / 1000.0;
        var watch = ContactWatch.Of(mission, building);
        using var stop = new StopSignals();
        using var question = new AutoResetEvent(false);
        using var log = new LoggerConfiguration().WriteTo.Console(formatProvider: System.Globalization.CultureInfo.InvariantCulture).CreateLogger();
        using var server = new WebServer(settings, fleet.Planner, () => question.Set(), log);
        call.Output.WriteLine($"{Wording.Count(mission.Robots.Count, "robot")} at work. Open {server.Address} to watch and steer them. Ctrl-C ends.");
        var clock = Stopwatch.StartNew();
        var lag = 0.0;
        while (!stop.Token.IsCancellationRequested)
        {
            server.Drain();
            var early = fleet.Time + lag - clock.Elapsed.TotalSeconds;
            if (early > 0)
            {
                question.WaitOne(TimeSpan.FromSeconds(Math.Max(early, 0.001)));
                continue;
            }

            // A machine that falls behind runs late. It does not race to catch up.
            lag += Math.Max(0, -early - 0.2);
            if (jobs is not null && fleet.Planner.Jobs.Board.Open.Count < JobsPerRobot * mission.Robots.Count)
                fleet.Planner.Submit(jobs.Next());
            fleet.Advance();
            watch.Look(fleet.Poses, fleet.Floors);
        }
        call.Output.WriteLine($"{Wording.Count(watch.Contacts, "contact")} in {fleet.Time:0} s");
        return watch.Contacts == 0 ? ExitCode.Done : ExitCode.FellShort;
    }
}
