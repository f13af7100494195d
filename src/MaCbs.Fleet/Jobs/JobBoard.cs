namespace MaCbs.Fleet.Jobs;

/// <summary>The open jobs and the robots' switches. Users are told nothing of them that a restart would not know.</summary>
/// <remarks>
/// A request is stored before it takes effect. Progress is noted first and stored by <see cref="Flush"/>. Until then only the job
/// layer sees it, through <see cref="Open"/> and <see cref="FindOpen"/>, and the robots that it concerns must not act on it.
/// </remarks>
internal sealed class JobBoard
{
    public const int MostOpenJobs = 50_000;
    public const int LargestBatch = 1000;

    private readonly IJobStore store;
    private readonly Func<double> clock;
    private readonly Dictionary<string, JobRecord> open;
    private readonly Dictionary<string, RobotSwitches> switches;
    private readonly List<JobEvent> unstoredEvents = [];
    private readonly Dictionary<string, RobotSwitches> unstoredSwitches = [];
    private readonly HashSet<string> unstoredRobots = [];

    // For each job with progress that is not yet stored, the record that is.
    private readonly Dictionary<string, JobRecord> lastStored = [];
    private readonly TimeLedger ledger = new();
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
        Totals = new Tally(store.ReadTotals());
        foreach (var record in Open)
            ledger.Open(record);
        foreach (var record in Open.Where(record => record is { State: JobState.Running, Started: null }).ToList())
            Note(record.Requeued(), "queued again after a restart");
    }

    /// <summary>Tells of each change once it is stored.</summary>
    public event Action<JobEvent>? Changed;

    public double Time => clock();

    /// <summary>To read what has been stored. Only the board writes to it.</summary>
    public IJobStore Store => store;

    /// <inheritdoc cref="IJobStore.ReadTotals"/>
    public Tally Totals { get; }

    public IReadOnlyCollection<JobRecord> Open => open.Values;

    /// <summary>The open jobs as users are told of them.</summary>
    public IEnumerable<JobRecord> StoredOpen => open.Values.Where(record => !lastStored.ContainsKey(record.Id)).Concat(lastStored.Values);

    /// <summary>Why what has been noted cannot be stored, or null.</summary>
    public string? StoreFault { get; private set; }

    public JobRecord? FindOpen(string id) => open.GetValueOrDefault(id);

    /// <summary>A job as users are told of it.</summary>
    /// <exception cref="JobStoreException">The store cannot be read.</exception>
    public JobRecord? Find(string id) => FindStoredOpen(id) ?? store.Find(id);

    /// <inheritdoc cref="IJobStore.Search"/>
    public List<JobRecord> Search(JobFilter filter, int count) =>
        store.Search(filter, count).ConvertAll(record => FindStoredOpen(record.Id) ?? record);

    /// <summary>Where a job's time has gone until now.</summary>
    public JobTime SpentOn(JobRecord record) =>
        FindOpen(record.Id) is { } latest ? latest.Spent.Plus(ledger.SpentBy(record.Id, Time)) : record.Spent;

    /// <summary>The empty name stands for the whole fleet.</summary>
    public RobotSwitches SwitchesOf(string robot) => switches.GetValueOrDefault(robot) ?? new RobotSwitches(robot);

    public bool IsPaused(string robot) => switches.GetValueOrDefault(robot) is { IsPaused: true };

    public bool HasUnstoredProgress(string robot) => unstoredRobots.Contains(robot);

    /// <summary>Accepts a batch of one.</summary>
    public Answer Submit(Job job, Func<Job, string?> findFault, string? by = null)
    {
        var answer = Submit([job], findFault, by);
        return answer with { Record = answer.Records is [var only] ? only : answer.Record };
    }

    /// <summary>Accepts all of some jobs, or none.</summary>
    /// <param name="jobs">One that is sent again is known by its id, even if the site has changed since.</param>
    /// <param name="findFault">Says why a new job is not valid, or returns null.</param>
    /// <param name="by">Who sends them.</param>
    public Answer Submit(IReadOnlyList<Job> jobs, Func<Job, string?> findFault, string? by = null)
    {
        if (jobs.Count is 0 or > LargestBatch)
            return new Answer(Verdict.Invalid, $"a batch must have from 1 to {LargestBatch} jobs, but has {jobs.Count}");
        try
        {
            var known = jobs.Select(job => Find(job.Id)).ToList();
            if (jobs.Zip(known).FirstOrDefault(each => each.Second is not null && each.Second.Job != each.First).Second is { } other)
                return new Answer(Verdict.Conflict, $"another job already has the id '{other.Id}'", other);
            List<Job> fresh = [.. jobs.Where((_, index) => known[index] is null)];
            var answer = fresh is [] ? new Answer(Verdict.Repeated) : RefusalOf(fresh, findFault) ?? Accept(fresh, by);
            return answer.IsSuccess
                ? answer with { Records = [.. jobs.Zip(known, (job, record) => record ?? open[job.Id])] }
                : answer;
        }
        catch (JobStoreException fault)
        {
            return new Answer(Verdict.Unavailable, fault.Message);
        }
    }

    /// <summary>Makes a change that somebody asked for, but only if it can be stored.</summary>
    /// <param name="by">Who asked.</param>
    /// <param name="robotSwitches">Stored with it, in the same transaction.</param>
    public Answer Decide(JobRecord record, string text, string? by, RobotSwitches? robotSwitches = null)
    {
        var change = EventOf(record, text) with { By = by };
        var answer = Decide([change], robotSwitches);
        return answer.IsSuccess ? answer with { Record = change.Record } : answer;
    }

    /// <summary>Sets a robot's switches. If they cannot be stored, those that stop it hold all the same, and are stored when they can be.</summary>
    public Answer Set(RobotSwitches wanted)
    {
        var old = SwitchesOf(wanted.Robot);
        Flush();
        if (wanted == old && !unstoredSwitches.ContainsKey(wanted.Robot))
            return new Answer(Verdict.Repeated);
        var fault = StoreFault ?? Save([], [wanted]);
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
        var change = EventOf(record, text);
        unstoredEvents.Add(change);
        Apply(change.Record);
        ledger.Open(change.Record);
        if (robotSwitches is not null)
            Note(robotSwitches);
    }

    /// <summary>From now on an open job's time goes to this use.</summary>
    public void Book(JobRecord record, TimeUse use) => ledger.Book(record.Id, use, Time);

    /// <summary>Changes only why a job waits, which is no part of its history.</summary>
    public void Explain(JobRecord record, Obstacle? obstacle)
    {
        var reason = obstacle?.Words ?? "";
        if (record.Reason == reason && record.Obstacle == obstacle)
            return;
        var explained = record with { Reason = reason, Obstacle = obstacle };
        Apply(explained);
        if (record.Reason != reason && !lastStored.ContainsKey(record.Id))
            Changed?.Invoke(new JobEvent(Time, explained, ""));
    }

    /// <summary>Stores what has been noted. What cannot be stored is kept for the next time.</summary>
    public void Flush()
    {
        if (unstoredEvents.Count == 0 && unstoredSwitches.Count == 0)
            return;
        StoreFault = Save(unstoredEvents, [.. unstoredSwitches.Values]);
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

    private Answer? RefusalOf(List<Job> jobs, Func<Job, string?> findFault)
    {
        var mistake = jobs.Select(findFault).FirstOrDefault(fault => fault is not null);
        if (jobs.CountBy(job => job.Id).FirstOrDefault(id => id.Value > 1).Key is { } twice)
            mistake ??= $"two jobs have the id '{twice}'";
        mistake ??= Predecessors.FindFault(jobs, id => Find(id) is not null)?.Cause;
        if (mistake is not null)
            return new Answer(Verdict.Invalid, mistake);
        return open.Count + jobs.Count > MostOpenJobs
            ? new Answer(Verdict.Unavailable, $"there are {open.Count} open jobs, and the limit is {MostOpenJobs}")
            : null;
    }

    private Answer Accept(List<Job> jobs, string? by)
    {
        var time = Time;
        var records = jobs.Select((job, index) => new JobRecord(job, nextNumber + index, time));
        List<JobEvent> changes = [.. records.Select(record => new JobEvent(time, record, "accepted") { By = by })];
        nextNumber += jobs.Count;
        return Decide(changes, null);
    }

    private Answer Decide(List<JobEvent> changes, RobotSwitches? robotSwitches)
    {
        Flush();
        var fault = StoreFault ?? Save(changes, robotSwitches is null ? [] : [robotSwitches]);
        if (fault is not null)
            return new Answer(Verdict.Unavailable, fault);
        foreach (var change in changes)
        {
            Apply(change.Record);
            ledger.Open(change.Record);
        }
        if (robotSwitches is not null)
            switches[robotSwitches.Robot] = robotSwitches;
        foreach (var change in changes)
            Changed?.Invoke(change);
        return new Answer(Verdict.Accepted);
    }

    /// <summary>The step that makes an open job into this record, with the time that has gone since its last.</summary>
    private JobEvent EventOf(JobRecord record, string text)
    {
        var time = record.Finished ?? Time;
        var before = open[record.Id];
        var spent = ledger.SpentBy(record.Id, time);
        return new JobEvent(time, record with { Spent = before.Spent.Plus(spent), Changed = time }, text)
        {
            Worker = before.Robot,
            Spent = spent,
        };
    }

    private JobRecord? FindStoredOpen(string id) => lastStored.GetValueOrDefault(id) ?? FindOpen(id);

    private void Note(RobotSwitches robotSwitches)
    {
        switches[robotSwitches.Robot] = robotSwitches;
        unstoredSwitches[robotSwitches.Robot] = robotSwitches;
    }

    /// <summary>Returns why they could not be stored, or null.</summary>
    private string? Save(IReadOnlyList<JobEvent> events, IReadOnlyList<RobotSwitches> robotSwitches)
    {
        try
        {
            store.Save(events, robotSwitches);
            Totals.Add(events.SelectMany(change => Tally.EntriesOf(change.Line)));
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
