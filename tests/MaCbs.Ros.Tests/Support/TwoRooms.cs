using geometry_msgs.msg;
using MaCbs.Fleet;
using MaCbs.Ros.Mapping;
using nav_msgs.msg;
using Pose = MaCbs.Fleet.Pose;

namespace MaCbs.Ros.Tests;

/// <summary>A floor of 6 m by 3 m with one door, and the messages that its users send.</summary>
internal static class TwoRooms
{
    public static readonly Pose West = new(1, 1.5), East = new(5, 1.5, 1), InTheWall = new(3.2, 0.4);

    private const string Drawing = """
        ......@.....
        ......@.....
        ............
        ............
        ......@.....
        ......@.....
        """;

    public static OccupancyGrid Grid(string frame = "map") =>
        new OccupancyMap(12, 6, 0.5, default, Drawing.Where(c => c is '.' or '@').Select(c => (sbyte)(c == '@' ? 100 : 0)).ToArray())
            .ToMessage(new() { FrameId = frame });

    public static Odometry Odometry(Pose pose, string frame = "map") => new() { Header = { FrameId = frame }, Pose = { Pose = pose.ToMessage() } };

    public static PoseStamped Goal(Pose pose, string frame = "map") => new() { Header = { FrameId = frame }, Pose = pose.ToMessage() };

    public static macbs_ros.msg.FleetGoal Goals(params (string Robot, Pose? Start, Pose Goal)[] goals) => new()
    {
        Goals = [.. goals.Select(each => new macbs_ros.msg.RobotGoal
        {
            Robot = each.Robot,
            Goal = each.Goal.ToMessage(),
            HasStart = each.Start is not null,
            Start = each.Start.GetValueOrDefault().ToMessage(),
        })],
    };
}
