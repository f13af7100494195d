using MaCbs.Fleet.Execution;

namespace MaCbs.Fleet.Jobs;

/// <summary>What the job layer knows of one robot.</summary>
internal sealed class FleetMember(string name, JobBoard board)
{
    public string Name => name;

    public RobotSwitches Switches => board.SwitchesOf(name);

    /// <summary>From 0 to 1, or null before it has reported one.</summary>
    public double? Charge { get; set; }

    public Duty? Duty { get; set; }

    /// <summary>What it does once its job has ended.</summary>
    public Duty? Next { get; set; }

    /// <summary>The goal that it was given for its duty.</summary>
    public Goal? Errand { get; set; }

    /// <summary>The last goal that a user gave it. Until its next duty, it is not sent to park.</summary>
    public Goal? OwnGoal { get; set; }

    public double? HeldSince { get; set; }

    /// <summary>Whether it has been noted as at the stop that <see cref="Errand"/> leads to.</summary>
    public bool HasArrived { get; set; }

    public bool IsConfirmed { get; set; }

    public bool HasDoneActions { get; set; }

    /// <summary>The places that the planner found no way to on this map, each with the reason.</summary>
    public IReadOnlyDictionary<Point, string> Barred { get; set; } = new Dictionary<Point, string>();

    /// <summary>Why it gets no work, or null.</summary>
    public string? Remark { get; set; }
}
