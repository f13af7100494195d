using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Ros.Transport;
using Serilog;

namespace MaCbs.Ros.Planner;

/// <summary>
/// Keeps on disk what a restarted planner must know: the space that each robot may be in, and its goal.
/// </summary>
/// <param name="path">Null keeps nothing.</param>
/// <param name="time">The machine's, since a simulator's clock may restart too.</param>
internal sealed class StateKeeper(string? path, Roster roster, StatusPublisher status, TimeProvider time, ILogger log)
{
    /// <summary>The goals of an older file wait for an operator's word.</summary>
    public static readonly TimeSpan OldestResumed = TimeSpan.FromMinutes(15);

    private const string Subject = "state file";

    private static readonly TimeSpan ShortestGap = TimeSpan.FromSeconds(0.1);

    // Space that has been left may stay in the file for a while, so a fleet at rest hardly wears the disk.
    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(10);

    // The robots that a restart would know of only from the file, though they have never been seen.
    private readonly HashSet<string> enlisted = [];
    private IReadOnlyList<RobotMemo> stored = [];
    private long storedAt = time.GetTimestamp();
    private long? heldBackSince;
    private string? damage;
    private string? writeFault;

    /// <summary>Whether the file is damaged, or cannot be written.</summary>
    public bool IsDown => (damage ?? writeFault) is not null;

    /// <summary>The frame of what was resumed, or null.</summary>
    public string? ResumedFrame { get; private set; }

    /// <summary>False while the file would be written again too soon.</summary>
    public bool IsReady => heldBackSince is not { } then || time.GetElapsedTime(then) >= ShortestGap;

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

    /// <summary>What users are told of a stored file that cannot be read.</summary>
    /// <param name="cause">Names the file.</param>
    /// <param name="content">What it held.</param>
    public static string Damage(string cause, string content) =>
        $"{cause.TrimEnd('.')}. The robots stand, since the planner does not know {content}. Restore the file from a backup, or move it away "
        + "to go on without that; then restart the node";

    /// <summary>Takes over from the planner that wrote the file. A file that cannot be read is left as it is.</summary>
    public void Resume()
    {
        if (path is null || !File.Exists(path))
            return;
        try
        {
            var state = StateFile.Read(path);
            var isOld = (time.GetUtcNow() - state.Written).Duration() > OldestResumed;
            foreach (var memo in state.Robots)
                Restore(isOld && memo is { Goal: not null, Stage: GoalStage.Underway } ? memo with { Stage = GoalStage.Suspended } : memo, state);
            stored = state.Robots;
            enlisted.UnionWith(stored.Where(memo => memo is { Space.Count: 0, Goal: null }).Select(memo => memo.Robot));
            ResumedFrame = state.Frame;
        }
        catch (InputException fault)
        {
            damage = Damage(fault.Message, "the goals, or where the robots are that send no pose");
            status.Report(Subject, damage);
        }
    }

    /// <summary>Writes the file unless it covers the coordinator already. False if that failed.</summary>
    public bool TryCover(Coordinator coordinator)
    {
        if (path is null)
            return true;
        var memos = coordinator.Memos;
        var isFresh = !IsDown && time.GetElapsedTime(storedAt) < LongestGap;
        if (isFresh && memos.Select(Gist).SequenceEqual(stored.Select(Gist)))
            return true;
        heldBackSince = time.GetTimestamp();
        return Store(memos) is null;
    }

    /// <summary>Like <see cref="Store"/>, for a fleet that a robot has just been added to.</summary>
    public string? Enlist(string robot, IReadOnlyList<RobotMemo> memos)
    {
        enlisted.Add(robot);
        return Store(memos);
    }

    /// <summary>Returns why the robots could not be stored, or null.</summary>
    public string? Store(IReadOnlyList<RobotMemo> memos)
    {
        if (path is null || damage is not null)
            return damage;
        try
        {
            if (memos.All(memo => memo is { Space.Count: 0, Goal: null } && !enlisted.Contains(memo.Robot)))
                StateFile.Delete(path);
            else
                StateFile.Write(path, new FleetState(time.GetUtcNow(), roster.FrameOfGoals, memos, roster.Corrections));
            stored = memos;
            storedAt = time.GetTimestamp();
            writeFault = null;
            status.Clear(Subject);
        }
        catch (InputException fault)
        {
            writeFault = fault.Message;
            status.Report(Subject, $"the robots stand until their state can be stored: {fault.Message}");
        }
        return writeFault;
    }

    /// <summary>All of a memo that a restart must know, which leaves out how much of its space the robot has left.</summary>
    private static object Gist(RobotMemo memo) => (
        memo.Robot,
        memo.Space is [.., var end] ? end : (Point?)null,
        memo.Strides is [.., var last] ? last : (Stride?)null,
        memo.OffRoutePose,
        memo.Goal,
        memo.Stage,
        (memo.Floor, memo.GoalFloor, memo.Arrival));

    private void Restore(RobotMemo memo, FleetState state)
    {
        if (roster.Restore(memo, state.Frame, state.Corrections.GetValueOrDefault(memo.Robot)) is { } fault)
            throw InputException.In(path!, fault);
        var goal = memo.Goal is { } pose ? $"goal ({pose.X:0.00}, {pose.Y:0.00})" : "no goal";
        log.Information("{Robot:l}: resumed with {Goal:l}, from {Path:l}", memo.Robot, goal, path);
    }
}
