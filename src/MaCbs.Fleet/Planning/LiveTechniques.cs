namespace MaCbs.Fleet.Planning;

/// <summary>What the live planner does beyond planning each robot in turn. A benchmark leaves them out one by one.</summary>
[Flags]
internal enum LiveTechniques
{
    None = 0,

    /// <summary>Changing the routes of robots that are under way, where the fleet gains.</summary>
    ConflictTree = 1,

    /// <summary>Searching again while robots drive.</summary>
    Improvement = 2,

    /// <summary>Straight lines between the lanes and a start or a goal that is some metres off.</summary>
    LongRamps = 4,

    /// <summary>Driving up to a place that is taken.</summary>
    Queueing = 8,

    /// <summary>Waiting where it troubles the others least.</summary>
    RestPrices = 16,

    /// <summary>Planning meta-agents, also for robots that have jammed whatever <c>merge_bound</c> says.</summary>
    Merging = 32,

    /// <summary>Driving on the right of aisles, in a fleet whose trips are planned in stages.</summary>
    KeepingRight = 64,

    All = ConflictTree | Improvement | LongRamps | Queueing | RestPrices | Merging | KeepingRight,
}
