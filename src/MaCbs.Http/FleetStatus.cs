using System.ComponentModel;
using System.Text.Json.Serialization;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;

namespace MaCbs.Http;

/// <summary>The fleet at one moment. It is taken on the fleet's thread, and any other may read it.</summary>
internal sealed record FleetStatus(
    [property: Description("Unix time, in seconds.")] double Time,
    [property: Description("Changes with /api/floor. 0 while the planner waits for a map.")] long Floor,
    [property: Description("What the planner complains of.")] string Reason,
    bool Paused,
    bool InService,
    JobCounts Jobs,
    IReadOnlyList<ZoneStatus> Zones,
    IReadOnlyList<RobotStatus> Robots)
{
    [Description("Only on a site with floors.")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Floors { get; init; }

    [Description("Only on a site with lifts or doors.")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, LiftStatus>? Lifts { get; init; }

    [Description("Only on a site with lifts or doors.")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, DoorStatus>? Doors { get; init; }

    public static FleetStatus Of(IFleetControls fleet, JobCounts jobs, long floor)
    {
        var coordinator = fleet.Coordinator;
        var switches = fleet.Jobs.Board.SwitchesOf("");
        List<string> floors = [.. fleet.Site.Floors.Select(each => each.Name).Where(name => name != "")];
        var hasEquipment = coordinator.Equipment is not { Lifts: [], Doors: [] };
        return new FleetStatus(
            Math.Round(fleet.Jobs.Board.Time, 3),
            floor,
            fleet.Reason,
            switches.IsPaused,
            !switches.IsOutOfService,
            jobs,
            [.. coordinator.ZoneReports.Select(ZoneStatus.Of)],
            [.. fleet.Reports.Select(report => RobotStatus.Of(fleet, report))])
        {
            Floors = floors is [] ? null : floors,
            Lifts = hasEquipment ? LiftStatus.Of(coordinator) : null,
            Doors = hasEquipment ? DoorStatus.Of(coordinator) : null,
        };
    }
}

internal sealed record ZoneStatus(string Name, bool Closed, IReadOnlyList<string> Waiting, IReadOnlyList<string> Inside)
{
    [Description("Only on a site with floors.")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Floor { get; init; }

    public static ZoneStatus Of(ZoneReport report) => new(report.Zone.Name, report.IsClosed, report.Waiting, report.Inside)
    {
        Floor = report.Zone.Floor.NullIfEmpty(),
    };
}
