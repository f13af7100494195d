using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;

namespace MaCbs.Views.Worlds;

/// <summary>Finds the robots that a world would start in contact with something. Physics wedges such a robot, or throws it out.</summary>
internal static class Starts
{
    public static IEnumerable<string> Faults(IReadOnlyList<MissionRobot> robots, Func<string, RobotType> typeOf, OccupancyMap map, List<CellBox> walls)
    {
        foreach (var (index, robot) in robots.Index())
        {
            var (position, cell) = (robot.Start.Position, map.ToGrid(robot.Start.Position));
            var body = Body.Of(typeOf(robot.Name), robot.Start);
            var fault = new CellBox(0, 0, map.Width, map.Height).DistanceTo(cell) > 0 ? "off the map"
                : walls.Exists(wall => wall.DistanceTo(cell) * map.Resolution < typeOf(robot.Name).Radius && body.Touches(BodyOf(wall, map))) ? "in a wall"
                : robots.Take(index).FirstOrDefault(other => body.Touches(Body.Of(typeOf(other.Name), other.Start))) is { Name: var name } ? $"in {name}"
                : null;
            var size = typeOf(robot.Name) is { Outline: null } disc ? $"a robot_radius of {disc.Radius} m" : "its type's footprint";
            if (fault is not null)
                yield return $"{robot.Name} starts {fault}, at ({position.X:0.00}, {position.Y:0.00}) with {size}";
        }
    }

    private static Body BodyOf(CellBox wall, OccupancyMap map)
    {
        Point[] corners = [new(wall.X, wall.Y), new(wall.Right, wall.Y), new(wall.Right, wall.Top), new(wall.X, wall.Top)];
        return new Body(Array.ConvertAll(corners, corner => map.Origin.Position + (corner * map.Resolution).Rotated(map.Origin.Yaw)), 0);
    }
}
