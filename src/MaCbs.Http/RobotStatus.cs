using System.ComponentModel;
using System.Text.Json.Serialization;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;

namespace MaCbs.Http;

/// <summary>One robot, as the API tells of it.</summary>
internal record RobotStatus(
    string Name,
    string Type,
    RobotState State,
    string Reason,
    [property: Description("x, y and yaw.")] double[]? Pose,
    [property: Description("x, y and yaw.")] double[]? Goal,
    [property: Description("Its goal is from before a long downtime, and waits until paused is set to false.")]
    bool GoalSuspended,
    IReadOnlyList<string> WaitingFor,
    string? Job,
    [property: Description("What it has been sent for: job, charging or parking.")] string? Task,
    [property: Description("From 0 to 1.")] double? Charge,
    bool Paused,
    bool InService,
    [property: Description("It kept the load of a job that has ended, and gets no other until this is set to false.")]
    bool Loaded)
{
    [Description("Whether it has a goal that a user gave it, reached or not.")]
    public bool OwnGoal { get; init; }

    [Description("What its job needs of a person: confirmation, recovery or decision.")]
    public string? Awaits { get; init; }

    [Description("Only on a site with floors, and where it is known.")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Floor { get; init; }

    [Description("Only on a site with floors.")]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? GoalFloor { get; init; }

    public static RobotStatus Of(IFleetControls fleet, RobotReport report)
    {
        var member = fleet.Jobs.Member(report.Robot);
        var switches = member.Switches;
        var task = member.Duty switch
        {
            JobDuty => "job",
            RestDuty { Place.Kind: PlaceKind.Charger } => "charging",
            RestDuty => "parking",
            _ => null,
        };
        var goal = fleet.Coordinator.Robots[report.Robot].Goal;
        var awaits = fleet.Jobs.JobOf(report.Robot)?.Awaits ?? Awaited.Nothing;
        return new RobotStatus(
            report.Robot,
            fleet.Site.TypeOf(report.Robot)?.Name ?? "",
            report.State,
            report.Reason,
            NumbersOf(report.Pose),
            NumbersOf(report.Goal),
            goal is { IsSuspended: true },
            report.WaitingFor,
            (member.Duty as JobDuty)?.Job,
            task,
            member.Charge is { } charge ? Math.Round(charge, 3) : null,
            switches.IsPaused,
            !switches.IsOutOfService,
            switches.IsLoaded)
        {
            OwnGoal = goal is { Errand: null },
            Awaits = awaits == Awaited.Nothing ? null : awaits.Name(),
            Floor = report.Floor.NullIfEmpty(),
            GoalFloor = report.GoalFloor.NullIfEmpty(),
        };
    }

    private static double[]? NumbersOf(Pose? pose) =>
        pose is var (x, y, yaw) ? [Math.Round(x, 3), Math.Round(y, 3), Math.Round(yaw, 3)] : null;
}

internal sealed record RobotDetail : RobotStatus
{
    private RobotDetail(RobotStatus robot) : base(robot)
    {
    }

    [Description("In metres.")]
    public double DistanceRemaining { get; init; }

    public double? SecondsRemaining { get; init; }

    [Description("The x and y of each point.")]
    public IReadOnlyList<double[]> Route { get; init; } = [];

    public static RobotDetail Of(RobotStatus status, TrackedRobot robot, double now)
    {
        var forecast = GoalForecast.Of(robot, now);
        return new RobotDetail(status)
        {
            DistanceRemaining = Math.Round(forecast.Metres, 2),
            SecondsRemaining = forecast.Seconds is { } seconds && double.IsFinite(seconds) ? Math.Round(seconds, 1) : null,
            Route = [.. GoalForecast.WayOf(robot).Select(point => new[] { Math.Round(point.X, 3), Math.Round(point.Y, 3) })],
        };
    }
}
