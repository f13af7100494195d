using System.Text.Json;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Sites;

namespace MaCbs.Formats.Jobs;

/// <summary>Judges a job, wherever it came from, by its limits and by the names that a site and its fleet have.</summary>
internal static class JobCheck
{
    public const double LongestDwell = 86_400;
    public const int HighestPriority = 1_000_000;
    public const string Priorities = "a whole number from -1000000 to 1000000";

    private const int LongestName = 200;
    private const int MostStops = 100;
    private const int MostActions = 20;
    private const int LongestParameters = 4096;
    private const int LongestMetadata = 8192;
    private const int DeepestJson = 20;
    private const int MostPredecessors = 100;

    /// <summary>Why the job is not valid, or null.</summary>
    public static string? FindFault(Job job, Site site, IEnumerable<string> robots)
    {
        if (!IsName(job.Id) || job.Id.Contains('/') || job.Id is "." or "..")
            return $"a job's id must be one line of at most {LongestName} characters with no slash, but is {Wording.Quote(job.Id)}";
        var fault = job.Stops.Count is 0 or > MostStops
            ? $"it must have from 1 to {MostStops} stops, but has {job.Stops.Count}"
            : job.Stops.Select(stop => FaultOf(stop, site))
                .Concat([FaultOfChoice(job, site, robots), FaultOfTimes(job), FaultOfExtras(job)])
                .FirstOrDefault(each => each is not null);
        return fault is null ? null : $"the job {Wording.Quote(job.Id)}: {fault}";
    }

    /// <summary>Why a job cannot have some time, or null.</summary>
    public static string? FaultOfTime(string key, double? seconds) =>
        seconds is null or (>= 0 and <= Moments.Latest) ? null : $"{key} must lie from 0 s, or 1970, to January 2038";

    private static string? FaultOfTimes(Job job) => FaultOfTime("not_before", job.NotBefore)
        ?? FaultOfTime("due", job.Due)
        ?? (job.Due < job.NotBefore ? "due must not lie before not_before" : null);

    private static string? FaultOfExtras(Job job)
    {
        if (job.After.Count > MostPredecessors || !job.After.All(IsName))
            return $"after may have {MostPredecessors} ids, each of one line of at most {LongestName} characters";
        if (job.Metadata?.Length > LongestMetadata)
            return $"metadata may have {LongestMetadata} characters as JSON, but has {job.Metadata.Length}";
        var objects = job.Stops.SelectMany(stop => stop.Actions).Select(action => action.Parameters).Append(job.Metadata);
        return objects.OfType<string>().Any(json => DepthOf(JsonElement.Parse(json)) > DeepestJson)
            ? $"metadata and an action's parameters may be nested {DeepestJson} deep"
            : null;
    }

    private static int DepthOf(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Object => 1 + json.EnumerateObject().Select(member => DepthOf(member.Value)).DefaultIfEmpty().Max(),
        JsonValueKind.Array => 1 + json.EnumerateArray().Select(DepthOf).DefaultIfEmpty().Max(),
        _ => 0,
    };

    private static bool IsName(string text) => text.Trim() != "" && text.Length <= LongestName && !text.Any(char.IsControl);

    private static string? FaultOf(JobStop stop, Site site)
    {
        if (stop.On(site) is null)
        {
            return stop.Place is { } place
                ? site.NoPlace(place)
                : $"a stop's pose: {FloorNames.Unknown(stop.Floor, FloorNames.Of(site))}";
        }
        if (!stop.Pose.IsFinite)
            return "a stop's pose is not finite";
        if (stop.Dwell is not (>= 0 and <= LongestDwell))
            return $"a dwell must be from 0 to {LongestDwell} s, but is {stop.Dwell}";
        return stop.Actions.Count > MostActions || stop.Actions.Any(action => !IsName(action.Type) || action.Parameters.Length > LongestParameters)
            ? $"a stop may have {MostActions} actions, each with a name and at most {LongestParameters} characters of parameters"
            : null;
    }

    private static string? FaultOfChoice(Job job, Site site, IEnumerable<string> robots)
    {
        if (job.Type is { } type && site.Types.All(each => each.Name != type))
            return $"the site has no type {Wording.Quote(type)}{Wording.Suggestion(type, site.Types.Select(each => each.Name))}";
        if (job.Robot is not { } robot)
            return null;
        if (robots.All(each => each.TrimStart('/') != robot.TrimStart('/')))
            return $"the fleet has no robot {Wording.Quote(robot)}{Wording.Suggestion(robot, robots)}";
        return job.Type is null || site.TypeOf(robot)?.Name == job.Type ? null : $"{robot} is not of the type {Wording.Quote(job.Type)}";
    }
}
