using MaCbs.Fleet.Jobs;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Jobs;

/// <summary>Reads a job as a mission, a request and the job store have it. <see cref="JobCheck"/> judges what it names.</summary>
internal static class JobReader
{
    private static readonly string[] Keys = [.. StoreJson.Default.JobSpecDouble.Properties.Select(member => member.Name)];
    private static readonly string[] StopKeys = [.. StoreJson.Default.StopView.Properties.Select(member => member.Name)];

    /// <summary>A job in a file, whose times are seconds.</summary>
    /// <param name="node">The job's keys.</param>
    /// <param name="otherKeys">Those that the caller reads.</param>
    /// <exception cref="InputException">It is not a job.</exception>
    public static Job Read(YamlNode node, params string[] otherKeys)
    {
        var keys = node.AsKeys("a job", [.. Keys, .. otherKeys]);
        var id = keys.Required("id", "a job").AsText("a job's id", "text");
        return Read(keys, id, (time, what) => time.AsNumber(what, "seconds from the start"));
    }

    /// <summary>A job in a request, whose times are ISO 8601, and which may lack an id.</summary>
    /// <exception cref="InputException">It is not a job.</exception>
    public static Job ReadRequest(YamlNode node)
    {
        // A mission's job may be sent as it stands, if it comes at once.
        var keys = node.AsKeys("a job", [.. Keys, "time"]);
        keys.Optional("time")?.AsNumber("time", "0 or left out; a job that must wait takes not_before", time => time == 0);
        return Read(keys, keys.Given("id")?.AsText("a job's id", "text") ?? FleetRequests.NewJobId(), Moments.AsMoment);
    }

    public static int AsPriority(this YamlNode node, string what) => (int)node.AsNumber(
        what, JobCheck.Priorities, number => double.IsInteger(number) && Math.Abs(number) <= JobCheck.HighestPriority);

    private static Job Read(YamlMapping keys, string id, Func<YamlNode, string, double> readTime)
    {
        var what = $"the job {Wording.Quote(id)}";
        var stops = keys.Required("stops", what).AsList($"{what}: stops", "a list, such as [{place: dock}]");
        var after = keys.Given("after")?.AsList($"{what}: after", "a list of ids, such as [order-1]") ?? [];
        return new Job(id, [.. stops.Select((stop, index) => ReadStop(stop, $"{what}: stop {index + 1}"))])
        {
            Robot = keys.Given("robot")?.AsText($"{what}: robot", "a name"),
            Type = keys.Given("type")?.AsText($"{what}: type", "a name"),
            Priority = keys.Given("priority")?.AsPriority($"{what}: priority") ?? 0,
            NotBefore = Time("not_before"),
            Due = Time("due"),
            After = after.Select(other => other.AsText($"{what}: each of after", "a job's id")).Distinct().ToArray(),
            Metadata = keys.Given("metadata")?.AsMapping($"{what}: metadata", "an object").ToJson(),
        };

        double? Time(string key) => keys.Given(key) is { } time ? readTime(time, $"{what}: {key}") : null;
    }

    private static JobStop ReadStop(YamlNode node, string what)
    {
        var keys = node.AsKeys(what, StopKeys);
        var place = keys.Given("place");
        var pose = keys.Given("pose");
        if (place is null == pose is null)
            throw node.Place.Fault($"{what} needs either a 'place' or a 'pose'");
        var floor = keys.Given("floor");
        if (place is not null && floor is not null)
            throw floor.Place.Fault($"{what} has a 'floor', which goes only with a 'pose': a place has its own");
        var actions = keys.Given("actions")?.AsList($"{what}: actions", "a list, such as [pick]") ?? [];
        return new JobStop(place?.AsText($"{what}: place", "a name"), pose?.AsPose($"{what}: pose") ?? default, pose is YamlSequence { Items.Count: 3 })
        {
            Floor = floor?.AsText($"{what}: floor", "a name") ?? "",
            Dwell = keys.Given("dwell")?.AsWithin($"{what}: dwell", 0, JobCheck.LongestDwell, "s") ?? 0,
            NeedsConfirmation = keys.Given("confirm")?.AsFlag($"{what}: confirm") ?? false,
            Actions = [.. actions.Select(action => ReadAction(action, $"{what}: an action"))],
        };
    }

    private static StopAction ReadAction(YamlNode node, string what)
    {
        if (node is YamlScalar)
            return new StopAction(node.AsText(what, "a name, such as pick"));
        var keys = node.AsKeys(what, "type", "parameters");
        var parameters = keys.Given("parameters")?.AsMapping($"{what}: parameters", "a set of keys");
        return new StopAction(keys.Required("type", what).AsText($"{what}: type", "a name"), parameters?.ToJson() ?? "{}");
    }
}
