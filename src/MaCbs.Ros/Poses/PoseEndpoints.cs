using geometry_msgs.msg;
using MaCbs.Ros.Transport;
using nav_msgs.msg;
using tf2_msgs.msg;

namespace MaCbs.Ros.Poses;

/// <summary>The topics that poses come from.</summary>
internal static class PoseEndpoints
{
    public static readonly Input<Odometry> Odometry = new($"{Endpoint.Robot}/odom", Qos.SensorData,
        "The robot's odometry.");

    public static readonly Input<PoseWithCovarianceStamped> Amcl = new($"{Endpoint.Robot}/amcl_pose", Qos.Latched,
        "The localiser's pose, which odometry carries on. Volatile publishers are heard too.");

    public static readonly Input<std_msgs.msg.String> Floor = new($"{Endpoint.Robot}/floor", Qos.Latched,
        "On a site of several floors, [the one whose map the robot has](ros.md#floors).");

    public static readonly Input<TFMessage> Tf = new($"{Endpoint.Robot}/tf", Qos.SensorData with { Depth = 100 },
        "The robot's own tree of frames.");

    public static readonly Input<TFMessage> StaticTf = new($"{Endpoint.Robot}/tf_static", Qos.Latched with { Depth = 100 },
        "The fixed part of that tree.");

    public static readonly Input<TFMessage> SharedTf = new("/tf", Qos.SensorData with { Depth = 2000 },
        "The tree that all robots share, in which a robot's frames begin with `<robot>/`.");

    public static readonly Input<TFMessage> SharedStaticTf = new("/tf_static", Qos.Latched with { Depth = 2000 },
        "The fixed part of that tree.");
}
