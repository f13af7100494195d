namespace MaCbs.Fleet.Jobs;

/// <summary>What keeps a robot from work until a person says otherwise. The empty name stands for the whole fleet.</summary>
/// <param name="IsLoaded">It carries the load of a job that it no longer has.</param>
internal sealed record RobotSwitches(string Robot, bool IsPaused = false, bool IsOutOfService = false, bool IsLoaded = false);

/// <summary>One line of a job's history.</summary>
internal sealed record HistoryLine(double Time, string? Robot, string Text);

/// <summary>Keeps jobs across restarts. Every failure is a <see cref="JobStoreException"/>.</summary>
internal interface IJobStore
{
    /// <summary>Above that of every job that was ever stored.</summary>
    long NextNumber { get; }

    IReadOnlyList<JobRecord> ReadOpen();

    IReadOnlyList<RobotSwitches> ReadSwitches();

    JobRecord? Find(string id);

    /// <summary>Some jobs, the newest first.</summary>
    /// <param name="state">Null for all.</param>
    /// <param name="before">A number that all of theirs are below.</param>
    /// <param name="count">The most that are wanted.</param>
    List<JobRecord> Page(JobState? state, long before, int count);

    List<HistoryLine> HistoryOf(JobRecord record);

    /// <summary>Returns once all of them would outlast a power cut. If it fails, none is stored.</summary>
    void Save(IReadOnlyList<JobEvent> events, IReadOnlyList<RobotSwitches> switches);
}

/// <summary>The store cannot be read or written. The message says why.</summary>
internal sealed class JobStoreException(string message) : Exception(message)
{
    /// <summary>Whether the file may be sound, and is kept from us by a lock, a full disk or its permissions.</summary>
    public bool IsOutOfReach { get; init; }
}
