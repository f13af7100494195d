using System.Collections.Concurrent;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Motions;
using MaCbs.Fleet.Occupancy;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Graphs;

/// <summary>One way to drive from a vertex of the roadmap to another.</summary>
/// <param name="From">The vertex that it leaves.</param>
/// <param name="To">The vertex that it leads to.</param>
/// <param name="Gear">Forward or reverse.</param>
/// <param name="Heading">Where the robot faces as it leaves.</param>
/// <param name="Seconds">From its release to the arrival at its end.</param>
internal readonly record struct Lane(int From, int To, Gear Gear, double Heading, double Seconds)
{
    /// <summary>Where the robot faces as it arrives.</summary>
    public double EndHeading { get; init; } = Heading;

    /// <summary>Null for a straight line.</summary>
    public Curve[]? Curves { get; init; }

    /// <summary>The drawn edge that it is part of, or null.</summary>
    public LayoutEdge? Edge { get; init; }

    /// <summary>The seconds that it counts for beyond its time, when routes are chosen.</summary>
    public float Price { get; init; }
}

/// <summary>
/// The directed graph of one type of robot: the drives that walls and one-way zones allow it on a roadmap, numbered by
/// the vertex that they leave, and the price of changing from one to the next.
/// </summary>
/// <remarks>Any number of threads may use it.</remarks>
internal sealed class MotionGraph
{
    // Radians by which two headings of a steered vehicle may differ and still be one.
    private const double SameHeading = 1e-4;

    // The same where a person drew the lanes, and they meet with a slight kink.
    private const double SameDrawnHeading = 0.02;

    // A steered vehicle may drive round a floor either way and be unable to change, and a layout may have several
    // loops. So any part of their lanes counts that has this share of the largest.
    private const double ShareOfCircuit = 0.25;

    private const int UsualVerticesNear = 8;

    private readonly int[] firstLane;
    private readonly int[] firstInward;
    private readonly int[] inward;
    private readonly bool[] isTight;
    private readonly bool isSteered;
    private readonly double sameHeading;
    private readonly DrawnLanes? drawn;
    private readonly ConcurrentDictionary<(int Vertex, double From, double To), bool> turns = [];
    private readonly Lazy<bool[]>? leadsBack;
    private readonly Threshold?[]? cabinsEntered;
    private readonly Lazy<Landmarks> landmarks;
    private readonly Lazy<int[]> slots;
    private Lane[] lanes;

    public MotionGraph(Terrain terrain, Roadmap roadmap)
    {
        Terrain = terrain;
        Model = terrain.Model;
        Roadmap = roadmap;
        LongestMove = Math.Min(Segment.LongestMove, 1.15 * roadmap.Pitch);
        ShortRamp = 2.3 * roadmap.Pitch;
        LongRamp = (Model.HasShape ? 5 : 8) * roadmap.Pitch;
        var count = roadmap.Graph.VertexCount;
        drawn = terrain.Drawn;
        isSteered = Model.Type.IsSteered;
        sameHeading = drawn is null ? SameHeading : SameDrawnHeading;
        var steering = isSteered && drawn is null ? new SteeredWays(terrain, roadmap, LongestMove) : null;
        lanes = [.. (drawn?.Lanes ?? steering?.Lanes() ?? StraightLanes.Of(terrain, roadmap)).OrderBy(lane => lane.From)];
        firstLane = Index(lanes, count, lane => lane.From).First;
        (firstInward, inward) = Index(lanes, count, lane => lane.To);
        landmarks = new(() => new Landmarks(this));
        slots = new(() => LaneTable.SlotsOf(this));
        isTight = [.. roadmap.Vertices.Select(vertex => !terrain.Fit.CanTurnRound(vertex))];
        Connectors = drawn is not null ? new DrawnConnectors(this, drawn, terrain.HasMap)
            : steering is not null ? new SteeredConnectors(this, steering)
            : Model.HasShape ? new OutlineConnectors(this)
            : new DiscConnectors(this);
        if (Model.HasShape || terrain.Rules.HasOneWay || drawn is not null)
            leadsBack = new(FindLanesThatLeadBack);
        if (terrain.Rules.HasCabins)
        {
            cabinsEntered = [.. Enumerable.Range(0, Count).Select(lane =>
                CurvesOf(lane).Select(curve => terrain.Rules.CabinEnteredBy(curve)).FirstOrDefault(cabin => cabin is not null))];
        }
    }

    public Terrain Terrain { get; }

    public RobotModel Model { get; }

    public Roadmap Roadmap { get; }

    public Connectors Connectors { get; }

    public Landmarks Landmarks => landmarks.Value;

    public FreeSpace FreeSpace => Terrain.FreeSpace;

    /// <summary>A longer way is split, so that its space is freed bit by bit.</summary>
    public double LongestMove { get; }

    /// <summary>The most metres of a straight ramp onto the lanes, for a robot that only makes way.</summary>
    public double ShortRamp { get; }

    /// <summary>The most metres of a straight ramp between the lanes and the start or the end of a trip.</summary>
    public double LongRamp { get; private set; }

    /// <summary>Whether where a robot faces at a vertex decides how it can go on.</summary>
    public bool HeadingMatters => Model.HasShape || drawn is { LimitsRotation: true };

    public int Count => lanes.Length;

    public ref readonly Lane this[int lane] => ref lanes[lane];

    public LaneTable NewTable() => new(slots.Value);

    public MotionGraph WithShortRamps()
    {
        var copy = (MotionGraph)MemberwiseClone();
        copy.LongRamp = ShortRamp;
        return copy;
    }

