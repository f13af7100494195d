using System.Text;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;

namespace MaCbs.Http;

/// <summary>The fleet's state in Prometheus's text format.</summary>
internal sealed class Metrics
{
    private const string Gauge = "gauge";
    private const string Counter = "counter";

    private readonly StringBuilder text = new();

    public static string Of(FleetStatus fleet, GoalsServed served, Tally totals)
    {
        var metrics = new Metrics();
        metrics.AddFleet(fleet, served);
        metrics.AddJobs(fleet.Jobs, totals);
        metrics.AddRobots(fleet.Robots, totals);
        metrics.AddSite(fleet);
        return metrics.text.ToString();
    }

    private static string Escaped(string value) => value.Replace(@"\", @"\\").Replace("\"", "\\\"").Replace("\n", @"\n");

    private void AddFleet(FleetStatus fleet, GoalsServed served)
    {
        Add("fleet_paused", Gauge, "1 while the fleet is paused.", fleet.Paused ? 1 : 0);
        Add("fleet_in_service", Gauge, "0 while the fleet is out of service.", fleet.InService ? 1 : 0);
        Add("fleet_complaining", Gauge, "1 while the planner reports a fault or a warning.", fleet.Reason == "" ? 0 : 1);
        Add("goals_served_total", Counter, "Goals that got a route, by the planner's step that found it.", "step",
            served.ByStep, each => each.Step, each => each.Goals);
    }

    private void AddJobs(JobCounts jobs, Tally totals)
    {
        Add("jobs", Gauge, "Open jobs in each state.", "state",
            [JobState.Queued, JobState.Running], state => state.Name(), state => state == JobState.Queued ? jobs.Queued : jobs.Running);
        Add("jobs_ended_total", Counter, "Jobs that have ended, by their state.", "state",
            [JobState.Done, JobState.Cancelled, JobState.Failed], state => state.Name(), state => totals.Ended(state));
        Add("jobs_on_time_total", Counter, "Jobs that were done by their due time.", totals.OnTime());
        Add("jobs_late_total", Counter, "Jobs with a due time that were done after it, or failed.", totals.Late());
        Add("jobs_overdue", Gauge, "Open jobs whose due time has passed.", jobs.Overdue);
        Add("jobs_needing_attention", Gauge, "Jobs that wait for a person.", jobs.NeedAttention);
        Add("job_wait_seconds_total", Counter, "Seconds that the done jobs waited for their first stop.", totals.Waited());
        var spent = totals.Spent();
        Add("job_seconds_total", Counter, "The jobs' seconds, by cause.", "cause",
            Enum.GetValues<TimeUse>(), use => use.SnakeName(), use => spent[use]);
    }

    private void AddRobots(IReadOnlyList<RobotStatus> robots, Tally totals)
    {
        Add("robots", Gauge, "Robots in each state.", "state",
            Enum.GetValues<RobotState>(), state => state.Name(), state => robots.Count(robot => robot.State == state));
        Add("battery_ratio", Gauge, "Each robot's charge, from 0 to 1.", "robot",
            robots.Where(robot => robot.Charge is not null), robot => robot.Name, robot => robot.Charge!.Value);
        var spent = robots.ToDictionary(robot => robot.Name, robot => totals.Spent(robot.Name));
        Add("robot_jobs_done_total", Counter, "The jobs that each robot has done.", "robot",
            spent.Keys, robot => robot, robot => totals.Ended(JobState.Done, robot));
        Add("robot_busy_seconds_total", Counter, "The seconds in which each robot had a job.", "robot",
            spent, each => each.Key, each => each.Value.Total);
        Add("robot_lost_seconds_total", Counter, "Those of them that went neither to driving nor to stops.", "robot",
            spent, each => each.Key, each => Math.Max(0, each.Value.Lost));
    }

    private void AddSite(FleetStatus fleet)
    {
        Add("zone_closed", Gauge, "1 for a zone that is closed.", "zone", fleet.Zones, zone => zone.Name, zone => zone.Closed ? 1 : 0);
        Add("zone_waiting", Gauge, "Robots that wait for each zone.", "zone", fleet.Zones, zone => zone.Name, zone => zone.Waiting.Count);
        if (fleet is not { Lifts: { } lifts, Doors: { } doors })
            return;
        Add("lift_fault", Gauge, "1 for a lift that takes no robot.", "lift",
            lifts, lift => lift.Key, lift => lift.Value.Fault is null ? 0 : 1);
        Add("door_fault", Gauge, "1 for a door that is silent or does not open.", "door",
            doors, door => door.Key, door => door.Value.Fault is null ? 0 : 1);
    }

    private void Add(string name, string type, string help, double value)
    {
        Declare(name, type, help);
        text.AppendJoin("", "macbs_", name, $" {Math.Round(value, 3)}\n");
    }

    private void Add<T>(
        string name, string type, string help, string label, IEnumerable<T> items, Func<T, string> keyOf, Func<T, double> valueOf)
    {
        Declare(name, type, help);
        foreach (var item in items)
            text.AppendJoin("", "macbs_", name, $"{{{label}=\"{Escaped(keyOf(item))}\"}} {Math.Round(valueOf(item), 3)}\n");
    }

    private void Declare(string name, string type, string help) =>
        text.AppendJoin("", "# HELP macbs_", name, " ", help, "\n# TYPE macbs_", name, " ", type, "\n");
}
