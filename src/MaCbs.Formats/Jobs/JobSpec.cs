using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Serialization;
using MaCbs.Fleet.Jobs;

namespace MaCbs.Formats.Jobs;

/// <summary>A job in JSON, as <see cref="JobReader"/> reads it.</summary>
/// <typeparam name="TTime">Seconds in a file, and a date and a time over HTTP.</typeparam>
internal sealed record JobSpec<TTime>(
    [property: Description("From 1 to 100.")] IReadOnlyList<StopView> Stops,
    [property: Description("Makes it safe to send the job again. Without one, the planner makes one up.")]
    string? Id = null,
    [property: Description("The only robot that may do it.")] string? Robot = null,
    [property: Description("The only type of robot that may do it.")] string? Type = null,
    [property: Description("A higher one goes first.")] int Priority = 0,
    [property: Description("It gets no robot before this.")] TTime? NotBefore = null,
    [property: Description("When it should be done.")] TTime? Due = null,
    [property: Description("The ids of jobs that must be done first.")] IReadOnlyList<string>? After = null,
    [property: Description("Any object, which is kept unread.")] JsonElement? Metadata = null)
    where TTime : struct;

internal sealed record StopView(
    [property: Description("A place or a group of the site file. Give this or `pose`.")]
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    string? Place = null,
    [property: Description("x and y, and a yaw if the heading counts.")]
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    double[]? Pose = null,
    [property: Description("That of the pose, on a site that has several.")]
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    string? Floor = null,
    [property: Description("The least seconds for which the robot stands there.")] double Dwell = 0,
    [property: Description("Whether the robot waits there until the job is confirmed.")] bool Confirm = false,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IReadOnlyList<ActionView>? Actions = null)
{
    public static StopView Of(JobStop stop) => new(
        stop.Place,
        stop.Place is not null ? null : stop.HasYaw ? [stop.Pose.X, stop.Pose.Y, stop.Pose.Yaw] : [stop.Pose.X, stop.Pose.Y],
        stop.Floor.NullIfEmpty(),
        stop.Dwell,
        stop.NeedsConfirmation,
        stop.Actions is [] ? null : [.. stop.Actions.Select(action => new ActionView(action.Type, JsonElement.Parse(action.Parameters)))]);
}

internal sealed record ActionView(
    [property: Description("In the vehicle's own words, such as pick.")] string Type,
    [property: Description("Any object, which is passed on unread.")] JsonElement? Parameters = null);
