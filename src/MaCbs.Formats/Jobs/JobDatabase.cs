using MaCbs.Fleet.Jobs;

namespace MaCbs.Formats.Jobs;

/// <summary>Jobs and their history in SQLite. One thread at a time may use it.</summary>
/// <remarks>
/// A job's age is counted in the time that planners have run on this store, and not by the calendar. So a clock that is wrong
/// cannot make it forget an id too soon.
/// </remarks>
/// <param name="path">Null keeps them in memory.</param>
/// <param name="time">Only its timestamps are read.</param>
internal sealed class JobDatabase(string? path, TimeProvider time) : IJobStore, IDisposable
{
    private const int MostForgottenAtOnce = 200;

    // A backup numbers its new lines from the next multiple of this, so that it gives no id that its original gave later.
    private const long Era = 10_000_000_000;

    private const string ProgressColumns = "job, started, stops_done, awaits, reason, priority, due, chosen";

    private static readonly string ReplaceJob = Insertion("REPLACE INTO jobs", $"{JobRows.JobColumns}, id, ended_at_uptime");
    private static readonly string InsertLine = Insertion("INSERT INTO lines", $"{JobRows.LineColumns}, {ProgressColumns}");

    private readonly SqliteFile file = new(path, JobSchema.Migrations);
    private readonly long started = time.GetTimestamp();
    private double? earlierUptime;

    public long NextNumber => 1 + LastIdOf("jobs");

    public long LastLine => LastIdOf("lines");

    public static string PathBeside(string stateFile) => $"{Path.ChangeExtension(stateFile, null)}.jobs.sqlite";

    /// <summary>Makes a backup of a store, of whichever format it has.</summary>
    public static void Copy(string path, string copy)
    {
        using var original = new SqliteFile(path, JobSchema.Migrations);
        original.CopyTo(copy, $"UPDATE sqlite_sequence SET seq = (seq / {Era} + 1) * {Era} WHERE name = 'lines'");
    }

    public bool HasGiven(long line)
    {
        var nextEra = ((line / Era) + 1) * Era;
        var last = LastLine;
        return line <= last && (last < nextEra || line % Era == 0
            || file.Query("SELECT 1 FROM lines WHERE line >= ?1 AND line < ?2 LIMIT 1", _ => true, line, nextEra) is not []);
    }

    public IReadOnlyList<JobRecord> ReadOpen() => Select("state IN ('queued', 'running') ORDER BY number");

    public IReadOnlyList<RobotSwitches> ReadSwitches() => file.Query(
        "SELECT name, paused, out_of_service, loaded FROM robots",
        row => new RobotSwitches(row.GetString(0), row.GetBoolean(1), row.GetBoolean(2), row.GetBoolean(3)));

    public JobRecord? Find(string id) => Select("id = ?1", id).FirstOrDefault();

    public IReadOnlyList<TallyEntry> ReadTotals() => file.Query(
        "SELECT robot, key, amount FROM totals", row => new TallyEntry(row.GetString(0), row.GetString(1), row.GetDouble(2)));

