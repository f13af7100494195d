using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Occupancy;
using MaCbs.Fleet.Roadmaps;
using MaCbs.Search;

namespace MaCbs.Fleet;

/// <summary>
/// The graph that a fleet is planned on. One rule makes a solution on it safe on the floor: vertices and edges keep a footprint
/// from every blocked cell, and any two that share no vertex keep two footprints from each other.
/// </summary>
internal sealed class Roadmap
{
    private readonly SpatialIndex<int> index;
    private readonly Lazy<WidestWays> widestWays;

    public Roadmap(Point[] vertices, Edge[] edges, double pitch, FreeSpace freeSpace)
    {
        widestWays = new(() => new WidestWays(this, freeSpace));
        Vertices = vertices;
        Edges = edges;
        Pitch = pitch;
        Graph = new Graph(Vertices.Count, Edges);
        index = new SpatialIndex<int>(3 * Pitch);
        for (var vertex = 0; vertex < Vertices.Count; vertex++)
            index.Add(new Segment(Vertices[vertex]), vertex);
    }

    /// <summary>Positions in the map frame.</summary>
    public IReadOnlyList<Point> Vertices { get; }

    public IReadOnlyList<Edge> Edges { get; }

    public Graph Graph { get; }

    /// <summary>The usual metres between lanes.</summary>
    public double Pitch { get; }

    /// <summary>No edge has more metres than this.</summary>
    public double LongestEdge => RoadmapDraft.PitchesInLongestEdge * Pitch;

    /// <summary>What is cut off, and by which gaps. It is worked out on first use, in four bytes for each cell.</summary>
    public WidestWays WidestWays => widestWays.Value;

    /// <summary>Lays a lattice along the walls, and bridges what it misses.</summary>
    /// <exception cref="ArgumentException"><paramref name="cellSize"/> is too small for a floor of this size.</exception>
    public static Roadmap Build(FreeSpace freeSpace, double cellSize)
    {
        var draft = Lattice.Lay(freeSpace, cellSize);
        new Bridges(freeSpace, draft).Build();
        var (vertices, edges) = draft.Finish();
        return new Roadmap(vertices, edges, draft.Pitch, freeSpace);
    }

    /// <summary>Fills <paramref name="found"/> with the vertices within <paramref name="range"/> metres, and some a little farther.</summary>
    public List<int> VerticesAround(Segment place, double range, List<int> found) => index.Around(place, range, found);

    public Segment Between(int a, int b) => new(Vertices[a], Vertices[b]);
}
