using System.Collections.Immutable;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

internal enum JobState
{
    Queued,
    Running,
    Done,
    Cancelled,
    Failed,
}

/// <summary>What an open job needs of a person.</summary>
internal enum Awaited
{
    Nothing,

    /// <summary>The word that the robot may leave its stop.</summary>
    Confirmation,

    /// <summary>The robot has the load and is held. The job goes on if it recovers.</summary>
    Recovery,

    /// <summary>Nothing happens until somebody says what should: its robot has the load, or a job before it failed.</summary>
    Decision,
}

/// <summary>What a person can say of a job.</summary>
internal enum JobCommand
{
    Cancel,

    /// <summary>The robot may leave its stop.</summary>
    Confirm,

    /// <summary>The same robot goes on with it, or it starts though a job before it failed.</summary>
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

    /// <summary>The job's own, until somebody changes it.</summary>
    public int Priority { get; init; } = Job.Priority;

    /// <inheritdoc cref="Priority"/>
    public double? Due { get; init; } = Job.Due;

    /// <summary>Those of the job's predecessors that it still waits for.</summary>
    public IReadOnlyList<string> Predecessors { get; init; } = Job.After;

    /// <summary>By the index of a stop that names a group, the place that has been chosen.</summary>
    public ImmutableDictionary<int, string> Chosen { get; init; } = ImmutableDictionary<int, string>.Empty;

    /// <summary>The seconds that went to each use, up to <see cref="Changed"/>.</summary>
    public JobTime Spent { get; init; } = JobTime.None;

    /// <summary>The time of the last step in its history.</summary>
    public double Changed { get; init; } = Submitted;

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

    /// <summary>What <see cref="Reason"/> tells of, where it is a wait. It is not stored, since the next round finds it again.</summary>
    public Obstacle? Obstacle { get => field?.Words == Reason ? field : null; init; }

    public bool IsOpen => State is JobState.Queued or JobState.Running;

    /// <summary>From when it could have had a robot, but for its predecessors.</summary>
    public double ReadyAt => Job.ReadyAt(Submitted);

    /// <summary>Null unless it has a due time, and is done or has failed.</summary>
    public bool? IsOnTime =>
        Due is { } due && State is JobState.Done or JobState.Failed ? State == JobState.Done && Finished <= due : null;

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
    public JobRecord Requeued(string reason = "") => new(Job, Number, Submitted)
    {
        Priority = Priority,
        Due = Due,
        Predecessors = Predecessors,
        Spent = Spent,
        Changed = Changed,
        Reason = reason,
    };

    /// <summary>What keeps it from being given to any robot at some time, or null.</summary>
    public TimeUse? GateAt(double time) => Started is not null ? null
        : Awaits == Awaited.Decision ? TimeUse.Person
        : Predecessors is not [] ? TimeUse.Predecessors
        : time < Job.NotBefore ? TimeUse.NotBefore
        : null;

    /// <summary>One of its stops, with the chosen place for a group as long as the site has that place.</summary>
    public JobStop StopOn(Site site, int index) =>
        Chosen.GetValueOrDefault(index) is { } chosen && site.FindPlace(chosen) is not null
            ? Job.Stops[index] with { Place = chosen }
            : Job.Stops[index];

    /// <summary>All of its stops, each as <see cref="StopOn"/> gives it.</summary>
    public IEnumerable<JobStop> StopsOn(Site site) =>
        Chosen.IsEmpty ? Job.Stops : Job.Stops.Select((_, index) => StopOn(site, index));

    private static List<string> Handlings(IEnumerable<JobStop> stops) =>
    [
        .. stops.SelectMany(stop => stop.Actions)
            .Select(action => action.Type.ToLowerInvariant())
            .Where(type => type is "pick" or "drop"),
    ];
}
