using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Missions;
using MaCbs.Views.Pictures;

namespace MaCbs.Views.Pages;

/// <summary>Where a robot is, some seconds after the start.</summary>
internal readonly record struct Keyframe(double Time, Pose Pose, string Floor = "");

/// <summary>One robot's motion. Between keyframes it moves evenly.</summary>
/// <param name="Name">The robot's.</param>
/// <param name="Frames">At least one, in order of time.</param>
/// <param name="Note">Why it was rejected, or empty.</param>
internal sealed record Motion(string Name, IReadOnlyList<Keyframe> Frames, string Note = "")
{
    /// <summary>The forecast of a plan. At each waypoint the robot turns first, and then waits.</summary>
    public static Motion Of(RobotPlan plan, MissionRobot robot, MotionLimits limits)
    {
        var (frames, heading) = (new List<Keyframe>(), robot.Start.Yaw);
        foreach (var (index, (pose, arrival, departure, _)) in plan.Waypoints.Index())
        {
            if (index > 0 && plan.MoveFrom(index - 1) is var move && (move.Gear == Gear.Turn || move.Bend != 0))
            {
                var from = plan.Waypoints[index - 1];
                var inside = RouteLine.Inside(new Curve(from.Pose, pose, move.Gear));
                frames.AddRange(inside.Select(each =>
                    new Keyframe(double.Lerp(from.Departure, arrival, each.Share), each.Pose)));
                heading = pose.Yaw;
            }
            frames.Add(new Keyframe(arrival, pose with { Yaw = heading }));
            var turned = Math.Min(departure, arrival + (Math.Abs(Pose.Turn(heading, pose.Yaw)) / limits.MaxTurnRate));
            if (turned > arrival)
                frames.Add(new Keyframe(turned, pose));
            if (departure > turned)
                frames.Add(new Keyframe(departure, pose));
            heading = pose.Yaw;
        }
        return new Motion(plan.Name, frames.ConvertAll(frame => frame with { Floor = robot.Floor }), plan.Rejection ?? "");
    }
}

/// <summary>What the robots of a simulated run spent their time on.</summary>
/// <param name="Shares">Each cause with its share of the time.</param>
/// <param name="Square">Metres along a side of a square of the heat map.</param>
/// <param name="Waiting">The squares in which robots waited.</param>
internal sealed record TimeSpent(
    IReadOnlyList<(string Cause, double Share)> Shares, double Square, IReadOnlyList<(Location Middle, double Seconds)> Waiting);

/// <summary>What happened in a simulated run, besides the robots' motion. Each list is in order of time.</summary>
internal sealed record Happenings
{
    public TimeSpent? Spent { get; init; }

    public IEnumerable<ZoneEvent> Switches { get; init; } = [];

    public IEnumerable<(double Time, LiftView Lift)> Lifts { get; init; } = [];

    public IEnumerable<(double Time, DoorView Door)> Doors { get; init; } = [];
}

/// <summary>A page that plays a fleet on its floors, beside a timeline of each robot's driving and waiting.</summary>
internal static class FleetPage
{
    private static readonly string[] Scripts =
        ["layout.js", "equipment.js", "site.js", "motion.js", "timelines.js", "heat.js", "fleet.js"];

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
            Radius = terrains.InUse.Max(terrain => terrain.Type.Radius),
            Robots = robots.Select((robot, index) => DataOf(robot, index, terrains.Of(robot.Name).Type, floors)),
            Switches = happenings.Switches.Select(change => new object[] { change.Time, change.Zone, change.IsClosed }),
            LiftChanges = happenings.Lifts.Select(change => LiftChange.Of(change.Time, change.Lift)),
            DoorChanges = happenings.Doors.Select(change => DoorChange.Of(change.Time, change.Door)),
            Spent = happenings.Spent is { } spent ? DataOf(spent, floors) : null,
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
        return new RobotData(robot.Name, robot.Note, colour, frames, type.Radius, type.Outline?.Corners);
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
