using MaCbs.Fleet.Execution;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Ros.Transport;
using Serilog;

namespace MaCbs.Ros.Planner;

/// <summary>
/// Keeps on disk what a restarted planner must know: the space that each robot may be in, and its goal.
/// Orders go out through it, so that none is sent before the file covers it.
/// </summary>
/// <param name="path">Null keeps nothing.</param>
/// <param name="time">The machine's, since a simulator's clock may restart too.</param>
internal sealed class StateKeeper(string? path, Coordinator coordinator, Roster roster, StatusPublisher status, TimeProvider time, ILogger log)
{
    public static readonly TimeSpan OldestResumed = TimeSpan.FromMinutes(15);

    private const string Writing = "state file";
    private const string Resuming = "restart";

    private static readonly TimeSpan ShortestGap = TimeSpan.FromSeconds(0.1);

    // Space that has been left may stay in the file for a while, so a fleet at rest hardly wears the disk.
    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LossShown = TimeSpan.FromMinutes(1);

    private readonly long started = time.GetTimestamp();
    private IReadOnlyList<RobotMemo> saved = [];
    private long? savedAt;

    /// <summary>The file that a value of <c>state_file</c> stands for.</summary>
    public static string? PathOf(string setting, NodeNames node, Func<string, string?> variable)
    {
        var home = variable("HOME") ?? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        string Or(string name, string otherwise) => variable(name) is { Length: > 0 } value ? value : otherwise;
        return setting switch
        {
            "" => null,
            "auto" => Path.Join(Or("ROS_HOME", Path.Join(home, ".ros")), "macbs", $"domain{Or("ROS_DOMAIN_ID", "0")}{node.FullName.Replace('/', '.')}.json"),
            ['~', '/', .. var rest] => Path.Join(home, rest),
            _ => setting,
        };
    }

    /// <summary>Takes over from the planner that wrote the file, and reports whatever is lost.</summary>
    public void Resume()
    {
        if (path is null || !File.Exists(path))
            return;
        try
        {
            var state = StateFile.Read(path);
            var isOld = (time.GetUtcNow() - state.Written).Duration() > OldestResumed;
            List<string> lost = [];
            foreach (var memo in saved = state.Robots)
            {
                var fault = isOld ? $"{path} is over {OldestResumed.TotalMinutes} minutes old" : roster.Restore(memo, state.Frame, state.Corrections.GetValueOrDefault(memo.Robot));
                var goal = memo.Goal is { } pose ? $"goal ({pose.X:0.00}, {pose.Y:0.00})" : null;
                if (fault is null)
                    log.Information("{Robot:l}: resumed with {Goal:l}, from {Path:l}", memo.Robot, goal ?? "no goal", path);
                else if (goal is not null)
                    lost.Add($"{memo.Robot}: {goal} not resumed: {fault}");
            }
            if (lost.Count > 0)
                status.Warn(Resuming, string.Join("; ", lost));
        }
        catch (InputException fault)
        {
            status.Warn(Resuming, $"no goal is resumed, and robots that are not heard are not avoided: {fault.Message}");
            Try(() => StateFile.SetAside(path));
        }
    }

    /// <summary>Sends the orders that have changed, unless the file was written too lately to be written again.</summary>
    public void SendOrders()
    {
        var gap = savedAt is { } then ? time.GetElapsedTime(then) : LongestGap;
        if (gap < ShortestGap)
            return;
        var orders = coordinator.TakeChangedOrders();
        if (path is not null && coordinator.Memos is var memos && (orders.Count > 0 || gap >= LongestGap || !Gist(memos).SequenceEqual(Gist(saved))))
            Save(path, memos);
        orders.ForEach(roster.Send);
        if (time.GetElapsedTime(started) > LossShown)
            status.Clear(Resuming);
    }

    /// <summary>Ends a run. A fleet at rest leaves nothing to resume.</summary>
    public void Close()
    {
        if (path is null)
            return;
        var memos = coordinator.Memos;
        if (memos.All(memo => memo is { Space.Count: <= 1, Goal: null }))
            Try(() => StateFile.Delete(path));
        else
            Save(path, memos);
    }

    private static IEnumerable<(string, Fleet.Pose?, bool)> Gist(IReadOnlyList<RobotMemo> memos) =>
        memos.Select(memo => (memo.Robot, memo.Goal, memo.Space.Count > 0));

    private void Save(string file, IReadOnlyList<RobotMemo> memos)
    {
        if (memos.All(memo => memo is { Space.Count: 0, Goal: null }))
            Try(() => StateFile.Delete(file));
        else
            Try(() => StateFile.Write(file, new FleetState(time.GetUtcNow(), roster.FrameOfGoals, memos, roster.Corrections)));
        (saved, savedAt) = (memos, time.GetTimestamp());
    }

    private void Try(Action access)
    {
        try
        {
            access();
            status.Clear(Writing);
        }
        catch (InputException fault)
        {
            status.Report(Writing, $"a restart would not be safe: {fault.Message}");
        }
    }
}
