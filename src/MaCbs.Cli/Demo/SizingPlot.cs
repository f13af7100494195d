using MaCbs.Cli.Results;
using MaCbs.Formats;
using MaCbs.Views.Plots;

namespace MaCbs.Cli.Demo;

/// <summary>What fleets made of the same jobs, against their size. Each mix has its own colour.</summary>
internal static class SizingPlot
{
    // A demand of more than this many times the best throughput would flatten the lines, and is only stated.
    private const double MostDemand = 5;

    private static readonly PlotSeries Undone = new("left jobs undone", 0, 0) { Role = PlotRole.Warning };

    public static LinePlot Of(SizesResult result)
    {
        var sizes = result.Sizes;
        var robots = PlotAxis.Linear("robots", sizes.Max(size => size.Robots));
        var seconds = PlotAxis.Linear("seconds", sizes.Max(size => size.Wait95 > size.MeanWait ? size.Wait95 : size.MeanWait) ?? 0);
        List<PlotPanel> panels =
        [
            Throughput(result, robots),
            new("Mean wait of the jobs done", Lines(result, size => size.MeanWait)),
            new("95% of them waited less than", Lines(result, size => size.Wait95)),
        ];
        if (sizes.Any(size => size.ShareOnTime is not null))
        {
            var punctual = Lines(result, size => 100 * size.ShareOnTime);
            panels.Add(new PlotPanel("Jobs on time", punctual) { Y = PlotAxis.Linear("per cent", 100) });
        }
        if (sizes.Any(size => size.JobsDone < result.JobsTotal))
        {
            var undone = Lines(result, size => result.JobsTotal - size.JobsDone);
            panels.Add(new PlotPanel("Jobs not done", undone) { Y = PlotAxis.Linear("jobs", result.JobsTotal) });
        }
        var pace = result.DemandPerHour is { } demand ? $"{demand:0} an hour" : "all given at once";
        return new LinePlot($"Fleet size for {Wording.Count(result.JobsTotal, "job")}, {pace}", robots, seconds, panels);
    }

    private static PlotPanel Throughput(SizesResult result, PlotAxis robots)
    {
        var lines = Lines(result, size => size.JobsPerHour);
        var most = result.Sizes.Max(size => size.JobsPerHour);
        if (result.DemandPerHour is { } demand && (most == 0 || demand <= MostDemand * most))
        {
            var series = new PlotSeries("demand", 0, 1) { Role = PlotRole.Reference };
            lines.Add(new PlotLine(series, [(robots.Ticks[0], demand), (robots.Ticks[^1], demand)]));
            most = Math.Max(most, demand);
        }
        return new PlotPanel("Throughput", lines) { Y = PlotAxis.Linear("jobs an hour", most) };
    }

    /// <summary>A line for each mix, and rings round the fleets that left jobs undone. Null is not drawn.</summary>
    private static List<PlotLine> Lines(SizesResult result, Func<SizeResult, double?> measure)
    {
        var lines = result.Sizes.GroupBy(size => size.Mix)
            .Select((mix, colour) => new PlotLine(new PlotSeries(mix.Key ?? "the fleet", colour, 0), Points(mix)))
            .ToList();
        var undone = Points(result.Sizes.Where(size => size.JobsDone < result.JobsTotal));
        return undone is [] ? lines : [.. lines, new PlotLine(Undone, undone)];

        List<(double, double)> Points(IEnumerable<SizeResult> sizes) =>
            [.. sizes.Where(size => measure(size) is not null).Select(size => ((double)size.Robots, measure(size)!.Value))];
    }
}
