using MaCbs.Fleet;
using MaCbs.Ros.Mapping;
using tf2_msgs.msg;

namespace MaCbs.Ros.Tests;

internal static class Frames
{
    /// <summary>Where an odometry frame is on the map: shifted and turned, so that a pose left in it is plainly wrong.</summary>
    public static readonly Pose OdomOnMap = new(10, -4, Math.PI / 2);

    public static Pose InOdom(Pose pose) => new(pose.Y + 4, 10 - pose.X, pose.Yaw - (Math.PI / 2));

    public static TFMessage Tf(string parent, string child, Pose pose) => new()
    {
        Transforms = [new()
        {
            Header = { FrameId = parent },
            ChildFrameId = child,
            Transform = { Translation = { X = pose.X, Y = pose.Y }, Rotation = pose.ToMessage().Orientation },
        }],
    };
}
