using System.CommandLine;
using MaCbs.Cli.Results;
using MaCbs.Formats;
using MaCbs.Formats.Parameters;
using MaCbs.Simulation;

namespace MaCbs.Cli.Demo;

/// <summary><c>macbs sim --robots N</c>: endless random goals on a user's map, to see what a fleet of that size gets done.</summary>
internal static class SizingRun
{
    private const int Reports = 6;
    private const double QuickPlan = 0.1;

    public static readonly Option<double?> Seconds = new("--seconds")
    {
        HelpName = "S",
        Description = "How long the random goals or jobs keep coming. Default: 600.",
        CustomParser = OptionValues.Real,
    };

    public static readonly Option<bool> Rough = new("--mishaps") { Description = "Adds stalls, outages, pose noise, and lost, late and repeated messages." };

    public static Option[] Options => [FleetChoice.Robots, FleetChoice.Stations, Seconds, FleetChoice.Seed, Rough];

    public static bool IsAskedFor(Invocation call) =>
        FleetChoice.IsAtRandom(call) || call.Get(Seconds) is not null || call.Get(Rough);

    public static double ReadSeconds(Invocation call) => call.Get(Seconds) switch
    {
        null => 600,
        > 0 and < double.PositiveInfinity and var seconds => seconds,
        _ => throw new InputException("random goals need --seconds above 0"),
    };

    public static int Run(Invocation call, RunFiles files)
    {
        var (seconds, seed) = (ReadSeconds(call), call.Get(FleetChoice.Seed) ?? 1);
        var parameters = call.ReadParameters();
        call.RequireDrivingMargin();
        var building = call.ReadBuilding();
        var (mission, goals) = FleetChoice.AtRandom(call, seconds);

        var mishaps = (call.Get(Rough) ? Mishaps.Rough : new Mishaps()) with { Seed = seed };
        var fleet = new InProcessFleet(mission, building, parameters.SearchOptions, mishaps)
        {
            QueueOrder = parameters.Get(PlannerParameters.QueueOrder),
        };
        var watch = ContactWatch.Of(mission, building);
        var run = new FleetRun(mission, fleet, watch, parameters.SearchOptions.TimeLimit, goals)
        {
            LostTime = new LostTime(building),
        };
        using var record = new RunRecord(mission, building, files);
        using var stop = new StopSignals();
        var (megabytes, perHour) = (new List<double>(), 0.0);
        run.Run(
            () =>
            {
                record.AddFrame(fleet);
                if (megabytes.Count == Reports || fleet.Time < seconds * (megabytes.Count + 1) / Reports)
                    return;
                megabytes.Add(GC.GetTotalMemory(forceFullCollection: true) / 1e6);
                perHour = run.Script.GoalsReached * 3600 / fleet.Time;
                call.Output.WriteLine($"{fleet.Time,6:0} s  {Wording.Count(run.Script.GoalsReached, "goal")}, {megabytes[^1]:0.0} MB in use");
            },
            stop.Token);
        record.Draw(call, run);

        // The first goals all come at once, as no warehouse sends them.
        List<double> waits = [.. fleet.SecondsToPlan.Skip(mission.Robots.Count).Order()];
        var (ideal, slowWait) = (goals!.IdealGoalsPerHour(), waits.Count == 0 ? (double?)null : waits[(int)(0.95 * (waits.Count - 1))]);
        call.Output.WriteLine($"{perHour:0} goals an hour" + (ideal is null ? "" : $"; robots that ignored each other would reach {ideal:0}"));
        if (slowWait is not null)
        {
            var quick = waits.Count(wait => wait <= QuickPlan) / (double)waits.Count;
            call.Output.WriteLine($"95% of the later goals had a plan within {1000 * slowWait:0} ms, and {quick:0.0%} within {1000 * QuickPlan} ms");
        }
        return record.Conclude(call, run, new RandomGoalsResult(perHour, ideal, slowWait, megabytes));
    }
}
