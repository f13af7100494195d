using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Formats.Text;

namespace MaCbs.Http;

/// <summary>One robot, as the API tells of it.</summary>
internal sealed record RobotEntry(RobotReport Report, string Type, Duty? Duty, double? Charge, RobotSwitches Switches)
{
    public bool IsGoalSuspended { get; init; }

    /// <summary>Whether the site's floors have names.</summary>
    public bool HasFloors { get; init; }

    public static RobotEntry Of(IFleetControls fleet, RobotReport report)
    {
        var member = fleet.Jobs.Member(report.Robot);
        var type = fleet.Site.TypeOf(report.Robot)?.Name ?? "";
        return new RobotEntry(report, type, member.Duty, member.Charge, member.Switches)
        {
            IsGoalSuspended = fleet.Coordinator.Robots[report.Robot].Goal is { IsSuspended: true },
            HasFloors = fleet.Site.Floors.Any(floor => floor.Name != ""),
        };
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteString("name", Report.Robot);
        json.WriteString("type", Type);
        json.WriteString("state", Report.State.Name());
        json.WriteString("reason", Report.Reason);
        WritePose(json, "pose", Report.Pose);
        WritePose(json, "goal", Report.Goal);
        if (HasFloors)
        {
            json.WriteString("floor", Report.Floor == "" ? null : Report.Floor);
            json.WriteString("goal_floor", Report.GoalFloor == "" ? null : Report.GoalFloor);
        }
        json.WriteBoolean("goal_suspended", IsGoalSuspended);
        json.WriteArray("waiting_for", Report.WaitingFor, json.WriteStringValue);
        json.WriteString("job", (Duty as JobDuty)?.Job);
        json.WriteString("task", Duty switch
        {
            JobDuty => "job",
            RestDuty { Place.Kind: PlaceKind.Charger } => "charging",
            RestDuty => "parking",
            _ => null,
        });
        json.WriteNumberOrNull("charge", Charge is { } charge ? Math.Round(charge, 3) : null);
        json.WriteBoolean("paused", Switches.IsPaused);
        json.WriteBoolean("in_service", !Switches.IsOutOfService);
        json.WriteBoolean("loaded", Switches.IsLoaded);
    }

    private static void WritePose(Utf8JsonWriter json, string name, Pose? pose)
    {
        json.WritePropertyName(name);
        if (pose is var (x, y, yaw))
            json.WriteNumbers(Math.Round(x, 3), Math.Round(y, 3), Math.Round(yaw, 3));
        else
            json.WriteNullValue();
    }
}

/// <summary>The fleet at one moment. It is taken on the fleet's thread, and put into words on any other.</summary>
internal sealed class FleetState
{
    private readonly Lazy<byte[]> json;

    public FleetState(IFleetControls fleet, JobTally tally, long floor)
    {
        Time = fleet.Jobs.Board.Time;
        Reason = fleet.Reason;
        IsPaused = fleet.Jobs.IsFleetPaused;
        Robots = [.. fleet.Reports.Select(report => RobotEntry.Of(fleet, report))];
        Zones = [.. fleet.Coordinator.ZoneReports];
        FloorNames = [.. fleet.Site.Floors.Select(each => each.Name).Where(name => name != "")];
        Equipment = new EquipmentState(fleet.Coordinator);
        Jobs = tally.Count();
        GoalsServed = fleet.Coordinator.GoalsServed;
        Floor = floor;
        json = new(() => JsonNodes.Object(Write));
    }

    public double Time { get; }

    public string Reason { get; }

    public bool IsPaused { get; }

    public IReadOnlyList<RobotEntry> Robots { get; }

    public IReadOnlyList<ZoneReport> Zones { get; }

    /// <summary>None on a site of one floor.</summary>
    public IReadOnlyList<string> FloorNames { get; }

    public EquipmentState Equipment { get; }

    public JobCounts Jobs { get; }

    public GoalsServed GoalsServed { get; }

    /// <summary>Changes with the map and the site. 0 while there is no map.</summary>
    public long Floor { get; }

    public byte[] Json => json.Value;

    private void Write(Utf8JsonWriter writer)
    {
        writer.WriteNumber("time", Math.Round(Time, 3));
        writer.WriteNumber("floor", Floor);
        if (FloorNames.Count > 0)
            writer.WriteArray("floors", FloorNames, writer.WriteStringValue);
        writer.WriteString("reason", Reason);
        writer.WriteBoolean("paused", IsPaused);
        writer.WriteStartObject("jobs");
        foreach (var (state, count) in Jobs.Counts)
            writer.WriteNumber(state.Name(), count);
        writer.WriteNumber("need_attention", Jobs.NeedAttention);
        writer.WriteNumber("per_hour", Math.Round(Jobs.PerHour));
        writer.WriteArray("done_by_minute", Jobs.DoneByMinute, writer.WriteNumberValue);
        writer.WriteEndObject();
        writer.WriteObjects("zones", Zones, zone =>
        {
            writer.WriteString("name", zone.Zone.Name);
            if (zone.Zone.Floor != "")
                writer.WriteString("floor", zone.Zone.Floor);
            writer.WriteBoolean("closed", zone.IsClosed);
            writer.WriteArray("waiting", zone.Waiting, writer.WriteStringValue);
            writer.WriteArray("inside", zone.Inside, writer.WriteStringValue);
        });
        if (!Equipment.IsEmpty)
            Equipment.Write(writer);
        writer.WriteObjects("robots", Robots, robot => robot.Write(writer));
    }
}
