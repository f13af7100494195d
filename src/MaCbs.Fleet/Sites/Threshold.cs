using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Sites;

/// <summary>A doorway, or a lift's shaft on one floor. A robot may touch it only while that is seen open.</summary>
internal sealed class Threshold
{
    public Threshold(Door door)
    {
        Door = door;
        Floor = door.Floor;
        Corners = [door.Line.From, door.Line.To];
        Span = door.Line;
        Zone = new Zone(door.ZoneName, new Strips([door.Line])) { NoWaiting = true, Floor = Floor, Threshold = this };
    }

    public Threshold(Lift lift, string floor)
    {
        Lift = lift;
        Floor = floor;
        Corners = lift.CornersOn(floor);
        Span = new Segment(Corners[0], Corners[2]);
        Zone = new Zone("", new Polygon(Corners)) { NoWaiting = true, Floor = floor, Threshold = this };
    }

    public Door? Door { get; }

    public Lift? Lift { get; }

    public string Floor { get; }

    public Point[] Corners { get; }

    /// <summary>The diameter of a circle that holds it.</summary>
    public Segment Span { get; }

    /// <summary>Keeps robots from waiting in it.</summary>
    public Zone Zone { get; }

    public bool IsTouchedBy(in Envelope space) => Zone.Area.IsWithin(space.Reach, space.Spine) && space.Touches(Corners);

    /// <summary>Whether a robot's body is where a door would close on it.</summary>
    public bool IsStraddledAt(Pose pose, RobotType type) =>
        IsTouchedBy(new Envelope(Curve.Standing(pose), type.Outline, type.Radius, 0)) && !Encloses(pose, type);

    /// <summary>Whether it is a cabin, and a robot's body is wholly inside.</summary>
    public bool Encloses(Pose pose, RobotType type) => Lift?.RoomRound(pose, Floor, type) >= 0;
}
