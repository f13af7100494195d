namespace MaCbs.Fleet.Jobs;

/// <summary>What a person has set for a robot. The empty name stands for the whole fleet.</summary>
internal sealed record RobotSwitches(string Robot, bool IsPaused = false, bool IsOutOfService = false);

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
    void Save(IReadOnlyList<JobEvent> events);

    void Save(RobotSwitches switches);
}

/// <summary>The store cannot be read or written. The message says why.</summary>
internal sealed class JobStoreException(string message) : Exception(message);
