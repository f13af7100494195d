using MaCbs.Fleet.Geometry;

namespace MaCbs.Fleet.Sites;

/// <summary>The floor that something really covers, with no margin: all within some metres of a convex polygon or a point.</summary>
internal readonly record struct Body(Point[] Core, double Radius)
{
    public static Body Of(RobotType type, Pose pose) => type.Outline is { } outline ? new(outline.At(pose), 0) : new([pose.Position], type.Radius);

    public bool Touches(Body other) => Convex.AreCloserThan(Core, other.Core, Math.Max(1e-9, Radius + other.Radius));
}
