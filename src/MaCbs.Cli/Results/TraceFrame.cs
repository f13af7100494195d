using MaCbs.Fleet;

namespace MaCbs.Cli.Results;

/// <summary>A line of the trace. Its tables are by name, and all but the poses are there only in a building.</summary>
/// <param name="T">Seconds from the start.</param>
/// <param name="Doors">True is open.</param>
internal sealed record TraceFrame(
    double T,
    Dictionary<string, Pose> Poses,
    Dictionary<string, string>? Floors = null,
    Dictionary<string, TracedLift>? Lifts = null,
    Dictionary<string, bool>? Doors = null);

internal sealed record TracedLift(string Floor, bool Open);
