using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Sites;
using macbs_ros.msg;
using RosPoint = geometry_msgs.msg.Point;

namespace MaCbs.Ros.Mapping;

/// <summary>The site as a bridge needs it, to and from <c>VehicleSite</c>.</summary>
internal static class SiteMessages
{
    private const string Source = "the planner's site";

    public static VehicleSite ToMessage(this Site site) => new()
    {
        Text = site.Text,
        Places = [.. site.Places.Select(ToMessage)],
        Layouts = [.. site.Floors.Select(site.On).DefaultIfEmpty(site).SelectMany(GuidedLayoutsOf)],
        Floors = [.. site.Floors.Select(floor => new NamedFloor { Name = floor.Name, MapId = floor.MapId ?? "" })],
    };

    /// <summary>The site has no zones, lifts or doors, and only its line-guided types have layouts.</summary>
    /// <exception cref="InputException">The message is wrong.</exception>
    public static Site ToSite(this VehicleSite message)
    {
        var read = SiteFile.ReadText(message.Text, Source);
        var uses = (
            from guided in message.Layouts
            let layout = ToLayout(guided)
            from type in guided.Types
            select (guided.Floor, Type: type, Layout: layout)).ToList();
        var layouts = uses.ToLookup(use => use.Type, use => use.Layout);
        var types = read.Types.ToDictionary(type => type.Name, type => type with
        {
            Layout = layouts[type.Name].FirstOrDefault(),
            IsLineGuided = layouts.Contains(type.Name),
        });
        var robots =
            read.Robots.Select(robot => robot with { Type = robot.Type is null ? null : types[robot.Type.Name] });
        var places = message.Places.Select(place =>
            new SitePlace(place.Name, place.Pose.ToPose(), place.HasHeading, PlaceKind.Station) { Floor = place.Floor });
        var floors = message.Floors.Select(floor => new SiteFloor(floor.Name)
        {
            MapId = floor.MapId.NullIfEmpty(),
            Layouts = uses.Where(use => use.Floor == floor.Name).ToDictionary(use => use.Type, use => use.Layout),
        });
        return new Site([.. types.Values], [.. robots], [.. places], []) { Text = message.Text, Floors = [.. floors] };
    }

    private static IEnumerable<GuidedLayout> GuidedLayoutsOf(Site floor) => floor.Robots
        .Where(robot => robot is { Vehicle: not null, Type: { IsLineGuided: true, Layout: not null } })
        .Select(robot => robot.Type!)
        .DistinctBy(type => type.Name)
        .GroupBy(type => type.Layout!, type => type.Name)
        .Select(types => ToMessage(types.Key, [.. types], floor.Floor));

    private static NamedPlace ToMessage(SitePlace place) =>
        new() { Name = place.Name, Pose = place.Pose.ToMessage(), HasHeading = place.HasYaw, Floor = place.Floor };

    private static GuidedLayout ToMessage(Layout layout, List<string> types, string floor) => new()
    {
        Floor = floor,
        Types = types,
        Nodes = [.. layout.Nodes.Select(ToMessage)],
        Edges = [.. layout.Edges.Select(ToMessage)],
    };

    private static GuidedNode ToMessage(LayoutNode node) => new()
    {
        Id = node.Id,
        Position = PointOf(node.Position),
        MapId = node.MapId ?? "",
        Actions = [.. node.Actions.Select(ToMessage)],
    };

    private static GuidedEdge ToMessage(LayoutEdge edge) => new()
    {
        Id = edge.Id,
        StartNode = (uint)edge.From,
        EndNode = (uint)edge.To,
        Points = [.. edge.Way.Take(1).Select(curve => curve.From)
            .Concat(edge.Way.Select(curve => curve.To)).Select(pose => PointOf(pose.Position))],
        Bends = [.. edge.Way.Select(curve => curve.Bend)],
        AllowsForward = edge.Gear != Gear.Reverse,
        AllowsReverse = edge.Gear != Gear.Forward,
        AllowsRotation = edge.AllowsRotation,
        MaxSpeed = edge.MaxSpeed,
        SpeedShare = edge.SpeedShare,
        Degree = (uint)(edge.Trajectory?.Degree ?? 0),
        Knots = [.. edge.Trajectory?.Knots ?? []],
        ControlPoints =
            [.. edge.Trajectory?.ControlPoints.Select(control => PointOf(control.Point, control.Weight)) ?? []],
        Actions = [.. edge.Actions.Select(ToMessage)],
    };

    private static GuidedAction ToMessage(LayoutAction action) =>
        new() { Type = action.Type, BlockingType = action.Blocking, Parameters = action.Parameters };

    private static RosPoint PointOf(Point point, double z = 0) => new() { X = point.X, Y = point.Y, Z = z };

    private static Point ToPoint(RosPoint point) => new(point.X, point.Y);

    private static Layout ToLayout(GuidedLayout layout)
    {
        if (layout.Edges.Find(edge => Math.Max(edge.StartNode, edge.EndNode) >= layout.Nodes.Count) is { } loose)
            throw new InputException($"{Source}: the edge {Wording.Quote(loose.Id)} has no node at an end");
        return new Layout(Source, layout.Nodes.ConvertAll(ToNode), layout.Edges.ConvertAll(ToEdge));
    }

    private static LayoutNode ToNode(GuidedNode node) => new(node.Id, ToPoint(node.Position))
    {
        MapId = node.MapId.NullIfEmpty(),
        Actions = node.Actions.ConvertAll(ToAction),
    };

    private static LayoutEdge ToEdge(GuidedEdge edge)
    {
        var points = edge.Points.ConvertAll(ToPoint);
        var chords = points.Zip(points.Skip(1), (from, to) => new Segment(from, to));
        Curve[] way = [.. chords.Zip(edge.Bends, (chord, bend) => Curve.Arc(chord, Gear.Forward, bend))];
        var controls = edge.ControlPoints.ConvertAll(control => (ToPoint(control), control.Z));
        return new LayoutEdge(edge.Id, (int)edge.StartNode, (int)edge.EndNode, way)
        {
            Gear = edge.AllowsForward == edge.AllowsReverse ? null : edge.AllowsForward ? Gear.Forward : Gear.Reverse,
            AllowsRotation = edge.AllowsRotation,
            MaxSpeed = edge.MaxSpeed,
            SpeedShare = edge.SpeedShare,
            Trajectory = controls is [] ? null : new Nurbs((int)edge.Degree, edge.Knots, controls),
            Actions = edge.Actions.ConvertAll(ToAction),
        };
    }

    private static LayoutAction ToAction(GuidedAction action) =>
        new(action.Type, action.BlockingType, action.Parameters);
}
