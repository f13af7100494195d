using System.Text;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;

namespace MaCbs.Http;

/// <summary>The fleet's state in Prometheus's text format.</summary>
internal static class Metrics
{
    public static Reply Of(FleetState fleet)
    {
        var text = new StringBuilder();
        var counts = fleet.Jobs.Counts;
        Add("robots", "gauge", "Robots in each state.", "state",
            Enum.GetValues<RobotState>().Select(state => (state.Name(), (double)fleet.Robots.Count(robot => robot.Report.State == state))));
        Add("goals_served_total", "counter", "Goals that got a route, by the planner's step that found it.", "step",
            fleet.GoalsServed.ByStep.Select(each => (each.Step, (double)each.Goals)));
        Add("jobs", "gauge", "Open jobs in each state.", "state", Jobs(JobState.Queued, JobState.Running));
        Add("jobs_ended_total", "counter", "Jobs that have ended, by their state.", "state", Jobs(JobState.Done, JobState.Cancelled, JobState.Failed));
        One("job_wait_seconds_total", "counter", "Seconds that the done jobs waited for their first stop.", fleet.Jobs.SecondsWaited);
        One("jobs_needing_attention", "gauge", "Jobs that wait for a person.", fleet.Jobs.NeedAttention);
        One("fleet_paused", "gauge", "1 while the fleet is paused.", fleet.IsPaused ? 1 : 0);
        One("fleet_complaining", "gauge", "1 while the planner reports a fault or a warning.", fleet.Reason == "" ? 0 : 1);
        Add("battery_ratio", "gauge", "Each robot's charge, from 0 to 1.", "robot",
            fleet.Robots.Where(robot => robot.Charge is not null).Select(robot => (robot.Report.Robot, robot.Charge!.Value)));
        Add("zone_closed", "gauge", "1 for a zone that is closed.", "zone", fleet.Zones.Select(zone => (zone.Zone.Name, zone.IsClosed ? 1.0 : 0)));
        Add("zone_waiting", "gauge", "Robots that wait for each zone.", "zone", fleet.Zones.Select(zone => (zone.Zone.Name, (double)zone.Waiting.Count)));
        if (!fleet.Equipment.IsEmpty)
        {
            Add("lift_fault", "gauge", "1 for a lift that takes no robot.", "lift",
                fleet.Equipment.Lifts.Select(lift => (lift.View.Name, lift.View.Fault is null ? 0 : 1.0)));
            Add("door_fault", "gauge", "1 for a door that is silent or does not open.", "door",
                fleet.Equipment.Doors.Select(door => (door.View.Name, door.View.Fault is null ? 0 : 1.0)));
        }
        return new Reply(200, Encoding.UTF8.GetBytes(text.ToString()), "text/plain; version=0.0.4; charset=utf-8");

        IEnumerable<(string, double)> Jobs(params JobState[] states) => states.Select(state => (state.Name(), (double)counts[state]));

        void One(string name, string type, string help, double value) => Add(name, type, help, null, [("", value)]);

        void Add(string name, string type, string help, string? label, IEnumerable<(string Key, double Value)> samples)
        {
            text.AppendJoin("", "# HELP macbs_", name, " ", help, "\n# TYPE macbs_", name, " ", type, "\n");
            foreach (var (key, value) in samples)
                text.AppendJoin("", "macbs_", name, label is null ? "" : $"{{{label}=\"{Escaped(key)}\"}}", $" {value}\n");
        }
    }

    private static string Escaped(string value) => value.Replace(@"\", @"\\").Replace("\"", "\\\"").Replace("\n", @"\n");
}
