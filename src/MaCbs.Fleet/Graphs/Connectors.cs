using System.Collections.Concurrent;
using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Graphs;

/// <summary>The drives between a pose and a vertex of a motion graph, in the order in which they are made.</summary>
internal sealed record Connector(Curve[] Curves, int Vertex);

/// <summary>Finds the ways between poses and a motion graph that the walls and the one-way zones allow.</summary>
internal abstract class Connectors(MotionGraph graph)
{
    private const int MostRemembered = 256;

    // Each search for one robot begins at the same pose, and an attempt makes many.
    private readonly ConcurrentDictionary<(Pose Start, double Range), (List<Connector> Ways, long Work)> remembered = [];

    protected MotionGraph Graph { get; } = graph;

    protected Terrain Terrain => Graph.Terrain;

    /// <summary>The ways from a pose to the vertices within some metres, or else to the nearest beyond.</summary>
    /// <remarks>The work counts whether or not it is done again, so that a seed repeats a run whoever shares the graph.</remarks>
    public IReadOnlyList<Connector> From(Pose start, double range, Effort effort)
    {
        if (!remembered.TryGetValue((start, range), out var known))
        {
            if (remembered.Count >= MostRemembered)
                remembered.Clear();
            var fresh = new Effort();
            known = (Lawful(WaysOut(start, range, fresh)), fresh.Spent);
            remembered[(start, range)] = known;
        }
        effort.Spend(known.Work);
        return known.Ways;
    }

    public List<Connector> To(Pose place, double range, Effort effort) => Lawful(WaysIn(place, range, effort));

    /// <summary>Whether a robot at a pose can turn to a line's heading, and then drive it.</summary>
    public bool Allows(Pose start, Curve line, Effort effort) =>
        Terrain.Rules.OneWayAgainst(line.Chord) is null && HasRoomFor(start, line, effort);

    protected abstract bool HasRoomFor(Pose start, Curve line, Effort effort);

    protected abstract List<Connector> WaysOut(Pose start, double range, Effort effort);

    protected abstract List<Connector> WaysIn(Pose place, double range, Effort effort);

    private List<Connector> Lawful(List<Connector> connectors) => Terrain.Rules.HasOneWay
        ? connectors.FindAll(way => Array.TrueForAll(way.Curves, curve => Terrain.Rules.OneWayAgainst(curve.Chord) is null))
        : connectors;
}
