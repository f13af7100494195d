using System.Text;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats.Text;
using Microsoft.Data.Sqlite;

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
    private const string Columns =
        "job, number, submitted, state, robot, started, finished, stops_done, awaits, reason, confirmed, actions_done";

    private const string Format1 = """
        CREATE TABLE jobs (
            number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, job TEXT NOT NULL, submitted REAL NOT NULL, state TEXT NOT NULL,
            robot TEXT, started REAL, finished REAL, stops_done INTEGER NOT NULL, awaits TEXT NOT NULL, reason TEXT NOT NULL);
        CREATE INDEX jobs_by_state ON jobs (state, number);
        CREATE INDEX jobs_by_end ON jobs (finished);
        CREATE TABLE history (job INTEGER NOT NULL, time REAL NOT NULL, robot TEXT, text TEXT NOT NULL);
        CREATE INDEX history_by_job ON history (job);
        CREATE TABLE robots (name TEXT PRIMARY KEY, paused INTEGER NOT NULL, out_of_service INTEGER NOT NULL)
        """;

    private const string Format2 = """
        ALTER TABLE jobs ADD confirmed INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE jobs ADD actions_done INTEGER NOT NULL DEFAULT 0;
        ALTER TABLE jobs ADD ended_at_uptime REAL;
        ALTER TABLE robots ADD loaded INTEGER NOT NULL DEFAULT 0;
        UPDATE jobs SET ended_at_uptime = 0 WHERE finished IS NOT NULL;
        UPDATE jobs SET confirmed = 1
            WHERE state = 'running' AND (SELECT text FROM history WHERE job = jobs.number ORDER BY rowid DESC LIMIT 1) = 'confirmed';
        DROP INDEX jobs_by_end;
        CREATE INDEX jobs_by_end ON jobs (ended_at_uptime)
        """;

    private readonly SqliteFile file = new(path, [Format1, Format2]);
    private readonly long started = time.GetTimestamp();
    private double? earlierUptime;

    public long NextNumber => 1 + file.Query("SELECT seq FROM sqlite_sequence WHERE name = 'jobs'", row => row.GetInt64(0)).FirstOrDefault();

    public static string PathBeside(string stateFile) => $"{Path.ChangeExtension(stateFile, null)}.jobs.sqlite";

    public IReadOnlyList<JobRecord> ReadOpen() => Select("state IN ('queued', 'running') ORDER BY number");

    public IReadOnlyList<RobotSwitches> ReadSwitches() => file.Query(
        "SELECT name, paused, out_of_service, loaded FROM robots",
        row => new RobotSwitches(row.GetString(0), row.GetBoolean(1), row.GetBoolean(2), row.GetBoolean(3)));

    public JobRecord? Find(string id) => Select("id = ?1", id).FirstOrDefault();

    public List<JobRecord> Page(JobState? state, long before, int count) => state is null
        ? Select("number < ?1 ORDER BY number DESC LIMIT ?2", before, count)
        : Select("number < ?1 AND state = ?3 ORDER BY number DESC LIMIT ?2", before, count, state.Value.Name());

    public List<HistoryLine> HistoryOf(JobRecord record) => file.Query(
        "SELECT time, robot, text FROM history WHERE job = ?1 ORDER BY rowid",
        row => new HistoryLine(row.GetDouble(0), row.IsDBNull(1) ? null : row.GetString(1), row.GetString(2)),
        record.Number);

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
            file.Change([($"DELETE FROM history WHERE job IN ({Old})", values), ($"DELETE FROM jobs WHERE number IN ({Old})", values)]);
    }

    public void Dispose() => file.Dispose();

    private static (string, object?[]) StatementFor(RobotSwitches switches) =>
        ("REPLACE INTO robots VALUES (?1, ?2, ?3, ?4)", [switches.Robot, switches.IsPaused, switches.IsOutOfService, switches.IsLoaded]);

    private static IEnumerable<(string, object?[])> StatementsFor(JobEvent change, double uptime)
    {
        var record = change.Record;
        var job = Encoding.UTF8.GetString(JsonNodes.Object(json => json.WriteJob(record.Job)));
        yield return (
            $"REPLACE INTO jobs ({Columns}, id, ended_at_uptime) VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14)",
            [
                job, record.Number, record.Submitted, record.State.Name(), record.Robot, record.Started, record.Finished,
                record.StopsDone, record.Awaits.Name(), record.Reason, record.IsConfirmed, record.HasDoneActions,
                record.Id, record.IsOpen ? null : uptime,
            ]);
        yield return ("INSERT INTO history VALUES (?1, ?2, ?3, ?4)", [record.Number, change.Time, record.Robot, change.Text]);
    }

    private static JobRecord ReadRecord(SqliteDataReader row)
    {
        var job = JobReader.Read(JsonNodes.Parse(Encoding.UTF8.GetBytes(row.GetString(0)), $"job {row.GetInt64(1)}"));
        return new JobRecord(job, row.GetInt64(1), row.GetDouble(2))
        {
            State = Enum.Parse<JobState>(row.GetString(3), ignoreCase: true),
            Robot = row.IsDBNull(4) ? null : row.GetString(4),
            Started = row.IsDBNull(5) ? null : row.GetDouble(5),
            Finished = row.IsDBNull(6) ? null : row.GetDouble(6),
            StopsDone = row.GetInt32(7),
            Awaits = Enum.Parse<Awaited>(row.GetString(8), ignoreCase: true),
            Reason = row.GetString(9),
            IsConfirmed = row.GetBoolean(10),
            HasDoneActions = row.GetBoolean(11),
        };
    }

    /// <summary>The seconds for which planners have run on this store, less those between a run's last ended job and its end.</summary>
    private double Uptime()
    {
        earlierUptime ??= file.Query("SELECT ifnull(max(ended_at_uptime), 0) FROM jobs", row => row.GetDouble(0)).FirstOrDefault();
        return earlierUptime.Value + time.GetElapsedTime(started).TotalSeconds;
    }

    private List<JobRecord> Select(string condition, params object?[] values) =>
        file.Query($"SELECT {Columns} FROM jobs WHERE {condition}", ReadRecord, values);
}
