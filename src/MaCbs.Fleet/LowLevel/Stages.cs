using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Timetables;

namespace MaCbs.Fleet.LowLevel;

/// <summary>
/// Cuts long trips into stages, as a rolling horizon does (Li et al. 2021). A stage is a route like any other, which
/// ends where its robot can rest, and the next replaces it well before the robot gets there.
/// </summary>
/// <remarks>Each stage ends nearer to the place than the last, so a trip has an end, or meets what blocks it.</remarks>
/// <param name="horizon">Null where trips are planned whole.</param>
internal sealed class Stages(Horizon? horizon, Traffic traffic, RestPlaces rests)
{
    // The share of the horizon that is left of a stage when the next is planned.
    private const double ShareLeft = 0.6;

    // The share of the horizon by which a stage gets farther than the last, and which it leaves for the next, at least.
    private const double LeastShare = 0.2;

    public bool AreUsed => horizon is not null;

    /// <summary>Whether a route takes a robot to its place, or along a stage that needs no successor yet.</summary>
    public bool IsOnCourse(PlannedRobot robot, TimedRoute route) => robot.IsServedBy(route) || Lasts(robot, route);

    /// <summary>Whether a route is a stage of a robot's trip that needs no successor yet.</summary>
    public bool Lasts(PlannedRobot robot, TimedRoute route) =>
        robot.HasStage(route) && route[route.Last].Arrival - Start(robot) >= ShareLeft * SecondsFor(robot);

    /// <summary>The seconds of driving that one search looks ahead.</summary>
    public double SecondsFor(PlannedRobot robot) => horizon?.SecondsFor(robot) ?? double.PositiveInfinity;

    /// <summary>Says of a visit whether a robot's next stage may end there, if it may rest there.</summary>
    /// <remarks>
    /// No stage ends in a single lane or in a zone with a capacity, so a robot enters those only with a way through.
    /// A robot that a closed zone keeps from its place is taken all the way to that.
    /// </remarks>
    public Predicate<Visit> EndsOf(PlannedRobot robot)
    {
        if (horizon is null || !robot.HasGoal)
            return _ => false;
        var earliest = Start(robot) + SecondsFor(robot);
        var least = LeastShare * SecondsFor(robot);
        var most = Math.Min(CostToGo.ClosedPenalty, robot.LeastBeyond - (Lasts(robot, robot.Route) ? 0 : least));
        return visit => visit.Arrival >= earliest && visit.Step.ToGo >= least && visit.Step.ToGo <= most
            && LeavesRoom(visit.Step);

        bool LeavesRoom(Step step) => step.Motion.Resources.AtEnd is []
            && (step.Vertex == Step.NoVertex ? robot.Graph.VertexNear(step.Way.To) : step.Vertex) is { } vertex
            && rests.HasWayRound(robot.Graph.Roadmap, vertex);
    }

    private double Start(PlannedRobot robot) => Math.Max(traffic.Now, robot.Route[robot.LastReleased].Arrival);
}
