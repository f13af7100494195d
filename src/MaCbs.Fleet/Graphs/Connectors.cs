using System.Collections.Concurrent;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Occupancy;

namespace MaCbs.Fleet.Graphs;

/// <summary>The drives between a pose and a vertex of a motion graph, in the order in which they are made.</summary>
internal sealed record Connector(Curve[] Curves, int Vertex)
{
    /// <summary>Whether the walls may yet forbid its last drive. <see cref="Connectors.Confirms"/> tells.</summary>
    public bool IsUntested { get; init; }
}

/// <summary>Finds the ways between poses and a motion graph that the walls and the one-way zones allow.</summary>
internal abstract class Connectors(MotionGraph graph)
{
    private const int MostRemembered = 256;

    // Ways that take longer to find are asked for many times, so each asking counts as no more than this.
    private const long MostWork = Effort.Millisecond / 2;

    // Radians within which a robot that is found on an approach goes on along it.
    private const double Aligned = 0.1;

    // Each search for one robot begins at the same pose, and an attempt makes many. Counting the entries takes every lock, so there is one.
    private readonly ConcurrentDictionary<(Pose Start, double Range), (List<Connector> Ways, long Work)> remembered = new(concurrencyLevel: 1, MostRemembered);

    protected MotionGraph Graph { get; } = graph;

    protected Terrain Terrain => Graph.Terrain;

    /// <summary>The ways from a pose to the vertices within some metres, or else to the nearest beyond.</summary>
    public IReadOnlyList<Connector> From(Pose start, double range, Effort effort) =>
        Remembered(remembered, KeyOf(start, range), effort, fresh => Lawful(WaysOut(start, range, fresh)));

    /// <summary>Like <see cref="From"/>, for a caller that will try only a few. Some may be untested.</summary>
    public virtual IReadOnlyList<Connector> Candidates(Pose start, double range, Effort effort) =>
        From(start, range, effort);

    /// <summary>Whether the walls allow one of the candidates from a pose.</summary>
    public bool Confirms(Pose start, Connector way, Effort effort)
    {
        if (!way.IsUntested)
            return true;
        var line = way.Curves[^1];
        var from = start with { X = line.From.X, Y = line.From.Y };
        var isTooNarrow = !Graph.FreeSpace.Fits(line.Chord) && Graph.FreeSpace.Fits(new Segment(from.Position));
        return !isTooNarrow && HasRoomFor(from, line, effort);
    }

    /// <summary>The ways from the vertices to a place. They end with its approach, if it has one.</summary>
    public List<Connector> To(Pose place, double range, Effort effort)
    {
        if (Terrain.ApproachTo(place) is not { } approach)
            return Lawful(WaysIn(place, range, effort));
        return Terrain.CanDrive(approach)
            ? Lawful(WaysIn(approach.From, range, effort)).ConvertAll(way => way with { Curves = [.. way.Curves, approach] })
            : [];
    }

    /// <summary>The ways from a pose to a place that use no lane. They end with its approach, if it has one.</summary>
    /// <param name="start">Where they begin.</param>
    /// <param name="place">Where they end.</param>
    /// <param name="effort">Counts the work.</param>
    /// <param name="mayShunt">Whether to search for ways that change gear, which takes long.</param>
    public List<Curve[]> Direct(Pose start, Pose place, Effort effort, bool mayShunt)
    {
        if (Terrain.ApproachTo(place) is not { } approach)
            return WaysBetween(start, place, effort, mayShunt);
        if (!Terrain.CanDrive(approach))
            return [];
        var type = Terrain.Type;
        var isAtStart = start.Position.DistanceTo(approach.From.Position) <= type.Tolerance && !type.IsSteered;
        var isUnderWay = approach.DistanceTo(start.Position) <= type.Tolerance && Math.Abs(Pose.Turn(start.Yaw, place.Yaw)) <= Aligned;
        var rest = isAtStart || isUnderWay ? WaysBetween(start, place, effort, mayShunt: false).FindAll(IsStraightIn) : [];
        return rest is [] ? WaysBetween(start, approach.From, effort, mayShunt).ConvertAll(way => (Curve[])[.. way, approach]) : rest;

        bool IsStraightIn(Curve[] way) => Array.TrueForAll(way, curve =>
            curve.Gear == approach.Gear && Math.Abs(Pose.Turn(curve.To.Yaw, place.Yaw)) <= Aligned);
    }

    /// <summary>Whether a robot at a pose can turn to the heading of a short drive, and then make it.</summary>
    public bool Allows(Pose start, Curve line, Effort effort) =>
        Terrain.Rules.OneWayAgainst(line) is null && HasRoomFor(start, line, effort);

    /// <summary>What was found for a key before, or else is found now.</summary>
    /// <remarks>The work counts whether or not it is done again, so that a seed repeats a run whoever shares the graph.</remarks>
    protected static TWays Remembered<TKey, TWays>(
        ConcurrentDictionary<TKey, (TWays Ways, long Work)> memory, TKey key, Effort effort, Func<Effort, TWays> find)
        where TKey : notnull
    {
        if (!memory.TryGetValue(key, out var known))
        {
            if (memory.Count >= MostRemembered)
                memory.Clear();
            var fresh = new Effort();
            known = (find(fresh), fresh.Spent);
            memory[key] = known;
        }
        effort.Spend(Math.Min(known.Work, MostWork));
        return known.Ways;
    }

    /// <summary>The ways from a pose to another, elsewhere, that use no lane.</summary>
    protected virtual List<Curve[]> WaysBetween(Pose start, Pose place, Effort effort, bool mayShunt)
    {
        var way = new Segment(start.Position, place.Position);
        List<Curve[]> lines = [];
        foreach (var gear in way.Length > FreeSpace.Tolerance ? Terrain.Gears : [])
        {
            var line = Curve.Line(way, gear);
            if (Allows(start, line, effort))
                lines.Add([line]);
        }
        return lines;
    }

    /// <summary>Poses that have the same ways out have the same key.</summary>
    protected (Pose Start, double Range) KeyOf(Pose start, double range) =>
        (HeadingMattersAt(start.Position) ? start : start with { Yaw = 0 }, range);

    /// <summary>Whether the ways from a point depend on where the robot faces.</summary>
    protected virtual bool HeadingMattersAt(Point start) => true;

    protected abstract bool HasRoomFor(Pose start, Curve line, Effort effort);

    protected abstract List<Connector> WaysOut(Pose start, double range, Effort effort);

    protected abstract List<Connector> WaysIn(Pose place, double range, Effort effort);

    // The ways of a steered vehicle on a map have been judged already, piece by piece.
    protected List<Connector> Lawful(List<Connector> connectors)
    {
        if (!Terrain.Rules.HasOneWay || (Terrain.Type.IsSteered && Terrain.Drawn is null))
            return connectors;
        return connectors.FindAll(way =>
            Array.TrueForAll(way.Curves, curve => Terrain.Rules.OneWayAgainst(curve.Chord) is null));
    }
}
