namespace MaCbs.Fleet.Jobs;

internal enum Verdict
{
    Accepted,

    /// <summary>The same was asked before, and nothing has changed.</summary>
    Repeated,

    Invalid,
    Unknown,

    /// <summary>It does not fit how things stand.</summary>
    Conflict,

    /// <summary>It is good, but cannot be stored now.</summary>
    Unavailable,
}

/// <summary>The answer to a request about a job or a robot.</summary>
internal sealed record Answer(Verdict Verdict, string Reason = "", JobRecord? Record = null)
{
    public bool IsSuccess => Verdict is Verdict.Accepted or Verdict.Repeated;
}

/// <summary>The open jobs. A request is stored before it is answered, and progress before the robots act on it.</summary>
internal sealed class JobBoard
{
    public const int MostOpenJobs = 50_000;

    private readonly IJobStore store;
    private readonly Func<double> clock;
    private readonly Dictionary<string, JobRecord> open;
    private readonly List<JobEvent> unsaved = [];
    private long nextNumber;

    /// <param name="store">Its open jobs are taken over. One whose robot had not reached its first stop is queued again.</param>
    /// <param name="clock">Seconds that go on across a restart.</param>
    /// <exception cref="JobStoreException">The store cannot be read.</exception>
    public JobBoard(IJobStore store, Func<double> clock)
    {
        this.store = store;
        this.clock = clock;
        open = store.ReadOpen().ToDictionary(record => record.Id, record => record);
        nextNumber = store.NextNumber;
        foreach (var record in Open.Where(record => record is { State: JobState.Running, Started: null }).ToList())
            Note(record.Requeued(), "queued again after a restart");
    }

    public event Action<JobEvent>? Changed;

    public double Time => clock();

    public IReadOnlyCollection<JobRecord> Open => open.Values;

    /// <summary>Why progress is not being stored, or null.</summary>
    public string? StoreFault { get; private set; }

    public JobRecord? FindOpen(string id) => open.GetValueOrDefault(id);

    /// <exception cref="JobStoreException">The store cannot be read.</exception>
    public JobRecord? Find(string id) => FindOpen(id) ?? unsaved.FindLast(each => each.Record.Id == id)?.Record ?? store.Find(id);

    /// <inheritdoc cref="IJobStore.Page"/>
    public List<JobRecord> Page(JobState? state, long before, int count) => store.Page(state, before, count).ConvertAll(record => FindOpen(record.Id) ?? record);

    public List<HistoryLine> HistoryOf(JobRecord record) => store.HistoryOf(record);

    /// <param name="job">A job that is sent again is known by its id, even if the site has changed since.</param>
    /// <param name="findFault">Says why a new job is not valid, or returns null.</param>
    public Answer Submit(Job job, Func<Job, string?> findFault)
    {
        try
        {
            if (Find(job.Id) is { } known)
                return known.Job == job ? new(Verdict.Repeated, "", known) : new(Verdict.Conflict, "another job already has this id", known);
        }
        catch (JobStoreException fault)
        {
            return new Answer(Verdict.Unavailable, fault.Message);
        }
        if (findFault(job) is { } mistake)
            return new Answer(Verdict.Invalid, mistake);
        if (open.Count >= MostOpenJobs)
            return new Answer(Verdict.Unavailable, $"there are {MostOpenJobs} open jobs, which is the limit");
        nextNumber++;
        return Decide(new JobRecord(job, nextNumber - 1, Time), "accepted");
    }

    /// <summary>Makes a change that somebody asked for, but only if it can be stored.</summary>
    public Answer Decide(JobRecord record, string text)
    {
        var change = new JobEvent(Time, record, text);
        unsaved.Add(change);
        Flush();
        if (StoreFault is not null)
        {
            unsaved.RemoveAt(unsaved.Count - 1);
            return new Answer(Verdict.Unavailable, StoreFault);
        }
        Apply(change);
        return new Answer(Verdict.Accepted, "", record);
    }

    /// <summary>Notes progress, for the next <see cref="Flush"/>.</summary>
    public void Note(JobRecord record, string text)
    {
        var change = new JobEvent(Time, record, text);
        unsaved.Add(change);
        Apply(change);
    }

    /// <summary>Changes only why a job waits, which is no part of its history.</summary>
    public void Explain(JobRecord record, string reason)
    {
        if (record.Reason != reason)
            Apply(new JobEvent(Time, record with { Reason = reason }, ""));
    }

    /// <summary>Stores what has been noted. What cannot be stored is kept for the next time.</summary>
    public void Flush()
    {
        if (unsaved is [])
            return;
        try
        {
            store.Save(unsaved);
            unsaved.Clear();
            StoreFault = null;
        }
        catch (JobStoreException fault)
        {
            StoreFault = fault.Message;
        }
    }

    private void Apply(JobEvent change)
    {
        if (change.Record.IsOpen)
            open[change.Record.Id] = change.Record;
        else
            open.Remove(change.Record.Id);
        Changed?.Invoke(change);
    }
}
