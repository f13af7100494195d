using MaCbs.Formats.Parameters;

namespace MaCbs.Cli.Bench;

/// <summary>A list of agents on a map. A run takes the first so many, so a larger run holds each smaller one.</summary>
/// <param name="map">The map's name, which no other map of the sweep has.</param>
/// <param name="name">The scenario or the mission.</param>
internal abstract class Instance(string map, string name)
{
    public string Map => map;

    public string Name => name;

    /// <summary>The most agents that a run can take.</summary>
    public abstract int Size { get; }

    /// <summary>A text that changes if the map or any of the first <paramref name="agents"/> does.</summary>
    public abstract string Content(int agents);

    public abstract Outcome Run(int agents, ParameterSet parameters, CancellationToken cancellation);
}
