namespace MaCbs.Fleet.Jobs;

/// <summary>What keeps a robot from work until a person says otherwise. The empty name stands for the whole fleet.</summary>
/// <param name="IsLoaded">It carries the load of a job that it no longer has.</param>
internal sealed record RobotSwitches(string Robot, bool IsPaused = false, bool IsOutOfService = false, bool IsLoaded = false);

/// <summary>Which jobs are looked for. Null lets any pass.</summary>
internal sealed record JobFilter
{
    public JobState? State { get; init; }

    /// <summary>Is found in any letter case of ASCII.</summary>
    public string? PartOfId { get; init; }

    /// <summary>The one that has the job, or had it at its end.</summary>
    public string? Robot { get; init; }

    public double? ChangedSince { get; init; }

    public bool? AwaitsPerson { get; init; }

    /// <summary>All of their numbers are below this.</summary>
    public long Before { get; init; } = long.MaxValue;
}

/// <summary>Keeps jobs across restarts. Every failure is a <see cref="JobStoreException"/>.</summary>
internal interface IJobStore
{
    /// <summary>Above that of every job that was ever stored.</summary>
    long NextNumber { get; }

    /// <summary>The id that the next line will follow.</summary>
    long LastLine { get; }

    /// <summary>Whether the lines up to some id are this store's. Those that were stored after its backup are not.</summary>
    bool HasGiven(long line);

    IReadOnlyList<JobRecord> ReadOpen();

    /// <summary>The sums over all lines that were ever stored, also those that are forgotten.</summary>
    IReadOnlyList<TallyEntry> ReadTotals();

    IReadOnlyList<RobotSwitches> ReadSwitches();

    JobRecord? Find(string id);

    /// <summary>Up to <paramref name="count"/> jobs, the newest first.</summary>
    List<JobRecord> Search(JobFilter filter, int count);

    List<HistoryLine> HistoryOf(JobRecord record);

    /// <summary>Up to <paramref name="count"/> of the lines after one, each with its job as it then stood.</summary>
    List<(long Line, JobRecord Record)> EventsAfter(long line, int count);

    /// <summary>Up to <paramref name="count"/> lines, in order of time and then of id.</summary>
    /// <param name="after">The time and the id that they follow.</param>
    /// <param name="before">A time that they are all before.</param>
    List<HistoryLine> LinesBetween((double Time, long Id) after, double before, int count);

    /// <summary>Returns once all of them would outlast a power cut. If it fails, none is stored.</summary>
    void Save(IReadOnlyList<JobEvent> events, IReadOnlyList<RobotSwitches> switches);
}

/// <summary>The store cannot be read or written. The message says why.</summary>
internal sealed class JobStoreException(string message) : Exception(message)
{
    /// <summary>Whether the file may be sound, and is kept from us by a lock, a full disk or its permissions.</summary>
    public bool IsOutOfReach { get; init; }
}
