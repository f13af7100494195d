using MaCbs.Views.Plots;

namespace MaCbs.Cli.Bench;

/// <summary>Success rate and run time against agents, with a panel for each map and a line for each setting.</summary>
internal static class SweepPlots
{
    private const double LeastMilliseconds = 0.01;

    public static string[] PathsBeside(string csv)
    {
        var stem = csv.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) ? csv[..^4] : csv;
        return [$"{stem}-success.svg", $"{stem}-time.svg"];
    }

    /// <summary>Writes both plots beside the CSV, and returns their paths.</summary>
    public static string[] Write(string csv, IReadOnlyList<MapTally> maps)
    {
        var series = SeriesOf([.. maps.SelectMany(map => map.Settings).Select(tally => tally.Setting).Distinct()]);
        List<PlotPanel> Panels(Func<Tally, double> measure) =>
        [
            .. maps.Select(map => new PlotPanel(map.Map,
                [.. map.Settings.Select(tally => new PlotLine(series[tally.Setting], [.. tally.ByAgents.Select(size => ((double)size.Agents, measure(size.Tally)))]))])),
        ];

        var success = Panels(tally => 100.0 * tally.Solved / tally.Runs);
        var times = Panels(tally => Math.Max(LeastMilliseconds, 1000 * tally.MeanSeconds));
        var points = times.SelectMany(panel => panel.Lines).SelectMany(line => line.Points).ToList();
        var agents = PlotAxis.Linear("agents", points.Max(point => point.X));
        var milliseconds = PlotAxis.Logarithmic("milliseconds", points.Min(point => point.Y), points.Max(point => point.Y));

        var paths = PathsBeside(csv);
        SvgPlot.Write(paths[0], new LinePlot("Success rate", agents, PlotAxis.Linear("% solved", 100), success));
        SvgPlot.Write(paths[1], new LinePlot("Mean run time, failures included", agents, milliseconds, times));
        return paths;
    }

    // The first swept parameter gives the colour, and the others the dashes.
    private static Dictionary<Setting, PlotSeries> SeriesOf(List<Setting> settings)
    {
        static string First(Setting setting) => string.Concat(setting.Swept.Take(1).Select(setting.TextOf));
        static string Rest(Setting setting) => string.Join(' ', setting.Swept.Skip(1).Select(setting.TextOf));

        var (colours, dashes) = (settings.Select(First).Distinct().ToList(), settings.Select(Rest).Distinct().ToList());
        return settings.ToDictionary(setting => setting, setting => new PlotSeries(setting.Label, colours.IndexOf(First(setting)), dashes.IndexOf(Rest(setting))));
    }
}
