using System.Diagnostics;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Nodes;
using MaCbs.Ros.NodeServices;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using macbs_ros.srv;
using Microsoft.Extensions.Time.Testing;
using static MaCbs.Ros.Tests.TwoRooms;

namespace MaCbs.Ros.Tests;

/// <summary>A planner node on topics in memory and a fake clock.</summary>
public abstract class NodeTest : IDisposable
{
    private protected readonly FakeTimeProvider time = new();
    private protected readonly RecordedLog log = new();
    private protected readonly RosoutSink rosout = new("macbs_planner");
    private protected MemoryTransport ros;
    private protected PlannerNode node;

    protected NodeTest() => Start();

    private protected FleetStatus Status => ros.Last<FleetStatus>("~/status") ?? new();

    public virtual void Dispose()
    {
        node?.Dispose();
        ros.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected void Start(Action? before = null, params string[] more)
    {
        node?.Dispose();
        node = null;
        var arguments = new RosArguments("macbs_planner", ["-p", "robots:=[robot1]", "-p", "time_limit:=60", "-p", "state_file:=''", .. more]);
        ros = new MemoryTransport(arguments.Names);
        before?.Invoke();
        node = new PlannerNode(ros, arguments.ReadParameters(Assert.Fail), time, log.Logger, rosout);
    }

    private protected void Drive()
    {
        ros.Send("map", Grid(), Qos.Latched);
        ros.Send("robot1/odom", Odometry(West), Qos.SensorData);
        ros.Send("robot1/fleet_goal", Goal(East), Qos.Default);
        SpinUntil(() => Robot("robot1").State == RobotStatus.DRIVING);
    }

    private protected void Arrive() => SpinUntil(() =>
    {
        var order = Plan("robot1").ToOrder();
        ros.Send("robot1/odom", Odometry(order.Waypoints[order.Released - 1].Pose), Qos.SensorData);
        return Robot("robot1").State == RobotStatus.ARRIVED;
    });

    private protected RobotStatus Robot(string name) => Status.Robots.Find(robot => robot.Robot == name) ?? new();

    private protected TimedPlan Plan(string robot) => ros.Sent<TimedPlan>($"{robot}/timed_plan")[^1];

    private protected void SpinUntil(Func<bool> condition)
    {
        var waited = Stopwatch.StartNew();
        while (!condition())
        {
            Assert.True(waited.Elapsed < TimeSpan.FromMinutes(2), $"Gave up waiting. The log has:\n{string.Join('\n', log.Lines)}");
            node.SpinOnce();
            // Work takes no time on this clock, or else poses would time out on a slow machine and not on a fast one.
            if (!node.IsWorking)
                time.Advance(PlannerNode.Period / 2);
        }
    }

    private protected TResponse Call<TRequest, TResponse>(string service, TRequest request)
    {
        var reply = ros.Call<TRequest, TResponse>(service, request);
        SpinUntil(() => reply.IsCompleted);
        return reply.Result;
    }

    private protected PlanFleet_Response DryRun(params (string Robot, Fleet.Pose? Start, Fleet.Pose Goal)[] goals) =>
        Call<PlanFleet_Request, PlanFleet_Response>("~/plan", new() { Goals = TwoRooms.Goals(goals).Goals });
}
