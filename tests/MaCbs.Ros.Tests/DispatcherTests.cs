using MaCbs.Fleet;
using MaCbs.Formats.Missions;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using MaCbs.Simulation.Network.Robots;
using macbs_ros.msg;
using static MaCbs.Ros.Tests.TwoRooms;

namespace MaCbs.Ros.Tests;

public class DispatcherTests : NodeTest
{
    private static readonly Pose Corner = new(1, 2.4);

    public DispatcherTests()
    {
        ros.Send("map", Grid(), Qos.Latched);
        Dispatcher.Start(ros, new Mission([new MissionRobot("robot1", West, East, [West])], []), null, time, log.Logger);
    }

    [Fact]
    public void A_robot_gets_its_first_goal_once_it_is_seen_and_the_next_once_it_has_arrived()
    {
        SpinUntil(() => ros.Sent<FleetStatus>("~/status").Count > 2);
        Assert.Empty(Given());

        FollowUntil(() => log.Lines.Any(line => line.StartsWith("the mission is done: 2 goals", StringComparison.Ordinal)));

        Assert.Equal([East.Position, West.Position], Given().Distinct());
    }

    [Fact]
    public void A_robot_that_a_user_sends_away_is_left_alone()
    {
        ros.Send("robot1/odom", Odometry(West), Qos.SensorData);
        SpinUntil(() => Robot("robot1").State == RobotStatus.DRIVING);
        ros.Send("robot1/fleet_goal", Goal(Corner), Qos.Default);

        FollowUntil(() => Robot("robot1").State == RobotStatus.ARRIVED);
        var statuses = ros.Sent<FleetStatus>("~/status").Count;
        FollowUntil(() => ros.Sent<FleetStatus>("~/status").Count > statuses + 2);

        Assert.Equal(Corner.Position, Robot("robot1").Goal.ToPose().Position);
        Assert.Equal([East.Position], Given().Distinct());
    }

    private IEnumerable<Point> Given() => ros.Sent<FleetGoal>("~/goals").SelectMany(goals => goals.Goals).Select(goal => goal.Goal.ToPose().Position);

    private void FollowUntil(Func<bool> condition) => SpinUntil(() =>
    {
        var plan = ros.Sent<TimedPlan>("robot1/timed_plan").LastOrDefault();
        ros.Send("robot1/odom", Odometry(plan?.Waypoints[(int)plan.Released - 1].Pose.ToPose() ?? West), Qos.SensorData);
        return condition();
    });
}
