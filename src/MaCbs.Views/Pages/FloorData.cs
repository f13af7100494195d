using System.Text.Json.Serialization;
using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Views.Pictures;

namespace MaCbs.Views.Pages;

/// <summary>A floor's picture, layouts, lifts, doors, zones and places, as view.js and site.js draw them.</summary>
/// <remarks>A page of one floor has these members itself. A page of several lists them as <c>byFloor</c>.</remarks>
internal record FloorData(
    string? Name = null,
    FloorImage? Floor = null,
    IEnumerable<EdgeData>? Layout = null,
    IEnumerable<LiftData>? Lifts = null,
    IEnumerable<DoorData>? Doors = null,
    IEnumerable<ZoneData>? Zones = null,
    IEnumerable<PlaceData>? Places = null)
{
    public static FloorData Of(FleetPlanner planner) => Of(planner, FloorImage.Of(planner));

    public static FloorData Of(FleetPlanner planner, FloorImage image)
    {
        var site = planner.Site;
        return new FloorData(
            site.Floor.NullIfEmpty(),
            image,
            LayoutDrawing.Of(planner).Select(EdgeData.Of),
            site.Lifts.Select(lift => new LiftData(lift.Name, lift.CornersOn(site.Floor))),
            site.Doors.Select(door => new DoorData(door.Name, [door.Line.From, door.Line.To])),
            site.Zones.Select(ZoneData.Of),
            site.Places.Select(PlaceData.Of));
    }
}

/// <param name="Yaw">The heading at its end.</param>
internal sealed record EdgeData(
    IReadOnlyList<Point> Points,
    Pose Arrow,
    double Yaw,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool Backed,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool Unused)
{
    public static EdgeData Of(DrawnEdge edge)
    {
        var (x, y, yaw) = edge.Arrow;
        var arrow = new Pose(Math.Round(x, 3), Math.Round(y, 3), Math.Round(yaw, 2));
        return new EdgeData(edge.Points, arrow, Math.Round(edge.Arrival.Yaw, 4), edge.IsBacked, edge.IsUnused);
    }
}

/// <summary>A lift's door is between its last corner and its first.</summary>
internal sealed record LiftData(string Name, IReadOnlyList<Point> Corners);

internal sealed record DoorData(string Name, IReadOnlyList<Point> Endpoints);

internal sealed record ZoneData(
    string Name,
    string Rules,
    string Colour,
    bool Closed,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] double? OneWay,
    IReadOnlyList<Point> Corners,
    Point Label,
    IEnumerable<IReadOnlyList<Point>>? Strips)
{
    public static ZoneData Of(Zone zone) => new(
        zone.Name,
        SiteDrawing.RulesOf(zone),
        SiteDrawing.ColourOf(zone).Css,
        zone.IsClosed,
        zone.OneWay,
        zone.Area.Corners,
        SiteDrawing.LabelOf(zone),
        (zone.Area as Strips)?.Lines.Select(line => new[] { line.From, line.To }));
}

internal sealed record PlaceData(
    string Name, string Kind, Point Position, [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] double? Yaw)
{
    public static PlaceData Of(SitePlace place) =>
        new(place.Name, place.Kind.Name(), place.Pose.Position, place.HasYaw ? place.Pose.Yaw : null);
}
