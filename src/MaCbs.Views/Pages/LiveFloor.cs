using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;

namespace MaCbs.Views.Pages;

/// <summary>All that the live page shows of one floor and that changes only with the maps or the site.</summary>
internal sealed record LiveFloor : FloorData
{
    public LiveFloor(FloorData drawn)
        : base(drawn)
    {
    }

    public long Revision { get; init; }

    /// <summary>Those of all floors.</summary>
    public IEnumerable<LiveStation> Stations { get; init; } = [];

    public IEnumerable<LiveType> Types { get; init; } = [];

    public static LiveFloor Of(Site site, FleetPlanner planner, long revision) => new(Of(planner))
    {
        Revision = revision,
        Stations = site.Places
            .Where(place => place.Kind == PlaceKind.Station)
            .Select(place => new LiveStation(place.Name, place.Floor.NullIfEmpty())),
        Types = planner.Terrains.Typed.Append(planner.Terrains.Default)
            .Select(terrain => terrain.Type)
            .Select(type => new LiveType(type.Name, type.Radius, type.Outline?.Corners, type.Layout is not null)),
    };
}

internal sealed record LiveStation(string Name, string? Floor);

internal sealed record LiveType(string Name, double Radius, IReadOnlyList<Point>? Outline, bool HasLayout);