    /// <summary>The same lanes, dearer on the left of an aisle. Those that a person drew keep their own prices.</summary>
    public MotionGraph WithRightHandTraffic()
    {
        if (drawn is not null)
            return this;
        var copy = (MotionGraph)MemberwiseClone();
        copy.lanes = KeepingRight.Priced(lanes, Roadmap, Model.Cruise);
        return copy;
    }

    /// <summary>The lift's shaft that a lane leads into, or null.</summary>
    public Threshold? CabinEnteredBy(int lane) => cabinsEntered?[lane];

    /// <summary>The lanes that leave a vertex run from its first up to the first of the next vertex.</summary>
    public int FirstFrom(int vertex) => firstLane[vertex];

    public ReadOnlySpan<int> Into(int vertex) => inward.AsSpan(firstInward[vertex]..firstInward[vertex + 1]);

    public Curve[] CurvesOf(int lane) => lanes[lane].Curves ?? [LineOf(lane)];

    /// <summary>The curve of a lane that is a straight line.</summary>
    public Curve LineOf(int lane) =>
        Curve.Line(Roadmap.Between(lanes[lane].From, lanes[lane].To), lanes[lane].Gear, lanes[lane].Heading);

    /// <summary>The lines by which zones judge some curves.</summary>
    public IEnumerable<Segment> ChordsOf(Curve[] curves) =>
        curves.SelectMany(curve => curve.Bend == 0 ? [curve] : curve.Pieces(LongestMove)).Select(piece => piece.Chord);

    /// <summary>Whether the steering and the layout allow a change of heading, whatever the walls do.</summary>
    public bool MayTurn(int vertex, double from, double to)
    {
        if (isSteered)
            return Math.Abs(to - from) < sameHeading || Math.Abs(Math.Abs(to - from) - Math.Tau) < sameHeading;
        return drawn is not { LimitsRotation: true } || drawn.AllowsTurn(vertex, from, to);
    }

    /// <summary>Like <see cref="MayTurn"/>, where the walls leave room for it too.</summary>
    public bool CanTurn(int vertex, double from, double to) => MayTurn(vertex, from, to)
        && (isSteered || !isTight[vertex] || Model.Turn(from, to) == 0
            || turns.GetOrAdd((vertex, from, to), static (turn, graph) => graph.HasRoomFor(turn), this));

    /// <summary>Whether a robot that comes to a vertex can get back to most of the floor, and is not in a trap.</summary>
    public bool LeadsBack(int vertex, double heading)
    {
        if (leadsBack is null)
            return true;
        for (var lane = firstLane[vertex]; lane < firstLane[vertex + 1]; lane++)
        {
            if (leadsBack.Value[lane] && CanTurn(vertex, heading, lanes[lane].Heading))
                return true;
        }

        return false;
    }

    public List<int> VerticesWithin(Point point, double range)
    {
        var vertices = Roadmap.VerticesAround(new Segment(point), range, new List<int>(UsualVerticesNear));
        vertices.RemoveAll(vertex => Roadmap.Vertices[vertex].DistanceTo(point) > range);
        return vertices;
    }

    /// <summary>The nearest vertex within two lanes' pitch that can be driven to in a straight line.</summary>
    public int? VertexNear(Point point)
    {
        // Nearly always there is one within a pitch, which spares three quarters of the search.
        return NearestInSight(point, Roadmap.Pitch) ?? NearestInSight(point, 2 * Roadmap.Pitch);
    }

    public IEnumerable<int> From(int vertex) => Enumerable.Range(firstLane[vertex], firstLane[vertex + 1] - firstLane[vertex]);

    /// <summary>The lanes that a robot can take next.</summary>
    public IEnumerable<int> Onward(int lane) => From(lanes[lane].To).Where(next => CanTurn(lanes[lane].To, lanes[lane].EndHeading, lanes[next].Heading));

    /// <summary>The lanes' numbers in the order of one of their vertices, and where each vertex's begin.</summary>
    private static (int[] First, int[] Lanes) Index(Lane[] lanes, int vertexCount, Func<Lane, int> vertexOf)
    {
        var first = new int[vertexCount + 1];
        foreach (var lane in lanes)
            first[vertexOf(lane) + 1]++;
        for (var vertex = 0; vertex < vertexCount; vertex++)
            first[vertex + 1] += first[vertex];
        var next = first[..];
        var ordered = new int[lanes.Length];
        for (var lane = 0; lane < lanes.Length; lane++)
        {
            var vertex = vertexOf(lanes[lane]);
            ordered[next[vertex]] = lane;
            next[vertex]++;
        }
        return (first, ordered);
    }

    private int? NearestInSight(Point point, double range)
    {
        var vertices = VerticesWithin(point, range);
        while (vertices.Count > 0)
        {
            var nearest = vertices[0];
            foreach (var vertex in vertices)
            {
                if (Roadmap.Vertices[vertex].DistanceTo(point) < Roadmap.Vertices[nearest].DistanceTo(point))
                    nearest = vertex;
            }

            if (FreeSpace.Fits(new Segment(point, Roadmap.Vertices[nearest])))
                return nearest;
            vertices.Remove(nearest);
        }

        return null;
    }

    private bool[] FindLanesThatLeadBack()
    {
        var circuits = new Circuits(Count, Onward);
        return isSteered || drawn is not null ? circuits.LeadingToPartsOf(ShareOfCircuit * circuits.PartSizes.DefaultIfEmpty().Max()) : circuits.LeadingToLargest();
    }

    private bool HasRoomFor((int Vertex, double From, double To) turn)
    {
        var point = Roadmap.Vertices[turn.Vertex];
        return Terrain.Fit.TurnTo(new Pose(point.X, point.Y, turn.From), turn.To) is not null;
    }
}
