using System.Text.Json;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>Something that a vehicle does at a stop, such as <c>pick</c>.</summary>
/// <param name="Type">In the vehicle's own words.</param>
/// <param name="Parameters">A JSON object, which is passed on unread.</param>
internal sealed record StopAction(string Type, string Parameters = "{}");

/// <summary>One place on a job's way. It is one of the site's places or groups by name, or else a pose.</summary>
internal sealed record JobStop(string? Place, Pose Pose = default, bool HasYaw = false)
{
    /// <summary>That of the pose.</summary>
    public string Floor { get; init; } = "";

    /// <summary>The least seconds for which the robot stands there.</summary>
    public double Dwell { get; init; }

    /// <summary>Whether the robot stands there until somebody confirms that it may go on.</summary>
    public bool NeedsConfirmation { get; init; }

    /// <summary>The robot stands there until it reports that these are done.</summary>
    public IReadOnlyList<StopAction> Actions { get; init; } = [];

    /// <summary>Why <see cref="On"/> is null.</summary>
    public string MissingWords => Place is not null ? $"the site no longer has the place '{Place}'" : Site.NoFloor(Floor);

    /// <summary>The places among which the planner chooses. None unless it names a group.</summary>
    public IReadOnlyList<SitePlace> GroupOn(Site site) => Place is null ? [] : site.FindGroup(Place);

    /// <summary>Null if the site has no such place or floor. A group's first place stands for it.</summary>
    public SitePlace? On(Site site)
    {
        if (Place is not null)
            return GroupOn(site) is [var first, ..] ? first : site.FindPlace(Place);
        return site.FindFloor(Floor) is { } floor ? new SitePlace("", Pose, HasYaw, PlaceKind.Station) { Floor = floor } : null;
    }

    public bool Equals(JobStop? other) => other is not null && Actions.SequenceEqual(other.Actions)
        && Floor == other.Floor
        && (Place, Pose, HasYaw, Dwell, NeedsConfirmation) == (other.Place, other.Pose, other.HasYaw, other.Dwell, other.NeedsConfirmation);

    public override int GetHashCode() => HashCode.Combine(Place, Pose, Dwell);
}

/// <summary>Stops that one robot makes in order.</summary>
internal sealed record Job(string Id, IReadOnlyList<JobStop> Stops)
{
    /// <summary>The only robot that may do it, or null.</summary>
    public string? Robot { get; init; }

    /// <summary>The only type of robot that may do it, or null.</summary>
    public string? Type { get; init; }

    /// <summary>A higher one goes first.</summary>
    public int Priority { get; init; }

    /// <summary>When it may first be given to a robot, on the board's clock.</summary>
    public double? NotBefore { get; init; }

    /// <summary>When it should be done, on the board's clock.</summary>
    public double? Due { get; init; }

    /// <summary>The ids of the jobs that must be done before it starts.</summary>
    public IReadOnlyList<string> After { get; init; } = [];

    /// <summary>A JSON object, which is kept unread.</summary>
    public string? Metadata { get; init; }

    public bool IsOpenTo(string robot, RobotType type) =>
        (Robot is null || Robot.AsSpan().TrimStart('/').SequenceEqual(robot.AsSpan().TrimStart('/'))) && (Type is null || Type == type.Name);

    /// <summary>From when it may have a robot, if it comes at some time.</summary>
    public double ReadyAt(double arrival) => Math.Max(arrival, NotBefore ?? arrival);

    public bool Equals(Job? other) => other is not null
        && (Id, Robot, Type, Priority) == (other.Id, other.Robot, other.Type, other.Priority)
        && (NotBefore, Due) == (other.NotBefore, other.Due)
        && HasMetadata(other.Metadata)
        && After.SequenceEqual(other.After)
        && Stops.SequenceEqual(other.Stops);

    public override int GetHashCode() => Id.GetHashCode(StringComparison.Ordinal);

    // JsonElement.DeepEquals throws on a number with a huge exponent.
    private static string Sorted(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Object => $"{{{string.Join(',', json.EnumerateObject().Select(Sorted).Order(StringComparer.Ordinal))}}}",
        JsonValueKind.Array => $"[{string.Join(',', json.EnumerateArray().Select(Sorted))}]",
        _ => json.GetRawText(),
    };

    private static string Sorted(JsonProperty member) => $"\"{JsonEncodedText.Encode(member.Name)}\":{Sorted(member.Value)}";

    // A sender's database or language may give an object's keys in another order each time.
    private bool HasMetadata(string? json) => Metadata == json
        || (Metadata is not null && json is not null && Sorted(JsonElement.Parse(Metadata)) == Sorted(JsonElement.Parse(json)));
}
