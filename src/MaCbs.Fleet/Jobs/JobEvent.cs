namespace MaCbs.Fleet.Jobs;

/// <summary>One step in a job's history. With no text, only the reason why it waits has changed.</summary>
internal sealed record JobEvent(double Time, JobRecord Record, string Text)
{
    /// <summary>Who gave the command that made it, or null where the planner did.</summary>
    public string? By { get; init; }

    /// <summary>The robot that had the job since the step before, or null.</summary>
    public string? Worker { get; init; }

    /// <summary>Where the time since the step before went.</summary>
    public JobTime Spent { get; init; } = JobTime.None;

    public HistoryLine Line => new(Time, Record.Robot, Text)
    {
        By = By,
        Worker = Worker,
        Spent = Spent,
        State = Record.State,
        IsOnTime = Record.IsOnTime,
        Waited = Record.State == JobState.Done ? Record.Started - Record.ReadyAt : null,
    };
}

/// <summary>A <see cref="JobEvent"/> without its job.</summary>
internal sealed record HistoryLine(double Time, string? Robot, string Text)
{
    /// <summary>Grows with each line that is stored, and is never used again.</summary>
    public long Id { get; init; }

    public string? By { get; init; }

    public string? Worker { get; init; }

    public JobTime Spent { get; init; } = JobTime.None;

    /// <summary>The job's after this step. A store of format 1 has it only for each job's last line.</summary>
    public JobState? State { get; init; }

    /// <inheritdoc cref="JobRecord.IsOnTime"/>
    public bool? IsOnTime { get; init; }

    /// <summary>For a job that is done, the seconds until a robot stood at its first stop.</summary>
    public double? Waited { get; init; }
}
