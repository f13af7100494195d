namespace MaCbs.Fleet.Jobs;

/// <summary>Adds lines of history up, by robot: the jobs that ended, and where their time went.</summary>
/// <remarks>The empty name stands for no robot, and null for all of them and none together.</remarks>
internal sealed class Tally
{
    private const string OnTimeKey = "ontime";
    private const string LateKey = "late";
    private const string WaitedKey = "waited";

    private readonly SortedDictionary<string, Dictionary<string, double>> byRobot = new(StringComparer.Ordinal);
    private readonly Dictionary<string, double> all = [];

    public Tally(IEnumerable<TallyEntry> entries) => Add(entries);

    public IEnumerable<string> Robots => byRobot.Keys.Where(robot => robot != "");

    public IEnumerable<TallyEntry> Entries =>
        byRobot.SelectMany(robot => robot.Value, (robot, each) => new TallyEntry(robot.Key, each.Key, each.Value));

    public static IEnumerable<TallyEntry> EntriesOf(HistoryLine line)
    {
        foreach (var (use, seconds) in line.Spent.Seconds)
            yield return new TallyEntry(line.Worker ?? "", KeyOf(use), seconds);
        var robot = line.Robot ?? "";
        if (line.State is (JobState.Done or JobState.Cancelled or JobState.Failed) and { } state)
            yield return new TallyEntry(robot, KeyOf(state), 1);
        if (line.IsOnTime is { } isOnTime)
            yield return new TallyEntry(robot, isOnTime ? OnTimeKey : LateKey, 1);
        if (line.Waited is { } waited)
            yield return new TallyEntry(robot, WaitedKey, waited);
    }

    public void Add(IEnumerable<TallyEntry> entries)
    {
        foreach (var (robot, key, amount) in entries)
        {
            byRobot.TryAdd(robot, []);
            byRobot[robot][key] = byRobot[robot].GetValueOrDefault(key) + amount;
            all[key] = all.GetValueOrDefault(key) + amount;
        }
    }

    public long Ended(JobState state, string? robot = null) => (long)Amount(KeyOf(state), robot);

    public long OnTime(string? robot = null) => (long)Amount(OnTimeKey, robot);

    /// <summary>The jobs with a due time that were done after it, or failed.</summary>
    public long Late(string? robot = null) => (long)Amount(LateKey, robot);

    /// <inheritdoc cref="HistoryLine.Waited"/>
    public double Waited(string? robot = null) => Amount(WaitedKey, robot);

    public JobTime Spent(string? robot = null) =>
        Enum.GetValues<TimeUse>().Aggregate(JobTime.None, (sum, use) => sum.Plus(use, Amount(KeyOf(use), robot)));

    // The job store holds these keys, so a member of the two enums that is renamed needs a migration.
    private static string KeyOf(Enum member) => member.ToString().ToLowerInvariant();

    private double Amount(string key, string? robot) =>
        (robot is null ? all : byRobot.GetValueOrDefault(robot))?.GetValueOrDefault(key) ?? 0;
}

internal readonly record struct TallyEntry(string Robot, string Key, double Amount);
