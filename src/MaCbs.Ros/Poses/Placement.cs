using geometry_msgs.msg;
using Pose = MaCbs.Fleet.Pose;

namespace MaCbs.Ros.Poses;

/// <summary>Where one frame is in another, in space, since a chain of frames may tilt on its way and still end level.</summary>
internal readonly record struct Placement(Placement.Quad Offset, Placement.Quad Turn)
{
    public static Placement Identity => new(default, new Quad(0, 0, 0, 1));

    public bool IsFinite => double.IsFinite(Offset.Length + Turn.Length);

    /// <summary>The quaternion need not have unit length, and one of all zeros means no turn.</summary>
    public static Placement Of(Transform transform)
    {
        var (t, q) = (transform.Translation, new Quad(transform.Rotation.X, transform.Rotation.Y, transform.Rotation.Z, transform.Rotation.W));
        return new Placement(new Quad(t.X, t.Y, t.Z, 0), q.Length == 0 ? Identity.Turn : q * new Quad(0, 0, 0, 1 / q.Length));
    }

    public Placement Compose(Placement local) => new(Offset + (Turn * local.Offset * Turn.Conjugate), Turn * local.Turn);

    public Placement Inverse() => new(Turn.Conjugate * Offset.Conjugate * Turn, Turn.Conjugate);

    /// <summary>Where a pose of the inner frame is on the outer frame's floor.</summary>
    public Pose Apply(Pose pose)
    {
        var (offset, turn) = Compose(new Placement(new Quad(pose.X, pose.Y, 0, 0), new Quad(0, 0, Math.Sin(pose.Yaw / 2), Math.Cos(pose.Yaw / 2))));
        var ahead = turn * new Quad(1, 0, 0, 0) * turn.Conjugate;
        return new Pose(offset.X, offset.Y, Math.Atan2(ahead.Y, ahead.X));
    }

    /// <summary>A quaternion of doubles, since floats lose centimetres on a map in UTM. With no W it is a vector.</summary>
    internal readonly record struct Quad(double X, double Y, double Z, double W)
    {
        public double Length => Math.Sqrt((X * X) + (Y * Y) + (Z * Z) + (W * W));

        public Quad Conjugate => new(-X, -Y, -Z, W);

        public static Quad operator +(Quad a, Quad b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z, a.W + b.W);

        public static Quad operator *(Quad a, Quad b) => new(
            (a.W * b.X) + (a.X * b.W) + (a.Y * b.Z) - (a.Z * b.Y),
            (a.W * b.Y) - (a.X * b.Z) + (a.Y * b.W) + (a.Z * b.X),
            (a.W * b.Z) + (a.X * b.Y) - (a.Y * b.X) + (a.Z * b.W),
            (a.W * b.W) - (a.X * b.X) - (a.Y * b.Y) - (a.Z * b.Z));
    }
}
