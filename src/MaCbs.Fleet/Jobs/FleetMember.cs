using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.Jobs;

/// <summary>What the job layer knows of one robot.</summary>
internal sealed class FleetMember(string name, JobBoard board)
{
    public string Name => name;

    /// <summary>As its <see cref="Switches"/> say. This is asked at every step, so it makes none.</summary>
    public bool IsPaused => board.IsPaused(name);

    /// <summary>Its own, but it is also out of service while the whole fleet is.</summary>
    public RobotSwitches Switches =>
        board.SwitchesOf("").IsOutOfService ? board.SwitchesOf(name) with { IsOutOfService = true } : board.SwitchesOf(name);

    /// <summary>From 0 to 1, or null before it has reported one.</summary>
    public double? Charge { get; set; }

    public ChargeWatch ChargeWatch { get; } = new();

    public Duty? Duty { get; set; }

    /// <summary>Where it charges or parks while it has a job's load that it cannot deliver yet.</summary>
    public RestDuty? Detour { get; set; }

    /// <summary>The parking place or charger that it is sent to now, or null.</summary>
    public SitePlace? RestPlace => (Detour ?? Duty as RestDuty)?.Place;

    /// <summary>What it does once its job has ended.</summary>
    public Duty? Next { get; set; }

    /// <summary>The goal that it was given for its duty.</summary>
    public Goal? Errand { get; set; }

    /// <summary>The last goal of a user's that took it off its duty, which each does only once.</summary>
    public Goal? NoticedGoal { get; set; }

    public double? HeldSince { get; set; }

    /// <summary>Whether it has been noted as at the stop that <see cref="Errand"/> leads to.</summary>
    public bool HasArrived { get; set; }

    /// <summary>
    /// The seconds of its present stop in which it could not be counted on, and which are no part of its dwell.
    /// </summary>
    public double SecondsLost { get; set; }

    /// <summary>How often its errand has been given again, because it had made way and could not return.</summary>
    public int ReturnsAsked { get; set; }

    /// <summary>Since when the planner has found the way of its errand barred, or null.</summary>
    public double? BlockedSince { get; set; }

    /// <summary>The places that the planner found no way to, each with the reason.</summary>
    public IReadOnlyDictionary<Location, string> Barred { get; set; } = new Dictionary<Location, string>();

    /// <summary>When the places in <see cref="Barred"/> are tried again, unless the barriers change sooner.</summary>
    public double BarredUntil { get; set; } = double.PositiveInfinity;

    /// <summary>What the last round found to bar the way to its job's next stop, or null.</summary>
    public Obstacle? Obstacle { get; set; }

    /// <summary>Why it gets no work, or null.</summary>
    public string? Remark { get; set; }

    public void Bar(Location place, string reason) => Barred = new Dictionary<Location, string>(Barred) { [place] = reason };

    public void LiftBars()
    {
        Barred = new Dictionary<Location, string>();
        BarredUntil = double.PositiveInfinity;
        BlockedSince = null;
    }
}
