using MaCbs.Fleet;
using MaCbs.Formats.Maps;

namespace MaCbs.Cli.Results;

/// <summary>
/// The result of <c>macbs map</c> for one floor, or only <see cref="Floors"/> for several.
/// A floor with no map has only its name and its types.
/// </summary>
internal sealed record MapResult(
    string? Floor = null,
    int? Width = null,
    int? Height = null,
    double? Resolution = null,
    Pose? Origin = null,
    CellCounts? Cells = null,
    int? Unexplored = null,
    IReadOnlyList<Point>? Vertices = null,
    IEnumerable<int[]>? Edges = null,
    IEnumerable<TypeResult>? Types = null,
    IEnumerable<MapResult>? Floors = null);

/// <summary>What a type cannot use. Lifts are there only in a building, and what follows only with a layout.</summary>
internal sealed record TypeResult(
    string Name,
    IEnumerable<UnusablePlace> UnusablePlaces,
    IEnumerable<UnusablePlace> ClosedOffPlaces,
    IEnumerable<UnusableLift>? UnusableLifts = null,
    IEnumerable<UnusableEdge>? UnusedEdges = null,
    IEnumerable<string>? UnreachableNodes = null,
    IEnumerable<string>? TrapNodes = null,
    IEnumerable<string>? CutOffEdges = null,
    IEnumerable<LaneResult>? SingleLanes = null,
    IEnumerable<BlockingPlace>? BlockingPlaces = null);

internal sealed record UnusablePlace(string Place, string Reason);

internal sealed record UnusableLift(string Lift, string Reason);

internal sealed record UnusableEdge(string Edge, string Reason);

internal sealed record LaneResult(IReadOnlyList<Point> Ends, double Metres, bool DeadEnd);

internal sealed record BlockingPlace(string Place, string Edge);
