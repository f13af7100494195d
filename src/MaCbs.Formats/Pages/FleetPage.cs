using MaCbs.Fleet;
using MaCbs.Formats.Json;
using MaCbs.Formats.Pictures;

namespace MaCbs.Formats.Pages;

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
        foreach (var (pose, arrival, departure, _) in plan.Waypoints)
        {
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

/// <summary>A page that plays a fleet on its map, beside a timeline of each robot's driving and waiting.</summary>
internal static class FleetPage
{
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(string path, string title, OccupancyMap map, FleetPlanner planner, IEnumerable<Motion> robots) =>
        HtmlPage.Write(path, title, ["motion.js", "timelines.js", "fleet.js"], json =>
        {
            json.WriteFloor(map, (value, centre) => FloorImage.BlockedColour(value, centre, map, planner) ?? FloorImage.Free);
            json.WriteNumber("radius", planner.Options.RobotRadius);
            json.WriteObjects("robots", robots.Index(), robot =>
            {
                json.WriteString("name", robot.Item.Name);
                json.WriteString("note", robot.Item.Note);
                json.WriteString("colour", Colour.OfRobot(robot.Index).Css);
                json.WriteArray("frames", robot.Item.Frames, frame =>
                    json.WriteNumbers(Math.Round(frame.Time, 2), Math.Round(frame.Pose.X, 3), Math.Round(frame.Pose.Y, 3), Math.Round(frame.Pose.Yaw, 2)));
            });
        });
}
