using System.Diagnostics.CodeAnalysis;
using MaCbs.Fleet.Geometry;
using MaCbs.Search;

namespace MaCbs.Fleet.Sites;

/// <summary>Checks the site that a program gives to the library, and makes the planner's own copy.</summary>
internal static class SiteBuilder
{
    private const int MostCorners = 1000;
    private const double LeastArea = 1e-6;

    /// <exception cref="ArgumentException">
    /// The message names the type, the robot or the zone, and its fault.
    /// </exception>
    public static Site Build(SiteOptions site)
    {
        Require(site is { Types: not null, Robots: not null, Zones: not null }, "the site has a list that is null");
        RequireNames("type", site.Types.Select(type => type?.Name));
        RequireNames("robot", site.Robots.Keys.Select(robot => robot.TrimStart('/')));
        RequireNames("zone", site.Zones.Select(zone => zone?.Name));
        List<TypeSettings> types = [.. site.Types.Select(TypeOf)];
        var robots =
            site.Robots.Select(each => new SiteRobot(each.Key, Find(each.Value, types, $"the robot '{each.Key}'")));
        return new Site(types, [.. robots], [], [.. site.Zones.Select(zone => ZoneOf(zone, types))]);
    }

    private static TypeSettings TypeOf(RobotTypeOptions type)
    {
        var what = $"the type '{type.Name}'";
        var usual = new FleetOptions();
        var stated = new FleetOptions
        {
            RobotRadius = type.RobotRadius ?? usual.RobotRadius,
            SafetyMargin = type.SafetyMargin ?? usual.SafetyMargin,
            Motion = type.Motion ?? usual.Motion,
        };
        Require(stated.Fault is null, $"{what}: {stated.Fault}");
        Require(
            type.RobotRadius is null || type.Footprint is null,
            $"{what} has both a radius and a footprint; keep one");
        Require(
            type.MaxReverseSpeed is >= 0 and < double.PositiveInfinity,
            $"{what}: max_reverse_speed must be 0 m/s or more, but is {type.MaxReverseSpeed}");
        Require(
            type.MinTurningRadius is >= 0 and < double.PositiveInfinity,
            $"{what}: min_turning_radius must be 0 m or more, but is {type.MinTurningRadius}");
        Require(
            type.MinTurningRadius == 0 || type.Motion?.MaxLateralAcceleration != 0,
            $"{what} {TypeSettings.CannotStopAndTurn}");
        return new TypeSettings(type.Name)
        {
            Radius = type.RobotRadius,
            Outline = type.Footprint is null ? null : OutlineOf(type.Footprint, $"{what}: footprint"),
            SafetyMargin = type.SafetyMargin,
            MaxSpeed = type.Motion?.MaxSpeed,
            MaxAcceleration = type.Motion?.MaxAcceleration,
            MaxTurnRate = type.Motion?.MaxTurnRate,
            MaxLateralAcceleration = type.Motion?.MaxLateralAcceleration,
            MaxReverseSpeed = type.MaxReverseSpeed,
            MinTurningRadius = type.MinTurningRadius,
        };
    }

    private static Outline OutlineOf(IReadOnlyList<Point> footprint, string what)
    {
        var outline = new Outline(CornersOf(footprint, what));
        Point[] hull = [.. outline.Corners];
        Require(hull.Length >= 3 && new Polygon(hull).Area >= LeastArea, $"{what} has no area");
        Require(Convex.Contains(hull, default), $"{what} must hold the point (0, 0), about which the robot turns");
        return outline;
    }

    private static Zone ZoneOf(ZoneOptions zone, List<TypeSettings> types)
    {
        var what = $"the zone '{zone.Name}'";
        var area = new Polygon(CornersOf(zone.Polygon, $"{what}: polygon"));
        Require(area.FindCrossing() is null, $"{what}: polygon crosses itself; list its corners in order round it");
        Require(area.Area >= LeastArea, $"{what}: polygon has no area");
        Require(
            zone.OneWay is null or (>= -Math.Tau and <= Math.Tau),
            $"{what}: one_way must be a heading in radians, from -2π to 2π, but is {zone.OneWay}");
        Require(zone.MaxSpeed is null or > 0, $"{what}: max_speed must be more than 0 m/s, but is {zone.MaxSpeed}");
        Require(
            zone.Capacity is null or (>= 1 and <= MapfSolver.MaxAgents),
            $"{what}: capacity must be from 1 to {MapfSolver.MaxAgents}, but is {zone.Capacity}");
        Require(zone.Types is not [], $"{what}: types is empty, so it would apply to no robot; leave it null for all");
        return new Zone(zone.Name, area, "the site")
        {
            OneWay = zone.OneWay,
            MaxSpeed = zone.MaxSpeed,
            NoWaiting = zone.NoWaiting,
            Capacity = zone.Capacity,
            IsClosed = zone.IsClosed,
            Types = zone.Types?.Select(name => Find(name, types, what).Name).ToList(),
        };
    }

    private static Point[] CornersOf(IReadOnlyList<Point>? corners, string what)
    {
        corners ??= [];
        Require(
            corners.Count is >= 3 and <= MostCorners,
            $"{what} must have from 3 to {MostCorners} corners, but has {corners.Count}");
        Require(corners.All(corner => double.IsFinite(corner.Length)), $"{what} has a corner that is not finite");
        return [.. corners];
    }

    private static TypeSettings Find(string name, List<TypeSettings> types, string what) =>
        types.Find(type => type.Name == name) ?? throw new ArgumentException($"{what}: the site has no type '{name}'");

    private static void RequireNames(string kind, IEnumerable<string?> names)
    {
        HashSet<string> seen = [];
        foreach (var name in names)
        {
            Require(!string.IsNullOrEmpty(name), $"a {kind} has no name");
            var isNew = seen.Add(name);
            Require(isNew, $"two {kind}s are named '{name}'");
        }
    }

    private static void Require([DoesNotReturnIf(false)] bool holds, string fault)
    {
        if (!holds)
            throw new ArgumentException(fault);
    }
}
