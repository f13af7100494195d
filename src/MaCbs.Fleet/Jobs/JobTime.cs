namespace MaCbs.Fleet.Jobs;

/// <summary>What an open job's time goes to.</summary>
internal enum TimeUse
{
    NotBefore,
    Predecessors,

    /// <summary>It waits for a robot.</summary>
    Queue,
    Driving,
    AtStops,

    /// <summary>It waits for a confirmation or a decision.</summary>
    Person,

    /// <summary>A door or a closed zone.</summary>
    ClosedDoor,
    Lift,
    OtherRobot,
    Paused,

    /// <summary>Its robot is silent, stalled or off its route.</summary>
    Held,
    Charging,

    /// <summary>From the last stored step of a running job until a new planner took it over.</summary>
    Restart,
}

/// <summary>The seconds that have gone to each use.</summary>
internal sealed record JobTime(IReadOnlyDictionary<TimeUse, double> Seconds)
{
    public static JobTime None { get; } = new(new Dictionary<TimeUse, double>());

    public double Total => Seconds.Values.Sum();

    /// <summary>All that a job's robot spent neither on its way nor at a stop.</summary>
    public double Lost => Total - this[TimeUse.Driving] - this[TimeUse.AtStops];

    public double this[TimeUse use] => Seconds.GetValueOrDefault(use);

    public JobTime Plus(TimeUse use, double seconds) =>
        seconds > 0 ? new(new Dictionary<TimeUse, double>(Seconds) { [use] = this[use] + seconds }) : this;

    public JobTime Plus(JobTime other) => other.Seconds.Aggregate(this, (sum, each) => sum.Plus(each.Key, each.Value));

    public bool Equals(JobTime? other) =>
        Seconds.Count == other?.Seconds.Count && Seconds.All(each => other[each.Key] == each.Value);

    public override int GetHashCode() => Seconds.Count;
}
