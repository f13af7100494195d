using MaCbs.Cli.Results;
using MaCbs.Views.Plots;

namespace MaCbs.Cli.Demo;

/// <summary>What fleets made of the same jobs, against their size. Each mix has its own dashes.</summary>
internal static class SizingPlot
{
    public static LinePlot Of(List<SizeResult> results)
    {
        var robots = PlotAxis.Linear("robots", results.Max(result => result.Robots));
        var perHour = PlotAxis.Linear("jobs an hour", results.Max(result => result.JobsPerHour));
        List<PlotLine> waits =
            [.. Lines("mean wait", 1, result => result.MeanWait), .. Lines("95% wait less", 2, result => result.Wait95)];
        List<PlotPanel> panels =
        [
            new("Throughput", Lines("jobs an hour", 0, result => result.JobsPerHour)),
            new("Wait for a robot", waits) { Y = PlotAxis.Linear("seconds", results.Max(result => result.Wait95)) },
        ];
        if (results.Exists(result => result.ShareOnTime is not null))
        {
            var punctual = Lines("on time", 3, result => 100 * (result.ShareOnTime ?? 0));
            panels.Add(new PlotPanel("Jobs on time", punctual) { Y = PlotAxis.Linear("per cent", 100) });
        }
        return new LinePlot("Fleet size", robots, perHour, panels);

        List<PlotLine> Lines(string label, int colour, Func<SizeResult, double> measure) =>
        [
            .. results.GroupBy(result => result.Mix).Select((mix, dash) => new PlotLine(
                new PlotSeries(mix.Key is null ? label : $"{label}, {mix.Key}", colour, dash),
                [.. mix.Select(result => ((double)result.Robots, measure(result)))])),
        ];
    }
}
