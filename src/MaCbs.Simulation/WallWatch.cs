using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation;

/// <summary>Judges whether one robot touches a wall. It measures anew only when the robot may have met one.</summary>
internal sealed class WallWatch(RobotType type, Building building)
{
    // Metres beyond the body up to which the room is measured. The work grows with the square of it.
    private const double Range = 0.3;

    // A robot mostly drives straight on beside a wall, so a strip of these metres ahead is looked at too.
    private const double StripLength = 2.5;
    private const double StripMargin = 0.03;

    // The middle of a strip within whose margin the body's circle touches nothing, or null.
    private Segment? clearStrip;
    private Pose measuredAt;
    private string? measuredOn;

    // The metres that any point of the body can move from there, and touch nothing.
    private double room;

    // The metres that a point of the body moves in each radian of a turn. 0 if the room is that of its circle.
    private double swing;

    public bool Touches(Pose pose, string floor)
    {
        var moved = pose.Position.DistanceTo(measuredAt.Position);
        var turned = swing == 0 ? 0 : Math.Abs(Pose.Turn(measuredAt.Yaw, pose.Yaw));
        if (floor == measuredOn && (moved + (swing * turned) < room || clearStrip?.IsCloserThan(StripMargin, pose.Position) == true))
            return false;

        measuredAt = pose;
        measuredOn = floor;
        var planner = building.Find(floor) ?? building.Floors[0];
        var strip = new Segment(pose.Position, pose.Compose(new Pose(StripLength, 0)).Position);
        clearStrip = planner.WallClearance(strip, type.Radius + StripMargin) >= type.Radius + StripMargin ? strip : null;
        room = planner.WallClearance(pose.Position, type.Radius + Range) - type.Radius;
        swing = 0;
        if (room >= 0 || type.Outline is not { } outline)
            return room < 0;

        room = planner.WallClearance(outline.At(pose), Range / 2);
        swing = type.Radius;
        return room == 0;
    }
}
