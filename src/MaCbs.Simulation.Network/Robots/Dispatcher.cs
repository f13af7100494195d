using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Formats;
using MaCbs.Formats.Missions;
using MaCbs.Ros.Transport;
using Serilog;

namespace MaCbs.Simulation.Network.Robots;

/// <summary>Plays a mission by the planner's status alone. A robot that someone else sends away never reaches our goal, and so gets no other.</summary>
internal sealed class Dispatcher
{
    public const string Name = "macbs_dispatcher";

    private static readonly Pose Nowhere = new(double.NaN, double.NaN);

    private readonly Mission mission;
    private readonly MissionScript script;
    private readonly PlannerLink planner;
    private readonly JobLink jobs;
    private readonly ILogger log;
    private double? startedAt;

    private Dispatcher(ITransport transport, Mission mission, EndlessGoals? endless, TimeProvider clock, ILogger log)
    {
        this.mission = mission;
        this.log = log;
        script = new MissionScript(mission, endless);
        planner = new PlannerLink(transport, clock, Advance);
        jobs = new JobLink(transport, clock, confirmsStops: false);
        jobs.Ended += record => log.Information("the job {Job:l}: {State:l} {Reason:l}", Wording.Quote(record.Id), record.State.Name(), record.Reason);
    }

    /// <summary>From now on it works whenever the transport spins.</summary>
    public static void Start(ITransport transport, Mission mission, EndlessGoals? endless, TimeProvider clock, ILogger log) =>
        _ = new Dispatcher(transport, mission, endless, clock, log);

    private void Advance(double now)
    {
        var reports = planner.Reports.ToDictionary(report => report.Robot);
        // The planner cannot keep clear of a robot that it has not yet seen.
        if (startedAt is null && mission.Robots.Any(robot => reports.GetValueOrDefault(robot.Name) is { Pose: null }))
            return;
        startedAt ??= now;

        var reachedBefore = script.GoalsReached;
        var arrivals = mission.Robots.Select(robot => reports.GetValueOrDefault(robot.Name) is { State: RobotState.Arrived, Goal: { } goal } ? goal : Nowhere);
        var floors = mission.Robots.Select(robot => reports.GetValueOrDefault(robot.Name)?.Floor ?? "");
        foreach (var due in script.Advance(now - startedAt.Value, [.. arrivals], [.. floors]))
        {
            if (due is GoalEvent goal)
                planner.SetGoal(goal.Robot, goal.Goal, goal.Floor);
            else if (due is ZoneEvent zone)
                planner.SetZone(zone.Zone, zone.IsClosed);
            else if (due is JobArrival arrival)
                jobs.Give(arrival);
        }
        planner.SendGoals();
        jobs.Send();
        if (script.GoalsReached > reachedBefore && script.GoalsReached == script.GoalsTotal)
            log.Information("the mission is done: {Goals:l} reached in {Seconds:0.0} s", Wording.Count(script.GoalsReached, "goal"), now - startedAt);
    }
}
