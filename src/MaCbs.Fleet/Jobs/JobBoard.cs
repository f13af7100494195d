namespace MaCbs.Fleet.Jobs;

/// <summary>The open jobs and the robots' switches. Users are told nothing of them that a restart would not know.</summary>
/// <remarks>
/// A request is stored before it takes effect. Progress is noted first and stored by <see cref="Flush"/>. Until then only the job
/// layer sees it, through <see cref="Open"/> and <see cref="FindOpen"/>, and the robots that it concerns must not act on it.
/// </remarks>
internal sealed class JobBoard
{
    public const int MostOpenJobs = 50_000;

    private readonly IJobStore store;
    private readonly Func<double> clock;
    private readonly Dictionary<string, JobRecord> open;
    private readonly Dictionary<string, RobotSwitches> switches;
    private readonly List<JobEvent> unstoredEvents = [];
    private readonly Dictionary<string, RobotSwitches> unstoredSwitches = [];
    private readonly HashSet<string> unstoredRobots = [];

    // For each job with progress that is not yet stored, the record that is.
    private readonly Dictionary<string, JobRecord> lastStored = [];
    private long nextNumber;

    /// <param name="store">Its open jobs are taken over. One whose robot had not reached its first stop is queued again.</param>
    /// <param name="clock">Seconds that go on across a restart.</param>
    /// <exception cref="JobStoreException">The store cannot be read.</exception>
    public JobBoard(IJobStore store, Func<double> clock)
    {
        this.store = store;
        this.clock = clock;
        open = store.ReadOpen().ToDictionary(record => record.Id);
        switches = store.ReadSwitches().ToDictionary(each => each.Robot);
        nextNumber = store.NextNumber;
        foreach (var record in Open.Where(record => record is { State: JobState.Running, Started: null }).ToList())
            Note(record.Requeued(), "queued again after a restart");
    }

    /// <summary>Tells of each change once it is stored.</summary>
    public event Action<JobEvent>? Changed;

    public double Time => clock();

    public IReadOnlyCollection<JobRecord> Open => open.Values;

    /// <summary>The open jobs as users are told of them.</summary>
    public IEnumerable<JobRecord> StoredOpen => open.Values.Where(record => !lastStored.ContainsKey(record.Id)).Concat(lastStored.Values);

    /// <summary>Why what has been noted cannot be stored, or null.</summary>
    public string? StoreFault { get; private set; }

    public JobRecord? FindOpen(string id) => open.GetValueOrDefault(id);

    /// <summary>A job as users are told of it.</summary>
    /// <exception cref="JobStoreException">The store cannot be read.</exception>
    public JobRecord? Find(string id) => FindStoredOpen(id) ?? store.Find(id);

    /// <inheritdoc cref="IJobStore.Page"/>
    public List<JobRecord> Page(JobState? state, long before, int count) =>
        store.Page(state, before, count).ConvertAll(record => FindStoredOpen(record.Id) ?? record);

    public List<HistoryLine> HistoryOf(JobRecord record) => store.HistoryOf(record);

    /// <summary>The empty name stands for the whole fleet.</summary>
    public RobotSwitches SwitchesOf(string robot) => switches.GetValueOrDefault(robot) ?? new RobotSwitches(robot);

    public bool HasUnstoredProgress(string robot) => unstoredRobots.Contains(robot);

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
    /// <param name="robotSwitches">Stored with it, in the same transaction.</param>
    public Answer Decide(JobRecord record, string text, RobotSwitches? robotSwitches = null)
    {
        var change = new JobEvent(Time, record, text);
        Flush();
        var fault = StoreFault ?? Store([change], robotSwitches is null ? [] : [robotSwitches]);
        if (fault is not null)
            return new Answer(Verdict.Unavailable, fault);
        Apply(record);
        if (robotSwitches is not null)
            switches[robotSwitches.Robot] = robotSwitches;
        Changed?.Invoke(change);
        return new Answer(Verdict.Accepted, "", record);
    }

    /// <summary>Sets a robot's switches. If they cannot be stored, those that stop it hold all the same, and are stored when they can be.</summary>
    public Answer Set(RobotSwitches wanted)
    {
        var old = SwitchesOf(wanted.Robot);
        Flush();
        if (wanted == old && !unstoredSwitches.ContainsKey(wanted.Robot))
            return new Answer(Verdict.Repeated);
        var fault = StoreFault ?? Store([], [wanted]);
        if (fault is null)
        {
            switches[wanted.Robot] = wanted;
            return new Answer(Verdict.Accepted);
        }
        var cautious = old with { IsPaused = old.IsPaused || wanted.IsPaused, IsOutOfService = old.IsOutOfService || wanted.IsOutOfService };
        if (cautious != old)
            Note(cautious);
        return new Answer(Verdict.Unavailable, cautious == wanted ? $"this holds, but a restart would forget it: {fault}" : fault);
    }

    /// <summary>Notes progress, for the next <see cref="Flush"/>.</summary>
    /// <param name="robotSwitches">Stored with it, in the same transaction.</param>
    public void Note(JobRecord record, string text, RobotSwitches? robotSwitches = null)
    {
        var before = open[record.Id];
        lastStored.TryAdd(record.Id, before);
        unstoredRobots.UnionWith(new[] { before.Robot, record.Robot }.OfType<string>());
        unstoredEvents.Add(new JobEvent(Time, record, text));
        Apply(record);
        if (robotSwitches is not null)
            Note(robotSwitches);
    }

    /// <summary>Changes only why a job waits, which is no part of its history.</summary>
    public void Explain(JobRecord record, string reason)
    {
        if (record.Reason == reason)
            return;
        var explained = record with { Reason = reason };
        Apply(explained);
        if (!lastStored.ContainsKey(record.Id))
            Changed?.Invoke(new JobEvent(Time, explained, ""));
    }

    /// <summary>Stores what has been noted. What cannot be stored is kept for the next time.</summary>
    public void Flush()
    {
        if (unstoredEvents.Count == 0 && unstoredSwitches.Count == 0)
            return;
        StoreFault = Store(unstoredEvents, [.. unstoredSwitches.Values]);
        if (StoreFault is not null)
            return;
        List<JobEvent> stored = [.. unstoredEvents];
        foreach (var record in unstoredEvents.GroupBy(change => change.Record.Id).Select(changes => changes.Last().Record))
        {
            if (FindOpen(record.Id) is { } explained && explained.Reason != record.Reason)
                stored.Add(new JobEvent(Time, explained, ""));
        }
        unstoredEvents.Clear();
        unstoredSwitches.Clear();
        unstoredRobots.Clear();
        lastStored.Clear();
        foreach (var change in stored)
            Changed?.Invoke(change);
    }

    private JobRecord? FindStoredOpen(string id) => lastStored.GetValueOrDefault(id) ?? FindOpen(id);

    private void Note(RobotSwitches robotSwitches)
    {
        switches[robotSwitches.Robot] = robotSwitches;
        unstoredSwitches[robotSwitches.Robot] = robotSwitches;
    }

    /// <summary>Returns why they could not be stored, or null.</summary>
    private string? Store(IReadOnlyList<JobEvent> events, IReadOnlyList<RobotSwitches> robotSwitches)
    {
        try
        {
            store.Save(events, robotSwitches);
            return null;
        }
        catch (JobStoreException fault)
        {
            return fault.Message;
        }
    }

    private void Apply(JobRecord record)
    {
        if (record.IsOpen)
            open[record.Id] = record;
        else
            open.Remove(record.Id);
    }
}
