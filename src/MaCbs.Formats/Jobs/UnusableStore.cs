using MaCbs.Fleet.Jobs;

namespace MaCbs.Formats.Jobs;

/// <summary>Stands in for a job store that could not be read. It refuses every job, so that the file stays as it is.</summary>
internal sealed class UnusableStore(string reason) : IJobStore
{
    public long NextNumber => 1;

    public IReadOnlyList<JobRecord> ReadOpen() => [];

    public IReadOnlyList<RobotSwitches> ReadSwitches() => [];

    public JobRecord? Find(string id) => throw new JobStoreException(reason);

    public List<JobRecord> Page(JobState? state, long before, int count) => throw new JobStoreException(reason);

    public List<HistoryLine> HistoryOf(JobRecord record) => throw new JobStoreException(reason);

    public void Save(IReadOnlyList<JobEvent> events, IReadOnlyList<RobotSwitches> switches) => throw new JobStoreException(reason);
}
