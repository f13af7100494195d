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

    private static readonly StoredFile<StoredState> Stored =
        new("a state file", Format, maxMegabytes: 64, StoredJson.Default.StoredState);

    public static void Write(string path, FleetState state)
    {
        var robots = state.Robots.Select(memo => StoredRobot.Of(memo, state.Corrections.GetValueOrDefault(memo.Robot)));
        Stored.Replace(path, new StoredState(Format, state.Written, state.Frame, [.. robots]));
    }

    public static FleetState Read(string path) => Stored.Read(path, state => state.ToState());

    public static void Delete(string path)
    {
        if (!File.Exists(path))
            return;
        UserFile.Access(path, "remove", () =>
        {
            File.Delete(path);
            return true;
        });
    }
}