    public List<JobRecord> Search(JobFilter filter, int count)
    {
        var source = filter.State is null ? "jobs_for_search WHERE ?3 IS NULL" : "jobs_by_state WHERE state = ?3";
        var numbers = $"""
            SELECT number FROM jobs INDEXED BY {source} AND number < ?1
                AND (?4 IS NULL OR id LIKE '%' || ?4 || '%' ESCAPE '\')
                AND (?5 IS NULL OR robot IN (?5, '/' || ?5))
                AND (?6 IS NULL OR changed >= ?6)
                AND (?7 IS NULL OR (awaits != 'nothing') = ?7)
            ORDER BY number DESC LIMIT ?2
            """;
        var part = filter.PartOfId?.Replace(@"\", @"\\").Replace("%", @"\%").Replace("_", @"\_");
        return Select(
            $"number IN ({numbers}) ORDER BY number DESC",
            filter.Before, count, filter.State?.Name(), part, filter.Robot?.TrimStart('/'), filter.ChangedSince,
            filter.AwaitsPerson);
    }

    public List<HistoryLine> HistoryOf(JobRecord record) => SelectLines("job = ?1 ORDER BY line", record.Number);

    public List<(long Line, JobRecord Record)> EventsAfter(long line, int count) => file.Query(
        $"SELECT {JobRows.EventColumns} FROM lines CROSS JOIN jobs ON number = lines.job "
            + "WHERE line > ?1 AND lines.state IS NOT NULL ORDER BY line LIMIT ?2",
        row => (row.GetInt64(row.FieldCount - 1), JobRows.ReadRecord(row)),
        line,
        count);

    public List<HistoryLine> LinesBetween((double Time, long Id) after, double before, int count) => SelectLines(
        "time >= ?1 AND (time > ?1 OR line > ?2) AND time < ?3 ORDER BY time, line LIMIT ?4",
        after.Time, after.Id, before, count);

    public void Save(IReadOnlyList<JobEvent> events, IReadOnlyList<RobotSwitches> switches)
    {
        var uptime = Uptime();
        file.Change([.. events.SelectMany(change => StatementsFor(change, uptime)), .. switches.Select(StatementFor)]);
    }

    /// <summary>Removes some of the jobs that ended longer ago than this, with their history. So few that no robot waits for it.</summary>
    public void Forget(TimeSpan age)
    {
        const string Old = "SELECT number FROM jobs WHERE ended_at_uptime < ?1 ORDER BY ended_at_uptime, number LIMIT ?2";
        object?[] values = [Uptime() - age.TotalSeconds, MostForgottenAtOnce];
        if (file.Query(Old, row => row.GetInt64(0), values) is not [])
            file.Change([($"DELETE FROM lines WHERE job IN ({Old})", values), ($"DELETE FROM jobs WHERE number IN ({Old})", values)]);
    }

    public void Dispose() => file.Dispose();

    private static (string, object?[]) StatementFor(RobotSwitches switches) =>
        ("REPLACE INTO robots VALUES (?1, ?2, ?3, ?4)", [switches.Robot, switches.IsPaused, switches.IsOutOfService, switches.IsLoaded]);

    private static string Insertion(string start, string columns)
    {
        var places = columns.Split(',').Select((_, index) => $"?{index + 1}");
        return $"{start} ({columns}) VALUES ({string.Join(", ", places)})";
    }

    private static IEnumerable<(string, object?[])> StatementsFor(JobEvent change, double uptime)
    {
        const string AddToTotal =
            "INSERT INTO totals VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET amount = amount + excluded.amount";
        var record = change.Record;
        var line = change.Line;
        object?[] progress =
        [
            record.Number, record.Started, record.StopsDone, record.Awaits.Name(), record.Reason, record.Priority,
            record.Due, JobRows.TextOf(record.Chosen),
        ];
        yield return (ReplaceJob, [.. JobRows.ValuesOf(record), record.Id, record.IsOpen ? null : uptime]);
        yield return (InsertLine, [.. JobRows.ValuesOf(line), .. progress]);
        foreach (var (robot, key, amount) in Tally.EntriesOf(line))
            yield return (AddToTotal, [robot, key, amount]);
    }

    /// <summary>The seconds for which planners have run on this store, less those between a run's last ended job and its end.</summary>
    private double Uptime()
    {
        earlierUptime ??= file.Query("SELECT ifnull(max(ended_at_uptime), 0) FROM jobs", row => row.GetDouble(0)).FirstOrDefault();
        return earlierUptime.Value + time.GetElapsedTime(started).TotalSeconds;
    }

    private List<JobRecord> Select(string condition, params object?[] values) =>
        file.Query($"SELECT {JobRows.JobColumns} FROM jobs WHERE {condition}", JobRows.ReadRecord, values);

    private List<HistoryLine> SelectLines(string condition, params object?[] values) =>
        file.Query($"SELECT {JobRows.LineColumns}, line FROM lines WHERE {condition}", JobRows.ReadLine, values);

    private long LastIdOf(string table) =>
        file.Query("SELECT seq FROM sqlite_sequence WHERE name = ?1", row => row.GetInt64(0), table).FirstOrDefault();
}
