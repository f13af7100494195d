namespace MaCbs.Fleet.Jobs;

internal enum JobState
{
    Queued,
    Running,
    Done,
    Cancelled,
    Failed,
}

/// <summary>What a running job needs of a person.</summary>
internal enum Awaited
{
    Nothing,

    /// <summary>The word that the robot may leave its stop.</summary>
    Confirmation,

    /// <summary>The robot has the load and is held. The job goes on if it recovers.</summary>
    Recovery,

    /// <summary>The robot has the load, and does nothing until it is told to.</summary>
    Decision,
}

/// <summary>What a person can say of a job.</summary>
internal enum JobCommand
{
    Cancel,

    /// <summary>The robot may leave its stop.</summary>
    Confirm,

    /// <summary>The same robot goes on with it.</summary>
    Resume,

    /// <summary>It starts again from its first stop, with any robot.</summary>
    Requeue,

    Fail,
}

/// <summary>A job, and how far it has come. Times are seconds on the board's clock.</summary>
/// <param name="Job">As it was given.</param>
/// <param name="Number">Grows with each job that is accepted.</param>
/// <param name="Submitted">When it was accepted.</param>
internal sealed record JobRecord(Job Job, long Number, double Submitted)
{
    public string Id => Job.Id;

    public JobState State { get; init; }

    public string? Robot { get; init; }

    /// <summary>When its first stop was reached. From then on the job is its robot's alone.</summary>
    public double? Started { get; init; }

    public double? Finished { get; init; }

    public int StopsDone { get; init; }

    public Awaited Awaits { get; init; }

    /// <summary>Whether a person has said that the robot may leave its present stop.</summary>
    public bool IsConfirmed { get; init; }

    /// <summary>Whether the robot has reported the actions of its present stop done.</summary>
    public bool HasDoneActions { get; init; }

    /// <summary>Why it does not get on, or why it ended.</summary>
    public string Reason { get; init; } = "";

    public bool IsOpen => State is JobState.Queued or JobState.Running;

    /// <summary>
    /// Whether its robot is known to carry a load: by its picks and drops, or with none, between its stops.
    /// </summary>
    public bool HasLoad
    {
        get
        {
            var acted = StopsDone + (HasDoneActions ? 1 : 0);
            var done = Handlings(Job.Stops.Take(acted));
            var ahead = Handlings(Job.Stops.Skip(acted));
            if (done is not [] || ahead is not [])
                return done.Contains("pick") && (done[^1] == "pick" || ahead is ["drop", ..]);
            var made = StopsDone + (HasDoneActions || IsConfirmed ? 1 : 0);
            return made > 0 && made < Job.Stops.Count;
        }
    }

    /// <summary>As if no robot had ever had it.</summary>
    public JobRecord Requeued(string reason = "") => new(Job, Number, Submitted) { Reason = reason };

    private static List<string> Handlings(IEnumerable<JobStop> stops) =>
    [
        .. stops.SelectMany(stop => stop.Actions)
            .Select(action => action.Type.ToLowerInvariant())
            .Where(type => type is "pick" or "drop"),
    ];
}

/// <summary>One step in a job's history.</summary>
internal sealed record JobEvent(double Time, JobRecord Record, string Text);
