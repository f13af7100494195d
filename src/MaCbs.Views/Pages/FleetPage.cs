using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Formats;
using MaCbs.Formats.Json;
using MaCbs.Views.Pictures;

namespace MaCbs.Views.Pages;

/// <summary>Where a robot is, some seconds after the start.</summary>
internal readonly record struct Keyframe(double Time, Pose Pose);

/// <summary>One robot's motion. Between keyframes it moves evenly.</summary>
/// <param name="Name">The robot's.</param>
/// <param name="Frames">At least one, in order of time.</param>
/// <param name="Note">Why it was rejected, or empty.</param>
internal sealed record Motion(string Name, IReadOnlyList<Keyframe> Frames, string Note = "")
{
    /// <summary>The forecast of a plan. At each waypoint the robot turns first, and then waits.</summary>
    public static Motion Of(RobotPlan plan, double startYaw, MotionLimits limits)
    {
        var (frames, heading) = (new List<Keyframe>(), startYaw);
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
        return new Motion(plan.Name, frames, plan.Rejection ?? "");
    }
}

/// <summary>What the robots of a simulated run spent their time on.</summary>
/// <param name="Shares">Each cause with its share of the time.</param>
/// <param name="Square">Metres along a side of a square of the heat map.</param>
/// <param name="Waiting">The squares in which robots waited.</param>
internal sealed record TimeSpent(
    IReadOnlyList<(string Cause, double Share)> Shares, double Square, IReadOnlyList<(Point Middle, double Seconds)> Waiting);

/// <summary>A page that plays a fleet on its map, beside a timeline of each robot's driving and waiting.</summary>
internal static class FleetPage
{
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(
        string path,
        string title,
        OccupancyMap map,
        FleetPlanner planner,
        IEnumerable<Motion> robots,
        TimeSpent? spent = null,
        IEnumerable<Formats.Missions.ZoneEvent>? switches = null)
    {
        string[] scripts = ["layout.js", "site.js", "motion.js", "timelines.js", "heat.js", "fleet.js"];
        HtmlPage.Write(path, title, scripts, json =>
        {
            json.WriteFloor(map, (value, centre) => FloorImage.BlockedColour(value, centre, map, planner) ?? FloorImage.Free);
            json.WriteNumber("radius", planner.Terrains.InUse.Max(terrain => terrain.Type.Radius));
            json.WriteSite(planner);
            json.WriteArray("switches", switches ?? [], change =>
            {
                json.WriteStartArray();
                json.WriteNumberValue(change.Time);
                json.WriteStringValue(change.Zone);
                json.WriteBooleanValue(change.IsClosed);
                json.WriteEndArray();
            });
            json.WriteObjects("robots", robots.Index(), robot =>
            {
                WriteRobot(json, robot.Item, robot.Index);
                json.WriteShape(planner.Terrains.Of(robot.Item.Name).Type);
            });
            if (spent is not null)
                WriteSpent(json, spent);
        });
    }

    private static void WriteRobot(Utf8JsonWriter json, Motion robot, int index)
    {
        json.WriteString("name", robot.Name);
        json.WriteString("note", robot.Note);
        json.WriteString("colour", Colour.OfRobot(index).Css);
        json.WriteArray("frames", robot.Frames, frame => json.WriteNumbers(
            Math.Round(frame.Time, 2), Math.Round(frame.Pose.X, 3), Math.Round(frame.Pose.Y, 3), Math.Round(frame.Pose.Yaw, 2)));
    }

    private static void WriteSpent(Utf8JsonWriter json, TimeSpent spent)
    {
        json.WriteStartObject("spent");
        json.WriteObjects("shares", spent.Shares, each =>
        {
            json.WriteString("cause", each.Cause);
            json.WriteNumber("share", each.Share);
        });
        json.WriteNumber("square", spent.Square);
        json.WriteArray("waiting", spent.Waiting, square =>
            json.WriteNumbers(square.Middle.X, square.Middle.Y, Math.Round(square.Seconds, 1)));
        json.WriteEndObject();
    }
}
