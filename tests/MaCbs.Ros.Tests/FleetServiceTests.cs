using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using macbs_ros.srv;
using static MaCbs.Ros.Tests.TwoRooms;

namespace MaCbs.Ros.Tests;

public sealed class FleetServiceTests : NodeTest
{
    [Fact]
    public void A_dry_run_tells_no_robot_anything_and_names_what_it_rejects()
    {
        Assert.Equal("there is no map yet", DryRun(("robot1", West, East)).Reason);
        ros.Send("map", Grid(), Qos.Latched);

        var good = DryRun(("robot1", West, East));

        Assert.Equal((true, 0u, East.X), (good.Success, good.Plans[0].Released, good.Plans[0].Waypoints[^1].Pose.Position.X));
        Assert.StartsWith("robot1: goal", DryRun(("robot1", West, InTheWall)).Reason);
        Assert.Contains("give a start", DryRun(("robot1", null, East)).Reason);
        Assert.Contains("two robots", DryRun(("robot1", West, East), ("robot1", East, West)).Reason);
        Assert.Empty(ros.Sent<TimedPlan>("robot1/timed_plan"));
    }

    [Fact]
    public void Cancelling_stops_a_robot_short_of_its_goal_and_names_unknown_robots()
    {
        Drive();

        var reply = Call<CancelGoals_Request, CancelGoals_Response>("~/cancel", new() { Robots = ["/robot1", "ghost"] });

        Assert.Equal((false, "no robot is named 'ghost'", "robot1"), (reply.Success, reply.Reason, reply.Cancelled.Single()));
        SpinUntil(() => Plan("robot1").Waypoints[^1].Pose.Position.X < East.X);
        Assert.True(Plan("robot1").ToOrder().IsFullyReleased);
    }
}
