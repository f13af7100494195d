using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Formats.Jobs;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Planner;
using Serilog;

namespace MaCbs.Ros.Jobs;

/// <summary>Opens and tidies the store of the node's jobs, and reports what goes wrong with them.</summary>
internal sealed class JobKeeper : IDisposable
{
    private const string Storing = "job store";
    private const string Sharing = "job assignment";
    private const string Attention = "jobs";
    private const int MostNamed = 5;

    private static readonly TimeSpan BetweenChecks = TimeSpan.FromSeconds(1);

    private readonly JobDatabase database;
    private readonly StatusPublisher status;
    private readonly TimeProvider time;
    private readonly string? unusable;
    private long checkedAt;

    /// <param name="stateFile">Null keeps jobs only in memory.</param>
    /// <param name="time">The machine's, since jobs outlast a simulator's clock.</param>
    /// <exception cref="InputException">The store is locked, on a full disk or not ours to open.</exception>
    public JobKeeper(Coordinator coordinator, string? stateFile, StatusPublisher status, TimeProvider time, ILogger log)
    {
        this.status = status;
        this.time = time;
        database = new JobDatabase(stateFile is null ? null : JobDatabase.PathBeside(stateFile), time);
        try
        {
            Runner = new JobRunner(coordinator, database, () => time.Seconds());
        }
        catch (JobStoreException fault) when (fault.IsOutOfReach)
        {
            Dispose();
            throw new InputException($"{fault.Message}. Keep the file, mend that, and start the node again");
        }
        catch (JobStoreException fault)
        {
            // SQLite would apply a -wal file that is left behind to the restored store.
            unusable = StateKeeper.Damage(fault.Message, "the jobs, or who is paused")
                + ". In either case first move away the -wal file beside it, if there is one";
            status.Report(Storing, unusable);
            Runner = new JobRunner(coordinator, new UnusableStore(unusable), () => time.Seconds());
        }
        if (Runner.Board.Open.Count > 0)
            log.Information("resumed {Jobs:l}", Wording.Count(Runner.Board.Open.Count, "open job"));
        Runner.Board.Changed += change =>
        {
            var level = change.Record.Awaits is Awaited.Recovery or Awaited.Decision ? Serilog.Events.LogEventLevel.Warning
                : change.Record.IsOpen ? Serilog.Events.LogEventLevel.Debug
                : Serilog.Events.LogEventLevel.Information;
            log.Write(level, "the job {Job:l}: {Text:l}", Wording.Quote(change.Record.Id), Wording.Printable(change.Text == "" ? change.Record.Reason : change.Text));
        };
    }

    public JobRunner Runner { get; }

    public bool IsDamaged => unusable is not null;

    /// <param name="historyDays">For how long jobs are kept after their end.</param>
    public void Update(double historyDays)
    {
        if (time.GetElapsedTime(checkedAt) >= BetweenChecks)
            Check(historyDays);
    }

    /// <param name="fault">Null if the work has been shared out.</param>
    public void NoteAllocation(Exception? fault)
    {
        if (fault is null)
            status.Clear(Sharing);
        else
            status.Report(Sharing, $"sharing out the jobs failed, and will be tried again: {fault.Message}", fault);
    }

    public void Dispose() => database.Dispose();

    private void Check(double historyDays)
    {
        checkedAt = time.GetTimestamp();
        var fault = unusable ?? Runner.Board.StoreFault ?? Forget(historyDays);
        if (fault is null)
            status.Clear(Storing);
        else
            status.Report(Storing, unusable ?? $"jobs are refused, and those under way wait at their next stops: {fault}");

        var stuck = Runner.Board.Open.Where(record => record.Awaits is Awaited.Recovery or Awaited.Decision).Select(record => Wording.Quote(record.Id)).ToList();
        if (stuck is [])
            status.Clear(Attention);
        else
            status.Warn(Attention, $"a person is needed for {Wording.Count(stuck.Count, "job")}: {string.Join(", ", stuck.Take(MostNamed))}");
    }

    private string? Forget(double historyDays)
    {
        try
        {
            database.Forget(TimeSpan.FromDays(historyDays));
            return null;
        }
        catch (JobStoreException fault)
        {
            return fault.Message;
        }
    }
}
