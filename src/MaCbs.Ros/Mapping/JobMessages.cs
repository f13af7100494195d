using System.Collections.Immutable;
using System.Text;
using builtin_interfaces.msg;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Text;
using Interfaces = macbs_ros.msg;

namespace MaCbs.Ros.Mapping;

/// <summary>Jobs and their progress, to and from messages.</summary>
internal static class JobMessages
{
    /// <exception cref="InputException">An action's parameters are no JSON object.</exception>
    public static Job ToJob(this Interfaces.Job job, Site site) => new(
        Given(job.Id) ?? FleetRequests.NewJobId(), job.Stops.ConvertAll(stop => ToStop(stop, site)))
    {
        Robot = Given(job.Robot),
        Type = Given(job.Type),
        Priority = ToPriority(job.Priority),
        NotBefore = ToMoment(job.NotBefore),
        Due = ToMoment(job.Due),
        After = job.After.Select(id => id.Trim()).Distinct().ToArray(),
        Metadata = Given(job.Metadata) is { } metadata ? ToObject(metadata, "a job's metadata") : null,
    };

    /// <exception cref="InputException">It asks for no change, or its priority is out of range.</exception>
    public static Amendment ToAmendment(this macbs_ros.srv.ChangeJob_Request request) => request.SetPriority || request.SetDue
        ? new Amendment(request.SetPriority ? ToPriority(request.Priority) : null, request.SetDue, ToMoment(request.Due))
        : throw new InputException("set set_priority or set_due");

    public static Interfaces.Job ToMessage(this Job job) => new()
    {
        Id = job.Id,
        Stops = [.. job.Stops.Select(ToMessage)],
        Robot = job.Robot ?? "",
        Type = job.Type ?? "",
        Priority = job.Priority,
        NotBefore = StandardMessages.ToTime(job.NotBefore ?? 0),
        Due = StandardMessages.ToTime(job.Due ?? 0),
        After = [.. job.After],
        Metadata = job.Metadata ?? "",
    };

    public static Interfaces.StopAction ToMessage(this StopAction action) => new() { Type = action.Type, Parameters = action.Parameters };

    /// <exception cref="InputException">Its parameters are no JSON object.</exception>
    public static StopAction ToAction(this Interfaces.StopAction action) =>
        new(action.Type.Trim(), ToObject(Given(action.Parameters) ?? "{}", "an action's parameters"));

    public static Interfaces.JobStatus ToMessage(this JobRecord record) => new()
    {
        Id = record.Id,
        State = record.State.Name(),
        Robot = record.Robot ?? "",
        Awaits = record.Awaits == Awaited.Nothing ? "" : record.Awaits.Name(),
        Reason = record.Reason,
        StopsDone = (uint)record.StopsDone,
        Submitted = StandardMessages.ToTime(record.Submitted),
        Started = StandardMessages.ToTime(record.Started ?? 0),
        Finished = StandardMessages.ToTime(record.Finished ?? 0),
        Priority = record.Priority,
        Due = StandardMessages.ToTime(record.Due ?? 0),
        Metadata = record.Job.Metadata ?? "",
        Places = [.. record.Job.Stops.Select((stop, index) => record.Chosen.GetValueOrDefault(index) ?? stop.Place ?? "")],
    };

    /// <summary>A job that was refused counts as failed.</summary>
    /// <param name="status">What the planner says.</param>
    /// <param name="job">What it was given.</param>
    /// <param name="submitted">When, in seconds from <paramref name="epoch"/>.</param>
    /// <param name="epoch">The Unix time from which the record's times count.</param>
    public static JobRecord ToRecord(this Interfaces.JobStatus status, Job job, double submitted, double epoch)
    {
        var chosen = status.Places.Index().Where(each => each.Item != (job.Stops.ElementAtOrDefault(each.Index)?.Place ?? ""));
        return new JobRecord(job, 0, submitted)
        {
            State = Enum.TryParse<JobState>(status.State, ignoreCase: true, out var state) ? state : JobState.Failed,
            Robot = Given(status.Robot),
            Awaits = Enum.TryParse<Awaited>(status.Awaits, ignoreCase: true, out var awaits) ? awaits : Awaited.Nothing,
            Reason = status.Reason,
            StopsDone = (int)status.StopsDone,
            Chosen = chosen.ToImmutableDictionary(each => each.Index, each => each.Item),
            Started = Shifted(status.Started),
            Finished = Shifted(status.Finished),
        };

        double? Shifted(Time time) => time.ToSeconds() == 0 ? null : time.ToSeconds() - epoch;
    }

    private static string? Given(string text) => text.Trim() is { Length: > 0 } given ? given : null;

    private static double? ToMoment(Time time) => time.ToSeconds() == 0 ? null : Math.Round(time.ToSeconds(), 3);

    private static int ToPriority(int priority) => Math.Abs((long)priority) <= JobCheck.HighestPriority
        ? priority
        : throw new InputException($"a priority must be {JobCheck.Priorities}");

    private static string ToObject(string json, string what) =>
        JsonNodes.Parse(Encoding.UTF8.GetBytes(json), what).AsMapping("the text", "a JSON object").ToJson();

    private static JobStop ToStop(Interfaces.JobStop stop, Site site)
    {
        var pose = stop.Pose.ToPose();
        var name = stop.Place.Trim();
        var isPose = name == "" || (new JobStop(name).On(site) is null && site.FindFloor(name) is not null);
        var place = isPose
            ? new JobStop(null, stop.AnyHeading ? pose with { Yaw = 0 } : pose, !stop.AnyHeading) { Floor = name }
            : new JobStop(name);
        return place with { Dwell = stop.Dwell, NeedsConfirmation = stop.Confirm, Actions = stop.Actions.ConvertAll(ToAction) };
    }

    private static Interfaces.JobStop ToMessage(JobStop stop) => new()
    {
        Place = stop.Place ?? stop.Floor,
        Pose = stop.Pose.ToMessage(),
        AnyHeading = !stop.HasYaw,
        Dwell = stop.Dwell,
        Confirm = stop.NeedsConfirmation,
        Actions = [.. stop.Actions.Select(ToMessage)],
    };
}
