using builtin_interfaces.msg;
using MaCbs.Fleet;
using nav_msgs.msg;
using std_msgs.msg;
using PoseMessage = geometry_msgs.msg.Pose;

namespace MaCbs.Ros.Mapping;

/// <summary>Poses, times and maps, to and from the standard messages of ROS 2.</summary>
internal static class StandardMessages
{
    private const long NanosecondsPerSecond = 1_000_000_000;

    /// <summary>The pose on the floor. The quaternion need not have unit length, and one of all zeros means no turn.</summary>
    public static Pose ToPose(this PoseMessage pose)
    {
        var q = pose.Orientation;
        var yaw = Math.Atan2(2 * ((q.W * q.Z) + (q.X * q.Y)), (q.W * q.W) + (q.X * q.X) - (q.Y * q.Y) - (q.Z * q.Z));
        return new Pose(pose.Position.X, pose.Position.Y, yaw);
    }

    public static PoseMessage ToMessage(this Pose pose) => new()
    {
        Position = { X = pose.X, Y = pose.Y },
        Orientation = { Z = Math.Sin(pose.Yaw / 2), W = Math.Cos(pose.Yaw / 2) },
    };

    public static Header ToHeader(this DateTimeOffset time, string frame)
    {
        var (sec, nanosec) = Split((time - DateTimeOffset.UnixEpoch).Ticks * TimeSpan.NanosecondsPerTick);
        return new Header { Stamp = { Sec = sec, Nanosec = nanosec }, FrameId = frame };
    }

    /// <summary>The frame without the leading slash of older tools, or null where none is named.</summary>
    public static string? Frame(this Header header) => header.FrameId.TrimStart('/') is { Length: > 0 } frame ? frame : null;

    public static Duration ToDuration(double seconds)
    {
        var (sec, nanosec) = Split((long)Math.Round(seconds * NanosecondsPerSecond));
        return new Duration { Sec = sec, Nanosec = nanosec };
    }

    public static Time ToTime(double seconds)
    {
        var (sec, nanosec) = Split((long)Math.Round(seconds * NanosecondsPerSecond));
        return new Time { Sec = sec, Nanosec = nanosec };
    }

    /// <summary>The seconds on a clock, as ROS 2 counts them.</summary>
    public static double Seconds(this TimeProvider clock) => (clock.GetUtcNow() - DateTimeOffset.UnixEpoch).TotalSeconds;

    public static double ToSeconds(this Duration span) => span.Sec + ((double)span.Nanosec / NanosecondsPerSecond);

    public static double ToSeconds(this Time time) => time.Sec + ((double)time.Nanosec / NanosecondsPerSecond);

    /// <exception cref="ArgumentException">The grid is no valid map. The message says why.</exception>
    public static OccupancyMap ToMap(this OccupancyGrid grid)
    {
        var info = grid.Info;
        if (OccupancyMap.SizeFault(info.Width, info.Height) is { } fault)
            throw new ArgumentException(fault);

        // Through decimal, the float nearest to 0.05 becomes the double nearest to it, as in the map's file.
        var resolution = info.Resolution is > 1e-9f and < 1e9f ? (double)(decimal)info.Resolution : info.Resolution;
        return new OccupancyMap((int)info.Width, (int)info.Height, resolution, info.Origin.ToPose(), grid.Data.ToArray());
    }

    public static OccupancyGrid ToMessage(this OccupancyMap map, Header header)
    {
        var grid = new OccupancyGrid
        {
            Header = header,
            Info = { Width = (uint)map.Width, Height = (uint)map.Height, Resolution = (float)map.Resolution, Origin = map.Origin.ToMessage() },
        };
        grid.Data.AddRange(map.Cells.Span);
        return grid;
    }

    // The seconds round down, so that the nanoseconds are never negative.
    private static (int Seconds, uint Nanoseconds) Split(long nanoseconds)
    {
        var (seconds, rest) = Math.DivRem(nanoseconds, NanosecondsPerSecond);
        return rest < 0 ? ((int)seconds - 1, (uint)(rest + NanosecondsPerSecond)) : ((int)seconds, (uint)rest);
    }
}
