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

    /// <summary>When its first stop was reached. From then on the robot has the load, and the job is its alone.</summary>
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

    /// <summary>As if no robot had ever had it.</summary>
    public JobRecord Requeued(string reason = "") => new(Job, Number, Submitted) { Reason = reason };
}

/// <summary>One step in a job's history.</summary>
internal sealed record JobEvent(double Time, JobRecord Record, string Text);
