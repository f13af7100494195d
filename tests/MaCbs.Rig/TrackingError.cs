using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Sites;

namespace MaCbs.Rig;

/// <summary>
/// How far a body is from where the released part of its plan puts it: a disc's centre, or a footprint's worst corner.
/// It chooses among the allowed arcs as the follower does, and takes a robot with no type for a default one.
/// </summary>
internal sealed class TrackingError
{
    private readonly Cornering cornering = new();
    private RobotOrder? received;
    private RobotOrder? course;

    /// <summary>At the last pose that it saw. 0 before the first plan.</summary>
    public double Metres { get; private set; }

    public void Receive(RobotOrder order) => received = order;

    public void See(Pose pose, double speed)
    {
        if (received is not null)
            course = cornering.Round(received, received.Type ?? RobotType.Of(new FleetOptions()), pose, speed);
        received = null;
        if (course is null)
            return;
        var moves = Enumerable.Range(0, course.Released - 1).Select(move => Abreast(course.CurveOf(move), pose));
        Metres = moves.Append(course.Waypoints[course.Released - 1].Pose).Min(planned => Between(planned, pose));
    }

    private static Pose Abreast(Curve curve, Pose pose) => curve.Gear == Gear.Turn
        ? curve.At(Math.Clamp(Pose.Turn(curve.From.Yaw, pose.Yaw) / curve.Angle, 0, 1))
        : curve.Nearest(pose.Position);

    private double Between(Pose planned, Pose pose) => course?.Type?.Outline is { } outline
        ? outline.At(planned).Zip(outline.At(pose), (there, here) => there.DistanceTo(here)).Max()
        : planned.Position.DistanceTo(pose.Position);
}
