using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Missions;
using MaCbs.Views.Pictures;

namespace MaCbs.Views.Pages;

/// <summary>What the robots of a simulated run spent their time on.</summary>
/// <param name="Shares">Each cause with its share of the time.</param>
/// <param name="Square">Metres along a side of a square of the heat map.</param>
/// <param name="Waiting">The squares in which robots waited.</param>
internal sealed record TimeSpent(
    IReadOnlyList<(string Cause, double Share)> Shares, double Square, IReadOnlyList<(Location Middle, double Seconds)> Waiting);

/// <summary>What happened in a simulated run, besides the robots' motion. Each list is in order of time.</summary>
internal sealed record Happenings
{
    /// <summary>How long the run was, which may be long after the last motion.</summary>
    public double Seconds { get; init; }

    public TimeSpent? Spent { get; init; }

    public IEnumerable<ZoneEvent> Switches { get; init; } = [];

    public IEnumerable<(double Time, LiftView Lift)> Lifts { get; init; } = [];

    public IEnumerable<(double Time, DoorView Door)> Doors { get; init; } = [];
}

/// <summary>A page that plays a fleet on its floors, beside a timeline of each robot's driving and waiting.</summary>
internal static class FleetPage
{
    private static readonly string[] Scripts =
        ["layout.js", "equipment.js", "site.js", "zones.js", "motion.js", "timelines.js", "heat.js", "fleet.js"];

    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(
        string path, string title, Building building, IEnumerable<Motion> robots, Happenings? happenings = null)
    {
        List<string> floors = [.. building.Floors.Select(planner => planner.Site.Floor)];
        var terrains = building.Floors[0].Terrains;
        happenings ??= new Happenings();
        var data = new PlayerData(building.Floors is [var only] ? FloorData.Of(only) : new FloorData())
        {
            ByFloor = floors is [_] ? null : building.Floors.Select(planner => FloorData.Of(planner)),
            Seconds = Math.Round(happenings.Seconds, 2),
            Radius = terrains.InUse.Max(terrain => terrain.Type.Radius),
            Robots = robots.Select((robot, index) => DataOf(robot, index, terrains.Of(robot.Name).Type, floors)),
            Switches = happenings.Switches.Select(change => new object[] { change.Time, change.Zone, change.IsClosed }),
            LiftChanges = happenings.Lifts.Select(change => LiftChange.Of(change.Time, change.Lift)),
            DoorChanges = happenings.Doors.Select(change => DoorChange.Of(change.Time, change.Door)),
            Spent = happenings.Spent is { } spent ? DataOf(spent, floors) : null,
        };
        HtmlPage.Write(path, title, Scripts, data, PageJson.Default.PlayerData);
    }

    /// <summary>Writes the page of agents on a grid, whose times are steps.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(string path, string title, OccupancyMap grid, RobotType type, IEnumerable<Motion> agents)
    {
        var data = new PlayerData(new FloorData(null, FloorRaster.Of(grid).ToImage(), [], [], [], [], []))
        {
            Unit = "steps",
            Radius = type.Radius,
            Robots = agents.Select((agent, index) => DataOf(agent, index, type, [])),
        };
        HtmlPage.Write(path, title, Scripts, data, PageJson.Default.PlayerData);
    }

    private static RobotData DataOf(Motion robot, int index, RobotType type, List<string> floors)
    {
        var frames = robot.Frames.Select(frame =>
        {
            var (x, y, yaw) = frame.Pose;
            double[] numbers = [Math.Round(frame.Time, 2), Math.Round(x, 3), Math.Round(y, 3), Math.Round(yaw, 2)];
            return OnFloor(numbers, floors.IndexOf(frame.Floor));
        });
        var colour = Colour.OfRobot(index).Css;
        var stances = robot.Stances.Select(change => new object[] { Math.Round(change.Time, 2), change.Stance.SnakeName() });
        return new RobotData(robot.Name, robot.Failure, colour, frames, stances, type.Radius, type.Outline?.Corners);
    }

    private static SpentData DataOf(TimeSpent spent, List<string> floors)
    {
        var shares = spent.Shares.Select(each => new CauseShare(each.Cause, each.Share));
        var waiting = spent.Waiting.Select(square =>
        {
            var (floor, middle) = square.Middle;
            return OnFloor([middle.X, middle.Y, Math.Round(square.Seconds, 1)], floors.IndexOf(floor));
        });
        return new SpentData(shares, spent.Square, waiting);
    }

    private static double[] OnFloor(double[] numbers, int floor) => floor > 0 ? [.. numbers, floor] : numbers;
}
