namespace MaCbs.Fleet;

/// <summary>A position and a heading in the map frame, in metres and radians.</summary>
public readonly record struct Pose(double X, double Y, double Yaw = 0)
{
    /// <summary>Radians within which a robot has its goal's heading.</summary>
    internal const double YawTolerance = 0.1;

    /// <summary>The position alone.</summary>
    public Point Position => new(X, Y);

    /// <summary>The pose, in this one's parent frame, of something that is at <paramref name="local"/> in this one's frame.</summary>
    internal Pose Compose(Pose local)
    {
        var position = Position + local.Position.Rotated(Yaw);
        return this with { X = position.X, Y = position.Y, Yaw = Turn(0, Yaw + local.Yaw) };
    }

    internal Pose Inverse()
    {
        var position = Position.Rotated(-Yaw) * -1;
        return new Pose(position.X, position.Y, -Yaw);
    }

    internal bool IsFinite => double.IsFinite(X) && double.IsFinite(Y) && double.IsFinite(Yaw);

    internal static bool Faces(Pose pose, Pose goal) => Math.Abs(Turn(pose.Yaw, goal.Yaw)) <= YawTolerance;

    /// <summary>The shorter turn from one heading to another, from −π to π.</summary>
    internal static double Turn(double from, double to)
    {
        var angle = to - from;
        var size = Math.Abs(angle);

        // The remainder is slow, and only a difference of a whole turn or more needs it.
        if (size <= Math.PI)
            return angle;
        return size < Math.Tau ? angle - Math.CopySign(Math.Tau, angle) : Math.IEEERemainder(angle, Math.Tau);
    }
}
