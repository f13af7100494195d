using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;

namespace MaCbs.Simulation.Tests;

/// <summary>
/// Three like floors, of which the top one has a frame of its own. The lift A opens onto the hall, and B onto a lobby of
/// one lane. Two doors in a row lead to a ward.
/// </summary>
internal static class Tower
{
    public const string Drawing = """
        #..###...#########
        #..###...#########
        ....###.##########
        ....###.##########
        ..........#...#...
        ..........#...#...
        ..................
        ..........#...#...
        ..........#...#...
        ..........#...#...
        """;

    public static readonly string[] Levels = ["ground", "first", "top"];
    public static readonly Lift A = LiftAt("A", 2, 2);
    public static readonly Lift B = LiftAt("B", 7.5, 2.6);

    public static Pose On(string floor, double x, double y, double yaw = 0) => FrameOf(floor).Compose(new Pose(x, y, yaw));

    public static SitePlace Place(string name, string floor, double x, double y, PlaceKind kind = PlaceKind.Station) =>
        new(name, On(floor, x, y), HasYaw: false, kind) { Floor = floor };

    public static MissionRobot Robot(int index, string floor) =>
        new($"r{index}", On(floor, 1.5 + (2.5 * (index % 3)), 0.8 + (1.2 * (index / 3))), null, []) { Floor = floor };

    /// <summary>Each floor has a desk in its hall, and a ward. Each robot's start is a parking place.</summary>
    /// <param name="types">One for each robot. Null is no type.</param>
    public static Site SiteOf(MissionRobot[] robots, TypeSettings[] types, Lift[] lifts, bool hasAirlocks = false, params SitePlace[] more)
    {
        var stations = Levels.SelectMany(floor =>
            (SitePlace[])[Place($"{floor} desk", floor, 5, 5), Place($"{floor} ward", floor, 16.5, 1.5) with { Groups = ["wards"] }]);
        var bays = robots.Select(robot =>
            new SitePlace($"{robot.Name} bay", robot.Start, HasYaw: false, PlaceKind.Parking) { Floor = robot.Floor });
        return new Site(
            [.. types.OfType<TypeSettings>().Distinct()],
            [.. robots.Zip(types, (robot, type) => new SiteRobot(robot.Name, type) { Floor = robot.Floor })],
            [.. stations, .. bays, .. more],
            [.. Levels.Select(LobbyOn)])
        {
            Floors = [.. Levels.Select(floor => new SiteFloor(floor) { Layouts = LayoutsOn(floor, types) })],
            Lifts = lifts,
            Doors = [.. Levels.SelectMany(floor => (Door[])[DoorAt(floor, "outer", "inner", 10.5), DoorAt(floor, "inner", "outer", 14.5)])],
        };

        Door DoorAt(string floor, string name, string other, double x) =>
            new($"{floor} {name}", new Segment(On(floor, x, 3).Position, On(floor, x, 4).Position))
            {
                Floor = floor,
                Seconds = 2,
                Airlock = hasAirlocks ? $"{floor} {other}" : null,
            };
    }

    public static Building BuildingOf(Site site) => new(site, [.. site.Floors.Select(floor =>
        new FleetPlanner(Floors.Map(Drawing, FrameOf(floor.Name)), new FleetOptions(), null, site.On(floor)))]);

    private static Pose FrameOf(string floor) => floor == "top" ? new Pose(3, -20, 2) : default;

    private static Lift LiftAt(string name, double x, double width) =>
        new(name, width, 2, [.. Levels.Select(floor => new LiftStop(floor, On(floor, x, 9, -Math.PI / 2)))])
        {
            SecondsPerFloor = 3,
            DoorSeconds = 2,
        };

    private static Zone LobbyOn(string floor)
    {
        Point[] corners = [new(7, 6), new(8, 6), new(8, 7), new(7, 7)];
        var area = new Fleet.Geometry.Polygon(Array.ConvertAll(corners, corner => On(floor, corner.X, corner.Y).Position));
        return new Zone($"{floor} lobby", area) { Floor = floor };
    }

    /// <summary>A type that has any layout gets this one: a loop in the hall, with spurs to all the places and lifts.</summary>
    private static Dictionary<string, Layout> LayoutsOn(string floor, TypeSettings[] types)
    {
        var sketch = new Sketch();
        Join((1.5, 3.5), (4, 3.5), (6.5, 3.5), (9, 3.5), (12.5, 3.5), (16.5, 3.5), (16.5, 1.5));
        Join((1.5, 3.5), (2, 5), (3.5, 5), (5, 5), (7.5, 5), (9, 3.5));
        Join((2, 5), (2, 7), (2, 9));
        Join((7.5, 5), (7.5, 7), (7.5, 9));
        Join((12.5, 3.5), (12.5, 5));
        Join((16.5, 3.5), (16.5, 5));
        foreach (var x in (double[])[1.5, 4, 6.5])
            Join((x, 3.5), (x, 2), (x, 0.8));
        var layout = sketch.Layout;
        return types.Where(type => type?.Layout is not null).Distinct().ToDictionary(type => type.Name, _ => layout);

        void Join(params (double X, double Y)[] points)
        {
            var corners = Array.ConvertAll(points, point => On(floor, point.X, point.Y).Position);
            foreach (var (from, to) in corners.Zip(corners[1..]))
                sketch.TwoWay(from, to);
        }
    }
}
