using MaCbs.Cli.Results;
using MaCbs.Formats;

namespace MaCbs.Cli.Bench;

/// <summary>Tells what a sweep found on a map, as text and as JSON.</summary>
internal static class SweepSummary
{
    public static void Write(TextWriter output, MapTally map, Recommendation? advice)
    {
        var name = Wording.Printable(map.Map);
        var width = Math.Max(name.Length, map.Settings.Max(tally => tally.Setting.Label.Length) + 2);
        output.WriteLine($"{name.PadRight(width)}  {"solved",11}  optimal  mean seconds  cost/bound");
        foreach (var tally in map.Settings)
        {
            var ratio = tally.CostRatio is { } known ? $"{known:0.000}" : "-";
            output.WriteLine($"  {tally.Setting.Label.PadRight(width - 2)}  {$"{tally.Solved} of {tally.Runs}",11}  {tally.Optimal,7}  {tally.MeanSeconds,12:0.000}  {ratio,10}");
        }
        output.WriteLine();
        if (advice is null)
            return;
        output.WriteLine($"# Recommended for {name}. Save it, and pass it with --params-file.");
        foreach (var line in advice.Evidence)
            output.WriteLine($"# {line}");
        output.WriteLine(advice.ParameterFile);
    }

    public static BenchMap ResultOf(MapTally map, Recommendation? advice)
    {
        var settings = map.Settings.Select(tally => ScoreOf(tally) with
        {
            Setting = tally.Setting.Label,
            ByAgents = tally.ByAgents.Select(size => ScoreOf(size.Tally) with
            {
                Agents = size.Agents,
                MeanSecondsOnCommon = map.MeanSecondsOnCommon(size.Tally),
            }),
        });
        var best = advice is null ? null : new BenchAdvice(advice.Setting.Label, advice.ParameterFile, advice.Evidence);
        return new BenchMap(map.Map, settings, best);
    }

    private static BenchScore ScoreOf(Tally tally) =>
        new(tally.Runs, tally.Solved, tally.Optimal, tally.MeanSeconds, tally.CostRatio);
}
