using MaCbs.Fleet.Jobs;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Jobs;

/// <summary>Reads a job as a mission, a request and the job store have it. <see cref="JobCheck"/> judges what it names.</summary>
internal static class JobReader
{
    /// <param name="node">The job's keys.</param>
    /// <param name="newId">Makes an id for a job that has none. Null if each must have one.</param>
    /// <param name="otherKeys">Those that the caller reads.</param>
    /// <exception cref="InputException">It is not a job.</exception>
    public static Job Read(YamlNode node, Func<string>? newId = null, params string[] otherKeys)
    {
        var keys = node.AsKeys("a job", ["id", "stops", "robot", "type", "priority", .. otherKeys]);
        var id = newId is not null && Given(keys, "id") is null ? newId() : keys.Required("id", "a job").AsText("a job's id", "text");
        var what = $"the job {Wording.Quote(id)}";
        var stops = keys.Required("stops", what).AsList($"{what}: stops", "a list, such as [{place: dock}]");
        return new Job(id, [.. stops.Select((stop, index) => ReadStop(stop, $"{what}: stop {index + 1}"))])
        {
            Robot = Given(keys, "robot")?.AsText($"{what}: robot", "a name"),
            Type = Given(keys, "type")?.AsText($"{what}: type", "a name"),
            Priority = (int?)Given(keys, "priority")?.AsNumber(
                $"{what}: priority", "a whole number from -1000000 to 1000000", number => double.IsInteger(number) && Math.Abs(number) <= 1e6) ?? 0,
        };
    }

    /// <summary>Programs write null for what they leave out.</summary>
    private static YamlNode? Given(YamlMapping keys, string key) => keys.Optional(key) is { IsNull: false } value ? value : null;

    private static JobStop ReadStop(YamlNode node, string what)
    {
        var keys = node.AsKeys(what, "place", "pose", "floor", "dwell", "confirm", "actions");
        var place = Given(keys, "place");
        var pose = Given(keys, "pose");
        if (place is null == pose is null)
            throw node.Place.Fault($"{what} needs either a 'place' or a 'pose'");
        var floor = Given(keys, "floor");
        if (place is not null && floor is not null)
            throw floor.Place.Fault($"{what} has a 'floor', which goes only with a 'pose': a place has its own");
        var actions = Given(keys, "actions")?.AsList($"{what}: actions", "a list, such as [pick]") ?? [];
        return new JobStop(place?.AsText($"{what}: place", "a name"), pose?.AsPose($"{what}: pose") ?? default, pose is YamlSequence { Items.Count: 3 })
        {
            Floor = floor?.AsText($"{what}: floor", "a name") ?? "",
            Dwell = Given(keys, "dwell")?.AsWithin($"{what}: dwell", 0, JobCheck.LongestDwell, "s") ?? 0,
            NeedsConfirmation = Given(keys, "confirm")?.AsFlag($"{what}: confirm") ?? false,
            Actions = [.. actions.Select(action => ReadAction(action, $"{what}: an action"))],
        };
    }

    private static StopAction ReadAction(YamlNode node, string what)
    {
        if (node is YamlScalar)
            return new StopAction(node.AsText(what, "a name, such as pick"));
        var keys = node.AsKeys(what, "type", "parameters");
        var parameters = Given(keys, "parameters")?.AsMapping($"{what}: parameters", "a set of keys");
        return new StopAction(keys.Required("type", what).AsText($"{what}: type", "a name"), parameters?.ToJson() ?? "{}");
    }
}
