using System.CommandLine;
using MaCbs.Cli.Bench;
using MaCbs.Cli.Results;
using MaCbs.Formats;
using MaCbs.Formats.Maps;
using MaCbs.Formats.Parameters;

namespace MaCbs.Cli.Commands;

/// <summary><c>macbs bench</c>: a sweep over instances, agent counts and parameters.</summary>
internal static class BenchCommand
{
    private const int MostMissions = 10_000;

    private static readonly Argument<string[]> Files = new("files")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "MovingAI scenarios (.scen) with their maps beside them, or map_server maps (.yaml).",
    };

    private static readonly Option<string> Agents = Text("--agents", "LIST", "5,10,20", "Agent counts: 5,10,20, or FIRST:LAST:STEP.");
    private static readonly Option<string[]> Sweeps = new("--sweep") { HelpName = "name:=a,b,c", Description = "Tries each value of a parameter. Several give every combination." };

    private static readonly OutputOption Csv = new("--csv", "csv")
    {
        HelpName = "F.csv",
        Description = "Gets a row for each run. The plots are written beside it.",
        DefaultValueFactory = _ => "macbs-bench.csv",
    };

    private static readonly Option<bool> Resume = new("--resume") { Description = "Adds to the CSV, and repeats no run that it has." };
    private static readonly Option<bool> Skip = new("--skip-after-failure") { Description = "Once a setting fails on an instance, counts more agents as failed too." };
    private static readonly Option<string> Missions = Text("--missions", "N", "5", "Random missions on each map_server map.");
    private static readonly Option<string> Seed = Text("--seed", "N", "1", "The seed of the first mission. The others count on from it.");

    public static Command Create()
    {
        var command = SharedOptions.Command(
            "bench", "Compares settings on MovingAI instances or on your own map.", [Agents, Sweeps, Csv, Resume, Skip, Missions, Seed], Run);
        command.Add(Files);
        return command;
    }

    private static int Run(Invocation call)
    {
        var files = ReadFiles(call);
        var counts = SweepArguments.AgentCounts(call.GetRequired(Agents));
        var settings = ReadSettings(call, files.Exists(IsRosMap));
        var csv = call.GetRequired(Csv);
        if (!call.Get(Resume) && File.Exists(csv) && new FileInfo(csv).Length > 0)
            throw InputException.In(csv, "exists already; add --resume to go on with it, or name another file with --csv");
        foreach (var path in SweepPlots.PathsBeside(csv).Prepend(csv))
            UserFile.RequireWritable(path);
        var (instances, rosMaps) = ReadInstances(call, files, counts[^1], settings);
        var trials = Sweep.Trials(instances, counts, settings);
        if (trials.Count == 0)
            throw new InputException($"no scenario has {Wording.Count(counts[0], "agent")}; lower --agents");

        using var journal = new Journal(csv);
        using var stop = new StopSignals();
        var sweep = new Sweep(journal, call.Get(Skip));
        var results = LiveView.During(call.Errors, view => sweep.Run(trials, view, stop.Token));

        var isComplete = results.Count == trials.Count;
        var maps = MapTally.Of(results);
        var advice = maps.Where(map => isComplete && rosMaps.Contains(map.Map)).ToDictionary(map => map, Recommendation.For);
        maps.ForEach(map => SweepSummary.Write(call.Output, map, advice.GetValueOrDefault(map)));
        foreach (var (map, _) in advice.Where(pair => pair.Value is null))
            call.Warn($"{map.Map}: no setting planned any mission, so none is recommended; lower --agents or raise time_limit");

        var skipped = results.Count(result => result.Outcome.Status == Outcome.Skipped);
        string[] written = [csv, .. maps.Count > 0 ? SweepPlots.Write(csv, maps) : []];
        call.Output.WriteLine($"{results.Count} of {Wording.Count(trials.Count, "run")}, {sweep.Reused} reused and {skipped} skipped"
            + (isComplete ? "" : "; add --resume for the rest"));
        call.Output.WriteLine(Wording.Printable($"wrote {string.Join(", ", written)}"));
        var summaries = maps.Select(map => SweepSummary.ResultOf(map, advice.GetValueOrDefault(map)));
        var whole = new BenchResult(isComplete, results.Count, sweep.Reused, skipped, summaries);
        call.WriteResult(whole, ResultJson.Default.BenchResult);
        return isComplete ? ExitCode.Done : ExitCode.FellShort;
    }

    // The parser takes a misspelt option for one more file.
    private static List<string> ReadFiles(Invocation call)
    {
        var files = call.GetRequired(Files);
        return Array.Find(files, file => file.StartsWith('-') && !File.Exists(file)) is { } word
            ? throw new InputException($"unknown option {Wording.Quote(word)}{Wording.Suggestion(word, Create().Options.Select(option => option.Name))}")
            : [.. files.DistinctBy(file => File.Exists(file) ? Path.GetFullPath(file) : file)];
    }

    private static IReadOnlyList<Setting> ReadSettings(Invocation call, bool hasRosMap)
    {
        var given = call.ReadParameters();
        var fixedNames = (call.Get(SharedOptions.Params) ?? []).Select(argument => ParameterSetting.Parse(argument)!.Name);
        var sweeps = call.Get(Sweeps) ?? [];
        var settings = SweepArguments.Settings(given, sweeps.Length == 0 && hasRosMap ? SweepArguments.Usual(given, fixedNames) : sweeps);
        if (!hasRosMap && settings.DistinctBy(setting => setting.Parameters.FleetOptions).Count() > 1)
            call.Warn("the robots' size and motion change nothing on a MovingAI grid");
        if (settings.Any(setting => setting.Parameters.SitePath() != ""))
            call.Warn("site_file is left out, as bench compares searches for equal robots; 'macbs sim --site' runs a site's fleet");
        return settings;
    }

    private static (List<Instance> Instances, HashSet<string> RosMaps) ReadInstances(
        Invocation call, List<string> files, int mostAgents, IReadOnlyList<Setting> settings)
    {
        var seeds = Enumerable.Range(Whole(call, Seed, 0, int.MaxValue - MostMissions), Whole(call, Missions, 1, MostMissions));
        var names = new MapNames();
        var scenarios = new Scenarios(names);
        List<Instance> instances = [];
        HashSet<string> rosMaps = [];
        foreach (var file in files)
        {
            if (IsRosMap(file))
            {
                var missions = new RandomMissions(names.Take(file), MapFile.Read(file, call.Warn), settings);
                instances.AddRange(seeds.Select(seed => missions.Make(seed, mostAgents)));
                rosMaps.Add(instances[^1].Map);
                continue;
            }
            instances.Add(scenarios.Read(file, mostAgents));
            if (instances[^1].Size < mostAgents)
                call.Warn($"{file}: has only {Wording.Count(instances[^1].Size, "agent")}, so larger counts leave it out");
        }
        return (instances, rosMaps);
    }

    private static bool IsRosMap(string file) => Path.GetExtension(file).ToLowerInvariant() is ".yaml" or ".yml";

    private static Option<string> Text(string name, string example, string initial, string description) =>
        new(name) { HelpName = example, Description = description, DefaultValueFactory = _ => initial };

    private static int Whole(Invocation call, Option<string> option, int least, int most) =>
        call.GetRequired(option) is var text && int.TryParse(text, out var number) && number >= least && number <= most
            ? number
            : throw new InputException($"{option.Name} must be a whole number from {least} to {most}, but is {Wording.Quote(text)}");
}
