using System.CommandLine;
using MaCbs.Fleet.Buildings;
using MaCbs.Formats;
using MaCbs.Formats.Missions;
using MaCbs.Simulation;

namespace MaCbs.Cli.Demo;

/// <summary>The options that give a simulated fleet jobs, besides those in its mission.</summary>
internal static class JobOptions
{
    private const double MostRandomJobs = 1e6;
    private const int LongestDue = 365 * 86_400;

    public static Option<string> Table { get; } = new("--jobs") { HelpName = "J.csv", Description = "Jobs, one to a row, as a spreadsheet saves them." };

    public static Option<double?> PerHour { get; } = new("--random-jobs")
    {
        HelpName = "N",
        Description = "N jobs an hour between the site's stations, for --seconds.",
        CustomParser = OptionValues.Real,
    };

    public static Option<double?> DueWithin { get; } = new("--due-within")
    {
        HelpName = "S",
        Description = "Makes each job that has no due time due S seconds after it may start.",
        CustomParser = OptionValues.Real,
    };

    public static Option<string[]> Columns { get; } = new("--column")
    {
        HelpName = "OURS=HEADING",
        Description = "The heading that the file of --jobs has for a column, such as from=Source. May be repeated.",
    };

    public static bool AreGiven(Invocation call) => call.Get(Table) is not null || call.Get(PerHour) is not null;

    /// <summary>A mission with the options' jobs added.</summary>
    /// <param name="call">Has the options.</param>
    /// <param name="mission">Its robots are those that a job may name.</param>
    /// <param name="building">Knows which stations the robots can use.</param>
    public static Mission AddTo(Invocation call, Mission mission, Building building)
    {
        List<string> robots = [.. mission.Robots.Select(robot => robot.Name)];
        var listed = call.Get(Table) is { } path ? JobTable.Read(path, call.ReadSite(), robots, call.Warn, Headings(call)) : [];
        var events = mission.Events.Concat(listed).Concat(AtRandom(call, building));
        var all = mission with { Events = [.. WithDueTimes(call, events).OrderBy(each => each.Time)] };
        return all.Jobs.CountBy(arrival => arrival.Job.Id).FirstOrDefault(id => id.Value > 1).Key is { } twice
            ? throw new InputException($"two jobs have the id {Wording.Quote(twice)}")
            : all;
    }

    private static List<(string Column, string Heading)> Headings(Invocation call) =>
    [
        .. (call.Get(Columns) ?? []).Select(text => text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } ours, { Length: > 0 } theirs]
            ? (ours, theirs)
            : throw new InputException($"--column must be like from=Source, but is {Wording.Quote(text)}")),
    ];

    private static IEnumerable<MissionEvent> WithDueTimes(Invocation call, IEnumerable<MissionEvent> events)
    {
        if (call.Get(DueWithin) is not { } seconds)
            return events;
        if (seconds is not (> 0 and <= LongestDue))
            throw new InputException($"--due-within must be above 0 and at most {LongestDue} s");
        return events.Select(each => each is JobArrival { Job.Due: null } arrival ? WithDue(arrival) : each);

        JobArrival WithDue(JobArrival arrival) =>
            arrival with { Job = arrival.Job with { Due = arrival.Job.ReadyAt(arrival.Time) + seconds } };
    }

    private static IEnumerable<JobArrival> AtRandom(Invocation call, Building building)
    {
        if (call.Get(PerHour) is not { } perHour)
            return [];
        var seconds = SizingRun.ReadSeconds(call);
        return perHour > 0 && perHour * seconds / 3600 <= MostRandomJobs
            ? new RandomJobs(building, call.Get(FleetChoice.Seed) ?? 1).Arrivals(perHour, seconds)
            : throw new InputException($"--random-jobs must be above 0, and make at most {MostRandomJobs} jobs in --seconds");
    }
}
