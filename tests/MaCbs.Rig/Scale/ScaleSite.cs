using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Formats.Maps;
using MaCbs.Formats.Missions;
using MaCbs.Formats.Sites;
using MaCbs.Simulation;

namespace MaCbs.Rig.Scale;

/// <summary>A site file for a map, with robots at random starts and as many stations at random places.</summary>
internal sealed class ScaleSite
{
    private static readonly FleetOptions Options = new() { RobotRadius = 0.3, Motion = new MotionLimits(MaxSpeed: 1) };

    public ScaleSite(string mapFile, int robots, bool hasVehicles, string folder)
    {
        MapPath = Path.GetFullPath(mapFile);
        HasVehicles = hasVehicles;
        Folder = Directory.CreateDirectory(folder).FullName;
        var map = MapFile.Read(mapFile, Console.Error.WriteLine);
        var poses = new RandomPlaces(new FleetPlanner(map, Options)).Draw(new Random(1)).Take(2 * robots).ToList();
        if (poses.Count < 2 * robots)
            throw new ArgumentException($"{mapFile} has room for about {poses.Count / 2} robots with their stations");
        Robots = [.. poses.Take(robots).Select((pose, index) => new MissionRobot($"robot{index}", pose, null, []))];
        var stations = poses.Skip(robots).Select((pose, index) => $"  station{index}: {{pose: [{pose.X:F2}, {pose.Y:F2}]}}");
        File.WriteAllLines(SitePath, ["robots:", .. Robots.Select(EntryOf), "places:", .. stations]);
        Building = new FleetPlanner(map, Options, null, SiteFile.Read(SitePath));
    }

    /// <summary>The arguments that give a node the robots' size and speed.</summary>
    public static string[] Parameters =>
        ["-p", $"robot_radius:={Options.RobotRadius:F2}", "-p", $"max_speed:={Options.Motion.MaxSpeed:F2}"];

    public string MapPath { get; }

    public string Folder { get; }

    public string SitePath => Path.Join(Folder, "site.yaml");

    public bool HasVehicles { get; }

    public List<MissionRobot> Robots { get; }

    public Building Building { get; }

    private string EntryOf(MissionRobot robot) => HasVehicles
        ? $"  {robot.Name}: {{vda5050: {{manufacturer: acme, serial_number: {robot.Name}, version: '2.1.0'}}}}"
        : $"  {robot.Name}: {{}}";
}
