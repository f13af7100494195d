using MaCbs.Fleet;
using MaCbs.Fleet.Coordination;
using MaCbs.Formats.Missions;
using MaCbs.Search;

namespace MaCbs.Simulation;

/// <summary>The node's coordinator and simulated robots, on a simulated clock with no network. A search takes no simulated time.</summary>
internal sealed class InProcessFleet : ISimulatedFleet
{
    private const int ControlStepsPerFrame = 2;

    private readonly OrderedDictionary<string, SimulatedRobot> robots = [];
    private readonly Coordinator coordinator = new();
    private readonly SearchOptions search;
    private long controlSteps;

    public InProcessFleet(Mission mission, FleetPlanner planner, SearchOptions search)
    {
        this.search = search;
        coordinator.UsePlanner(planner);
        foreach (var robot in mission.Robots)
            robots[robot.Name] = new SimulatedRobot(robot.Start, planner.Options);
    }

    public double Time => controlSteps * SimulatedRobot.ControlPeriod;

    public IReadOnlyList<Pose> Poses => [.. robots.Values.Select(robot => robot.Pose)];

    public IEnumerable<RobotReport> Reports => coordinator.Reports;

    public bool IsSettled => coordinator.IsSettled;

    public bool HasStalledRobot => robots.Values.Any(robot => robot.IsStalled);

    public void Apply(MissionEvent happening)
    {
        if (happening is GoalEvent goal)
            coordinator.SetGoal(goal.Robot, goal.Goal);
        else if (happening is StallEvent stall)
            robots[stall.Robot].Stall(stall.Seconds);
    }

    public void Advance()
    {
        coordinator.Tick(Time);
        foreach (var (name, robot) in robots)
            coordinator.Observe(name, robot.Pose);
        if (coordinator.TakeRequest() is { } request)
            coordinator.Complete(request.Run(search));
        foreach (var order in coordinator.TakeChangedOrders())
            robots[order.Robot].Receive(order);
        for (var step = 0; step < ControlStepsPerFrame; step++, controlSteps++)
        {
            foreach (var robot in robots.Values)
                robot.Step();
        }
    }
}
