namespace MaCbs.Fleet.Jobs;

internal enum Verdict
{
    Accepted,

    /// <summary>The same was asked before, and nothing has changed.</summary>
    Repeated,

    Invalid,
    Unknown,

    /// <summary>It is well formed, but the walls forbid it.</summary>
    Impossible,

    /// <summary>It does not fit how things stand.</summary>
    Conflict,

    /// <summary>It is good, but cannot be stored now.</summary>
    Unavailable,
}

/// <summary>The answer to a request about a job or a robot.</summary>
internal sealed record Answer(Verdict Verdict, string Reason = "", JobRecord? Record = null)
{
    /// <summary>Those of a batch that succeeded, in its order.</summary>
    public IReadOnlyList<JobRecord> Records { get; init; } = [];

    public bool IsSuccess => Verdict is Verdict.Accepted or Verdict.Repeated;
}
