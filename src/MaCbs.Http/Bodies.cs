using System.ComponentModel;
using MaCbs.Fleet.Execution;
using MaCbs.Formats.Jobs;

namespace MaCbs.Http;

// The bodies of requests. They are read key by key, for exact messages, and these records name the keys.
internal sealed record Batch([property: Description("From 1 to 1,000.")] IReadOnlyList<JobSpec<DateTimeOffset>> Jobs);

internal sealed record JobChange(
    int? Priority = null, [property: Description("Null drops it, so leave it out to keep it.")] DateTimeOffset? Due = null);

internal sealed record FleetChange(bool? Paused = null, bool? InService = null);

internal sealed record RobotChange(
    bool? Paused = null,
    bool? InService = null,
    [property: Description("False says that its load has been taken off.")] bool? Loaded = null);

internal sealed record NewRobot([property: Description("Its ROS namespace.")] string Name);

internal sealed record NewGoal(
    [property: Description("x, y and yaw. Give this or `place`.")] double[]? Pose = null,
    string? Place = null,
    [property: Description("That of the pose. By default the robot's own.")] string? Floor = null);

internal sealed record ZoneChange(bool Closed);

internal sealed record EquipmentReports(
    [property: Description("By name.")] IReadOnlyDictionary<string, LiftState>? Lifts = null,
    [property: Description("By name.")] IReadOnlyDictionary<string, DoorReport>? Doors = null);

internal sealed record DoorReport(DoorState State);
