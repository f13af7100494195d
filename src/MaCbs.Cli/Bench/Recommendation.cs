using MaCbs.Formats;
using MaCbs.Formats.Parameters;

namespace MaCbs.Cli.Bench;

/// <summary>The setting to use on a map, and the evidence for it.</summary>
internal sealed record Recommendation(Setting Setting, IReadOnlyList<string> Evidence)
{
    // Smaller differences can come from chance or a cold cache, and are no reason to leave an earlier setting.
    private const double TripSlack = 1.02, TimeSlack = 1.25, TimeSlackSeconds = 0.05;

    /// <summary>A parameter file with the swept values, and all others that are not the defaults.</summary>
    public string ParameterFile => $"/**/{PlannerParameters.NodeName}:\n  ros__parameters:\n" + string.Concat(Setting.Relevant
        .Where(parameter => Setting.Swept.Contains(parameter) || Setting.Parameters[parameter] != parameter.Default)
        .Select(parameter => $"    {parameter.Name}: {Setting.Parameters[parameter]}\n"));

    /// <summary>Of the settings that plan the most missions, and of those with the shortest trips, the quickest. Null if nothing was planned.</summary>
    public static Recommendation? For(MapTally map)
    {
        var most = map.Settings.Max(tally => tally.Solved);
        if (most == 0)
            return null;
        List<Tally> leaders = [.. map.Settings.Where(tally => tally.Solved == most)];
        var trips = TripSeconds(leaders);
        if (trips.Values.Min() is { } shortest)
            leaders.RemoveAll(tally => trips[tally] > shortest * TripSlack);
        var quickest = leaders.Min(tally => tally.MeanSeconds);
        var best = leaders.First(tally => tally.MeanSeconds <= (quickest * TimeSlack) + TimeSlackSeconds);
        return new Recommendation(best.Setting, [.. EvidenceFor(best, map.Settings[0])]);
    }

    /// <summary>Each setting's mean trip, over the missions that all of them planned.</summary>
    private static Dictionary<Tally, double?> TripSeconds(IReadOnlyList<Tally> tallies)
    {
        var missed = tallies.SelectMany(tally => tally.Results).Where(result => !result.Outcome.IsSolved)
            .Select(result => (result.Trial.Instance, result.Trial.Agents)).ToHashSet();
        return tallies.Distinct().ToDictionary(tally => tally, tally => tally.Results
            .Where(result => !missed.Contains((result.Trial.Instance, result.Trial.Agents))).Average(result => result.Outcome.TripSeconds));
    }

    private static IEnumerable<string> EvidenceFor(Tally best, Tally first)
    {
        var trips = TripSeconds([best, first]);
        string Record(Tally tally) => $"{tally.Setting.Label} planned {tally.Solved} of {Wording.Count(tally.Runs, "mission")}, in {tally.MeanSeconds:0.000} s on average"
            + (trips[tally] is { } trip ? $", with trips of {trip:0.0} s." : ".");

        yield return Record(best);
        yield return best == first ? "No other setting was clearly better." : $"By comparison, {Record(first)}";
        if (best.ByAgents.FirstOrDefault(size => size.Tally.Solved < size.Tally.Runs) is ( > 0 and var robots, var tally))
            yield return $"With {Wording.Count(robots, "robot")} it planned only {tally.Solved} of {tally.Runs}. Try --sweep on time_limit or cell_size.";
    }
}
