using System.Text.Json;
using System.Text.Json.Serialization;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;

namespace MaCbs.Formats.Json;

/// <summary>A <see cref="FleetState"/> as the state file has it.</summary>
internal sealed record StoredState(
    int Format,
    DateTimeOffset Written,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Frame,
    IReadOnlyList<StoredRobot> Robots)
{
    public FleetState ToState() => Robots.Any(robot => robot is null) ? throw new JsonException() : new FleetState(
        Written,
        Frame,
        [.. Robots.Select(robot => robot.ToMemo())],
        Robots.ToDictionary(robot => robot.Name, robot => robot.Correction));
}

internal sealed record StoredRobot(
    string Name,
    IReadOnlyList<Point> Space,
    string? Floor = null,
    IReadOnlyList<StoredStride>? Strides = null,
    Pose? OffRoute = null,
    Pose? Goal = null,
    string? GoalFloor = null,
    Pose? Arrival = null,
    string? Stage = null,
    Pose? Correction = null)
{
    public static StoredRobot Of(RobotMemo memo, Pose? correction) => new(
        memo.Robot,
        memo.Space,
        memo.Floor.NullIfEmpty(),
        memo.Strides is [] ? null : [.. memo.Strides.Select(StoredStride.Of)],
        IfFinite(memo.OffRoutePose),
        IfFinite(memo.Goal),
        memo.GoalFloor.NullIfEmpty(),
        IfFinite(memo.Arrival),
        memo.Stage == GoalStage.Underway ? null : memo.Stage.Name(),
        IfFinite(correction));

    public RobotMemo ToMemo()
    {
        if (Strides is not null && (Strides.Count != Space.Count || Strides.Any(stride => stride is null)))
            throw new JsonException();
        return new RobotMemo(Name, Space, Goal)
        {
            Strides = [.. Strides?.Select(stride => stride.ToStride()) ?? []],
            Floor = Floor ?? "",
            GoalFloor = GoalFloor,
            Arrival = Arrival,
            OffRoutePose = OffRoute,
            Stage = Stage is null ? GoalStage.Underway : Enum.Parse<GoalStage>(Stage, ignoreCase: true),
        };
    }

    private static Pose? IfFinite(Pose? pose) => pose is { IsFinite: true } ? pose : null;
}

/// <summary>A stride's heading, and what is not plain about it.</summary>
internal sealed record StoredStride(
    double Yaw,
    string? Gear = null,
    double? MaxSpeed = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] double Bend = 0,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] double Cut = 0)
{
    public static StoredStride Of(Stride stride)
    {
        var (gear, speed, bend) = stride.Manner;
        var gearName = gear == Manner.Plain.Gear ? null : gear.Name();
        return new StoredStride(stride.Heading, gearName, double.IsFinite(speed) ? speed : null, bend, stride.Cut);
    }

    public Stride ToStride()
    {
        var gear = Gear is null ? Manner.Plain.Gear : Enum.Parse<Gear>(Gear, ignoreCase: true);
        var speed = MaxSpeed ?? Manner.Plain.Speed;
        var isValid = speed > 0 && Enum.IsDefined(gear) && Math.Abs(Bend) < Math.PI
            && Cut is >= 0 and <= Segment.LongestMove;
        return isValid ? new Stride(Yaw, new Manner(gear, speed, Bend), Cut) : throw new JsonException();
    }
}
