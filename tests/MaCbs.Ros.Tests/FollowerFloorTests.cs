using geometry_msgs.msg;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Ros.Following;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using Microsoft.Extensions.Time.Testing;
using nav2_msgs.srv;
using Pose = MaCbs.Fleet.Pose;

namespace MaCbs.Ros.Tests;

public sealed class FollowerFloorTests : IDisposable
{
    private static readonly Pose Cabin = new(1, 1);

    private readonly FakeTimeProvider time = new();
    private readonly RecordedLog log = new();
    private readonly List<string> loaded = [];
    private readonly MemoryTransport ros;
    private readonly FollowerNode node;
    private Pose pose = Cabin;

    public FollowerFloorTests()
    {
        var arguments = new RosArguments(FollowerNode.Name, []);
        ros = new MemoryTransport(arguments.Names);
        node = new FollowerNode(ros, arguments.ReadParameters(Assert.Fail), time, log.Logger);
        Send(1, "ground", Cabin, isArrival: false, released: 1);
        Pass(1);
    }

    private string Said => ros.Last<std_msgs.msg.String>("floor").Data;

    private bool HasDriven => ros.Sent<Twist>("cmd_vel").Exists(twist => twist.Linear.X != 0 || twist.Angular.Z != 0);

    public void Dispose()
    {
        node.Dispose();
        ros.Dispose();
    }

    [Fact]
    public void It_loads_the_map_sets_the_pose_and_names_the_floor_only_once_the_localiser_agrees()
    {
        var arrival = new Pose(4, 2);
        Serve(LoadMap_Response.RESULT_SUCCESS);

        Send(2, "first", arrival);
        Pass(5);

        Assert.Equal(["/maps/first.yaml"], loaded);
        Assert.Equal(arrival, ros.Last<PoseWithCovarianceStamped>("initialpose").Pose.Pose.ToPose());
        Assert.Equal(("ground", false), (Said, HasDriven));
        pose = arrival;
        Pass(3);
        Assert.Equal(("first", true), (Said, HasDriven));
        Assert.Single(ros.Sent<ClearEntireCostmap_Request>("local_costmap/clear_entirely_local_costmap"));
    }

    [Fact]
    public void It_stands_and_tries_again_while_the_map_cannot_be_loaded_though_its_pose_fits()
    {
        Serve(LoadMap_Response.RESULT_MAP_DOES_NOT_EXIST);

        Send(2, "first", Cabin);
        Pass(5);

        Assert.Equal(("ground", false), (Said, HasDriven));
        Assert.InRange(loaded.Count, 2, 3);
        Assert.Contains(log.Lines, line => line.Contains("give the floor a robot_map", StringComparison.Ordinal));
    }

    [Fact]
    public void A_robot_with_no_map_server_drives_once_it_names_the_floor_itself()
    {
        Send(2, "first", Cabin);
        Pass(3);
        Assert.False(HasDriven);
        Assert.Contains(log.Lines, line => line.Contains("nothing serves /map_server", StringComparison.Ordinal));

        ros.Send("floor", new std_msgs.msg.String { Data = "first" }, Qos.Latched);
        Pass(1);

        Assert.True(HasDriven);
    }

    [Fact]
    public void It_drives_no_plan_of_another_floor_that_it_has_not_ridden_to()
    {
        Send(2, "first", Cabin, isArrival: false);
        Pass(3);

        Assert.Equal(("ground", false), (Said, HasDriven));
    }

    private void Serve(byte result) => ((ITransport)ros).Serve<LoadMap, LoadMap_Request, LoadMap_Response>(
        "map_server/load_map",
        request =>
        {
            loaded.Add(request.MapUrl);
            return Task.FromResult(new LoadMap_Response { Result = result });
        });

    private void Send(long revision, string floor, Pose start, bool isArrival = true, int released = 2)
    {
        Waypoint[] waypoints = [new(start, 0, 0, []), new(start with { X = start.X + 2 }, 4, 4, [])];
        var order = new RobotOrder("", revision, 0, waypoints, released)
        {
            Floor = floor,
            Arrival = isArrival ? start : null,
        };
        var plan = order.ToMotionPlan("map");
        plan.MapFile = $"/maps/{floor}.yaml";
        ros.Send("motion_plan", plan, Qos.Latched);
    }

    private void Pass(double seconds)
    {
        for (var step = 0; step < seconds / FollowerNode.Period.TotalSeconds; step++)
        {
            time.Advance(FollowerNode.Period);
            ros.Send("odom", TwoRooms.Odometry(pose), Qos.Default);
            node.SpinOnce();
        }
    }
}
