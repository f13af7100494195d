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

    /// <summary>The groups and the places of all floors.</summary>
    public IEnumerable<LiveDestination> Destinations { get; init; } = [];

    /// <summary>The default type comes last.</summary>
    public IEnumerable<LiveType> Types { get; init; } = [];

    public static LiveFloor Of(Site site, FleetPlanner planner, long revision) => new(Of(planner))
    {
        Revision = revision,
        Destinations =
        [
            .. site.GroupNames.Select(group => new LiveDestination(group, "group", null)),
            .. site.Places.Select(place => new LiveDestination(place.Name, place.Kind.Name(), place.Floor.NullIfEmpty())),
        ],
        Types = planner.Terrains.Typed.Append(planner.Terrains.Default)
            .Select(terrain => terrain.Type)
            .Select(type => new LiveType(type.Name, type.Radius, type.Outline?.Corners, type.Layout is not null)),
    };
}

internal sealed record LiveDestination(string Name, string Kind, string? Floor);

internal sealed record LiveType(string Name, double Radius, IReadOnlyList<Point>? Outline, bool HasLayout);
