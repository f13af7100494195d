using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Json;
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
        HtmlPage.Write(path, title, Scripts, json =>
        {
            json.WriteEachFloor(building.Floors, planner =>
            {
                json.WriteFloor(planner);
                json.WriteSite(planner);
            });
            json.WriteNumber("radius", terrains.InUse.Max(terrain => terrain.Type.Radius));
            json.WriteObjects("robots", robots.Index(), robot =>
            {
                WriteRobot(json, robot.Item, robot.Index, floors);
                json.WriteShape(terrains.Of(robot.Item.Name).Type);
            });
            WriteChanges(json, happenings ?? new Happenings());
            if (happenings?.Spent is { } spent)
                WriteSpent(json, spent, floors);
        });
    }

    private static void WriteChanges(Utf8JsonWriter json, Happenings happenings)
    {
        json.WriteArray("switches", happenings.Switches, change =>
        {
            json.WriteStartArray();
            json.WriteNumberValue(change.Time);
            json.WriteStringValue(change.Zone);
            json.WriteBooleanValue(change.IsClosed);
            json.WriteEndArray();
        });
        json.WriteObjects("liftChanges", happenings.Lifts, change =>
        {
            json.WriteNumber("time", Math.Round(change.Time, 2));
            json.WriteString("name", change.Lift.Name);
            json.WriteView(change.Lift);
        });
        json.WriteObjects("doorChanges", happenings.Doors, change =>
        {
            json.WriteNumber("time", Math.Round(change.Time, 2));
            json.WriteString("name", change.Door.Name);
            json.WriteView(change.Door);
        });
    }

    private static void WriteRobot(Utf8JsonWriter json, Motion robot, int index, List<string> floors)
    {
        json.WriteString("name", robot.Name);
        json.WriteString("note", robot.Note);
        json.WriteString("colour", Colour.OfRobot(index).Css);
        json.WriteArray("frames", robot.Frames, frame =>
        {
            var (x, y, yaw) = frame.Pose;
            double[] numbers = [Math.Round(frame.Time, 2), Math.Round(x, 3), Math.Round(y, 3), Math.Round(yaw, 2)];
            WriteOnFloor(json, numbers, floors.IndexOf(frame.Floor));
        });
    }

    private static void WriteSpent(Utf8JsonWriter json, TimeSpent spent, List<string> floors)
    {
        json.WriteStartObject("spent");
        json.WriteObjects("shares", spent.Shares, each =>
        {
            json.WriteString("cause", each.Cause);
            json.WriteNumber("share", each.Share);
        });
        json.WriteNumber("square", spent.Square);
        json.WriteArray("waiting", spent.Waiting, square =>
        {
            var (floor, middle) = square.Middle;
            WriteOnFloor(json, [middle.X, middle.Y, Math.Round(square.Seconds, 1)], floors.IndexOf(floor));
        });
        json.WriteEndObject();
    }

    /// <summary>Writes some numbers, and after them the index of their floor unless that is the first.</summary>
    private static void WriteOnFloor(Utf8JsonWriter json, double[] numbers, int floor) =>
        json.WriteNumbers(floor > 0 ? [.. numbers, floor] : numbers);
}
