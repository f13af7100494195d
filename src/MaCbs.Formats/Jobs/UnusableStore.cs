using MaCbs.Fleet.Jobs;

namespace MaCbs.Formats.Jobs;

/// <summary>Stands in for a job store that could not be read. It refuses every job, so that the file stays as it is.</summary>
internal sealed class UnusableStore(string reason) : IJobStore
{
    public long NextNumber => 1;

    public long LastLine => 0;

    public bool HasGiven(long line) => line == 0;

    public IReadOnlyList<JobRecord> ReadOpen() => [];

    public IReadOnlyList<TallyEntry> ReadTotals() => [];

    public IReadOnlyList<RobotSwitches> ReadSwitches() => [];

    public JobRecord? Find(string id) => throw new JobStoreException(reason);

    public List<JobRecord> Search(JobFilter filter, int count) => throw new JobStoreException(reason);

    public List<(long Line, JobRecord Record)> EventsAfter(long line, int count) => throw new JobStoreException(reason);

    public List<HistoryLine> LinesBetween((double Time, long Id) after, double before, int count) =>
        throw new JobStoreException(reason);

    public List<HistoryLine> HistoryOf(JobRecord record) => throw new JobStoreException(reason);

    public void Save(IReadOnlyList<JobEvent> events, IReadOnlyList<RobotSwitches> switches) => throw new JobStoreException(reason);
}
