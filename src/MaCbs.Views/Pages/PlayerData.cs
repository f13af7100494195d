using System.Text.Json.Serialization;
using MaCbs.Fleet;
using MaCbs.Formats;
using MaCbs.Views.Pictures;

namespace MaCbs.Views.Pages;

/// <summary>What fleet.js reads: one floor or several, and what happened there. Times are in seconds.</summary>
internal sealed record PlayerData : FloorData
{
    public PlayerData(FloorData drawn)
        : base(drawn)
    {
    }

    public IEnumerable<FloorData>? ByFloor { get; init; }

    /// <summary>What times are shown in.</summary>
    public string Unit { get; init; } = "s";

    /// <summary>The page plays until then, or until the last frame if that is later.</summary>
    public double Seconds { get; init; }

    /// <summary>That of the largest type.</summary>
    public double Radius { get; init; }

    public IEnumerable<RobotData> Robots { get; init; } = [];

    /// <summary>Each is a time, a zone, and whether that is then closed.</summary>
    public IEnumerable<object[]> Switches { get; init; } = [];

    public IEnumerable<LiftChange> LiftChanges { get; init; } = [];

    public IEnumerable<DoorChange> DoorChanges { get; init; } = [];

    public SpentData? Spent { get; init; }
}

/// <param name="Frames">Each is a time, x, y and yaw, and then the index of the floor unless that is the first.</param>
/// <param name="Stances">Each is a time, and what it means from then on that the robot stands.</param>
internal sealed record RobotData(
    string Name,
    Failure? Failure,
    string Colour,
    IEnumerable<double[]> Frames,
    IEnumerable<object[]> Stances,
    double Radius,
    IReadOnlyList<Point>? Outline);

internal sealed record LiftChange(
    double Time,
    string Name,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Floor,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Doors,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Fault)
{
    public static LiftChange Of(double time, LiftView lift) =>
        new(Math.Round(time, 2), lift.Name, lift.Floor, lift.Doors?.Name(), lift.Fault);
}

internal sealed record DoorChange(
    double Time,
    string Name,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? State,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Fault)
{
    public static DoorChange Of(double time, DoorView door) =>
        new(Math.Round(time, 2), door.Name, door.State?.Name(), door.Fault);
}

/// <summary>A <see cref="TimeSpent"/>, as heat.js reads it.</summary>
/// <param name="Waiting">Each is x, y and seconds, and then the index of the floor unless that is the first.</param>
internal sealed record SpentData(IEnumerable<CauseShare> Shares, double Square, IEnumerable<double[]> Waiting);

internal sealed record CauseShare(string Cause, double Share);
