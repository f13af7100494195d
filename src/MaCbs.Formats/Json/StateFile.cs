using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;

namespace MaCbs.Formats.Json;

/// <summary>What a planner leaves for the next.</summary>
/// <param name="Frame">That of the goals and the spaces, or null where it is not known.</param>
/// <param name="Corrections">By robot, where AMCL last put its odometry's frame.</param>
internal sealed record FleetState(DateTimeOffset Written, string? Frame, IReadOnlyList<RobotMemo> Robots, IReadOnlyDictionary<string, Pose?> Corrections);

/// <summary>The planner's <c>state_file</c>. Every failure is an <see cref="InputException"/>.</summary>
internal static class StateFile
{
    private const int Format = 1;
    private const int MaxMegabytes = 64;

    public static void Write(string path, FleetState state) => Replace(path, json => Write(json, state));

    /// <summary>Replaces a file in one step, so that a crash or a power cut leaves the old one or the new one.</summary>
    public static void Replace(string path, Action<Utf8JsonWriter> write) => Change(path, "write", () =>
    {
        var draft = $"{path}.new";
        using var file = UserFile.Create(draft);
        using (var json = new Utf8JsonWriter(file))
            write(json);
        file.Flush(flushToDisk: true);
        File.Move(draft, path, overwrite: true);

        // On a journalling file system this puts the new name on the disk too.
        file.Flush(flushToDisk: true);
    });

    public static FleetState Read(string path)
    {
        try
        {
            using var document = JsonDocument.Parse(UserFile.Read(path, MaxMegabytes));
            var root = document.RootElement;
            if (root.GetProperty("format").GetInt32() is var format and not Format)
                throw InputException.In(path, $"it has format {format}, and this version reads format {Format}");
            var robots = root.GetProperty("robots").EnumerateArray().ToList();
            return new FleetState(
                root.GetProperty("written").GetDateTimeOffset(),
                root.GetProperty("frame").GetString(),
                robots.ConvertAll(ReadMemo),
                robots.ToDictionary(NameOf, robot => ReadPose(robot, "correction")));
        }
        catch (Exception fault) when (fault is JsonException or KeyNotFoundException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw InputException.In(path, "it is damaged, or is not a state file");
        }
    }

    public static void Delete(string path)
    {
        if (File.Exists(path))
            Change(path, "remove", () => File.Delete(path));
    }

    private static void Change(string path, string verb, Action change) => UserFile.Access(path, verb, () =>
    {
        change();
        return true;
    });

    private static void Write(Utf8JsonWriter json, FleetState state)
    {
        json.WriteStartObject();
        json.WriteNumber("format", Format);
        json.WriteString("written", state.Written);
        json.WriteString("frame", state.Frame);
        json.WriteObjects("robots", state.Robots, memo =>
        {
            json.WriteString("name", memo.Robot);
            if (memo.Floor != "")
                json.WriteString("floor", memo.Floor);
            json.WriteArray("space", memo.Space, point => json.WriteNumbers(point.X, point.Y));
            if (memo.Strides is not [])
                json.WriteObjects("strides", memo.Strides, stride => WriteStride(json, stride));
            WritePose(json, "off_route", memo.OffRoutePose);
            WritePose(json, "goal", memo.Goal);
            if (memo.GoalFloor is { Length: > 0 } goalFloor)
                json.WriteString("goal_floor", goalFloor);
            WritePose(json, "arrival", memo.Arrival);
            if (memo.Stage != GoalStage.Underway)
                json.WriteString("stage", memo.Stage.Name());
            WritePose(json, "correction", state.Corrections.GetValueOrDefault(memo.Robot));
        });
        json.WriteEndObject();
    }

    private static void WritePose(Utf8JsonWriter json, string name, Pose? pose)
    {
        if (pose is not { IsFinite: true } known)
            return;
        json.WritePropertyName(name);
        json.WriteNumbers(known.X, known.Y, known.Yaw);
    }

    private static string NameOf(JsonElement robot) => robot.GetProperty("name").GetString() ?? throw new FormatException();

    private static string? ReadName(JsonElement robot, string key) =>
        robot.TryGetProperty(key, out var name) ? name.GetString() : null;

    private static RobotMemo ReadMemo(JsonElement robot) => new(
        NameOf(robot),
        [.. robot.GetProperty("space").EnumerateArray().Select(point => ReadPose(point, 2).Position)],
        ReadPose(robot, "goal"))
    {
        Strides = robot.TryGetProperty("strides", out var strides) ? ReadStrides(strides, robot.GetProperty("space").GetArrayLength()) : [],
        Floor = ReadName(robot, "floor") ?? "",
        GoalFloor = ReadName(robot, "goal_floor"),
        Arrival = ReadPose(robot, "arrival"),
        OffRoutePose = ReadPose(robot, "off_route"),
        Stage = robot.TryGetProperty("stage", out var stage) ? Enum.Parse<GoalStage>(stage.GetString()!, ignoreCase: true) : GoalStage.Underway,
    };

    private static void WriteStride(Utf8JsonWriter json, Stride stride)
    {
        json.WriteNumber("yaw", stride.Heading);
        if (stride.Manner.Gear != Gear.Forward)
            json.WriteString("gear", stride.Manner.Gear.Name());
        if (double.IsFinite(stride.Manner.Speed))
            json.WriteNumber("max_speed", stride.Manner.Speed);
        if (stride.Manner.Bend != 0)
            json.WriteNumber("bend", stride.Manner.Bend);
        if (stride.Cut > 0)
            json.WriteNumber("cut", stride.Cut);
    }

    private static List<Stride> ReadStrides(JsonElement strides, int count)
    {
        return strides.GetArrayLength() == count ? [.. strides.EnumerateArray().Select(Read)] : throw new FormatException();

        static Stride Read(JsonElement stride)
        {
            var gear = stride.TryGetProperty("gear", out var name) ? Enum.Parse<Gear>(name.GetString()!, ignoreCase: true) : Gear.Forward;
            var speed = stride.TryGetProperty("max_speed", out var limit) ? limit.GetDouble() : double.PositiveInfinity;
            var yaw = stride.GetProperty("yaw").GetDouble();
            var bend = stride.TryGetProperty("bend", out var radians) ? radians.GetDouble() : 0;
            var cut = stride.TryGetProperty("cut", out var metres) ? metres.GetDouble() : 0;
            var isValid = speed > 0 && double.IsFinite(yaw) && Enum.IsDefined(gear) && Math.Abs(bend) < Math.PI && cut is >= 0 and <= Segment.LongestMove;
            return isValid ? new Stride(yaw, new Manner(gear, speed, bend), cut) : throw new FormatException();
        }
    }

    private static Pose? ReadPose(JsonElement robot, string name) => robot.TryGetProperty(name, out var pose) ? ReadPose(pose, 3) : null;

    private static Pose ReadPose(JsonElement numbers, int count) => numbers.GetArrayLength() == count
        && new Pose(numbers[0].GetDouble(), numbers[1].GetDouble(), count == 3 ? numbers[2].GetDouble() : 0) is { IsFinite: true } pose
        ? pose
        : throw new FormatException();
}
