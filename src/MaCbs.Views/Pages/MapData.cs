using MaCbs.Fleet;

namespace MaCbs.Views.Pages;

/// <summary>What map.js reads: the warnings, and one floor's survey or those of several.</summary>
internal sealed record MapData : FloorData
{
    public MapData(FloorData drawn)
        : base(drawn)
    {
    }

    public IEnumerable<string>? Warnings { get; init; }

    public IEnumerable<MapData>? ByFloor { get; init; }

    public bool? HasRoadmap { get; init; }

    public IEnumerable<TypeData>? Types { get; init; }

    public double? Footprint { get; init; }

    public IEnumerable<string>? Facts { get; init; }

    public IEnumerable<KeyEntry>? Key { get; init; }

    public IReadOnlyList<Point>? Vertices { get; init; }

    /// <summary>Pairs of indices into the vertices.</summary>
    public IEnumerable<int[]>? Edges { get; init; }

    public string? CutOffSummary { get; init; }

    public IEnumerable<RegionData>? CutOff { get; init; }
}

internal sealed record KeyEntry(string Colour, string Name);

/// <param name="Gate">The ends of the gap that cuts it off.</param>
internal sealed record RegionData(string Text, Point Place, IReadOnlyList<Point>? Gate);

/// <summary>A type's survey. It has the vertices and edges of a roadmap, or else the members of a layout.</summary>
/// <param name="Denied">What it cannot reach or use.</param>
/// <param name="Edges">Two indices into the vertices, and then 1 if the type can reach the edge, or else 0.</param>
/// <param name="Notes">Where robots cannot pass each other.</param>
internal sealed record TypeData(
    string Name,
    double Radius,
    IReadOnlyList<Point>? Outline,
    IEnumerable<SurveyFinding> Denied,
    IReadOnlyList<Point>? Vertices = null,
    IEnumerable<int[]>? Edges = null,
    IEnumerable<EdgeData>? Layout = null,
    IEnumerable<IReadOnlyList<Point>>? SingleLanes = null,
    IEnumerable<IReadOnlyList<Point>>? CutOffEdges = null,
    IEnumerable<SurveyFinding>? Notes = null)
{
    /// <summary>With the floor that is cut off for this type. Null where it is the page's own.</summary>
    public FloorImage? Floor { get; init; }

    /// <summary>Half of the narrowest gap that it fits through.</summary>
    public double Clearance { get; init; }

    /// <summary>How many places it can reach, as a sentence.</summary>
    public string Summary { get; init; } = "";

    /// <summary>The size of its roadmap. Null with a layout.</summary>
    public string? Fact { get; init; }

    public IEnumerable<RegionData> CutOff { get; init; } = [];
}
