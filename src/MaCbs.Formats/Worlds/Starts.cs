using MaCbs.Fleet;
using MaCbs.Formats.Missions;

namespace MaCbs.Formats.Worlds;

/// <summary>Finds the robots that a world would start in contact with something. Physics wedges such a robot, or throws it out.</summary>
internal static class Starts
{
    public static IEnumerable<string> Faults(IReadOnlyList<MissionRobot> robots, double radius, OccupancyMap map, List<CellBox> walls)
    {
        foreach (var (index, robot) in robots.Index())
        {
            var (position, cell) = (robot.Start.Position, map.ToGrid(robot.Start.Position));
            var fault = new CellBox(0, 0, map.Width, map.Height).DistanceTo(cell) > 0 ? "off the map"
                : walls.Exists(wall => wall.DistanceTo(cell) * map.Resolution < radius) ? "in a wall"
                : robots.Take(index).FirstOrDefault(other => other.Start.Position.DistanceTo(position) < 2 * radius) is { Name: var name } ? $"in {name}"
                : null;
            if (fault is not null)
                yield return $"{robot.Name} starts {fault}, at ({position.X:0.00}, {position.Y:0.00}) with a robot_radius of {radius} m";
        }
    }
}
