using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using sensor_msgs.msg;
using std_msgs.msg;

namespace MaCbs.Ros.Jobs;

/// <summary>The topics in one robot's namespace that are about its work and not its route.</summary>
internal sealed class WorkLink : IDisposable
{
    private readonly string name;
    private readonly IFleetControls fleet;
    private readonly long firstGoalId;
    private readonly IPublisher<GoalProgress> progress;
    private readonly IDisposable[] subscriptions;
    private (ulong Goal, string State, double Metres, double Arrival, bool HasArrived, bool IsPaused, string? Job)? told;

    /// <param name="firstGoalId">Above the id of every goal of an earlier planner.</param>
    public WorkLink(ITransport transport, string name, IFleetControls fleet, long firstGoalId)
    {
        this.name = name;
        this.fleet = fleet;
        this.firstGoalId = firstGoalId;
        progress = JobEndpoints.Progress.Advertise(transport, name);
        subscriptions =
        [
            JobEndpoints.Battery.Subscribe(transport, battery => Member.Charge = ShareOf(battery) ?? Member.Charge, name),
            JobEndpoints.ActionResults.Subscribe(transport, Receive, name),
        ];
    }

    private FleetMember Member => fleet.Jobs.Member(name);

    /// <summary>Whether the robot has got a goal or a job, reached a stop or been paused since it was last told of.</summary>
    public bool HasNews => told is not { } last || (last.Goal, last.HasArrived, last.IsPaused, last.Job) != (GoalId, Member.HasArrived, IsPaused, JobId);

    private bool IsPaused => Member.Switches.IsPaused || fleet.Jobs.IsFleetPaused;

    private string? JobId => (Member.Duty as JobDuty)?.Job;

    private ulong GoalId => fleet.Coordinator.Robots.GetValueOrDefault(name)?.Goal is { } goal
        ? (ulong)(firstGoalId + goal.Target.Number)
        : 0;

    /// <summary>Null if the message has none. Many drivers give per cent, though the message asks for a share.</summary>
    public static double? ShareOf(BatteryState battery) => (battery.Percentage, battery.Charge / battery.Capacity) switch
    {
        ( > 0 and <= 1.02f and var share, _) => Math.Min(1, share),
        ( > 1.02f and <= 102 and var percent, _) => Math.Min(1, percent / 100.0),
        (_, >= 0 and <= 1.1f and var share) => Math.Min(1, share),
        (0, _) => 0,
        _ => null,
    };

    /// <summary>Publishes how the robot stands, unless that has hardly changed.</summary>
    public void Update(RobotReport report, GoalForecast forecast, Header header)
    {
        var arrival = forecast.Seconds is { } seconds ? header.Stamp.ToSeconds() + seconds : 0;
        var state = report.State.Name();
        var isLive = fleet.Coordinator.Robots[name].Goal is { IsLive: true };
        if (!HasNews && told is { } last && last.State == state && Math.Abs(last.Metres - forecast.Metres) < 0.05 && (!isLive || Math.Abs(last.Arrival - arrival) < 1))
            return;
        told = (GoalId, state, forecast.Metres, arrival, Member.HasArrived, IsPaused, JobId);
        var record = fleet.Jobs.JobOf(name);
        progress.Publish(new GoalProgress
        {
            Header = header,
            GoalId = GoalId,
            Goal = report.Goal.GetValueOrDefault().ToMessage(),
            State = state,
            Job = record?.Id ?? "",
            StopsDone = (uint)(record?.StopsDone ?? 0),
            Paused = IsPaused,
            DistanceRemaining = forecast.Metres,
            Arrival = StandardMessages.ToTime(arrival),
            Actions = Member.HasArrived && record is { HasDoneActions: false }
                ? [.. record.Job.Stops[record.StopsDone].Actions.Select(action => action.ToMessage())]
                : [],
            AtCharger = Member.RestPlace is { Kind: PlaceKind.Charger } && report.State == RobotState.Arrived,
        });
    }

    public void Dispose() => Array.ForEach([progress, .. subscriptions], topic => topic.Dispose());

    private void Receive(ActionResult result) =>
        fleet.Jobs.EndActions(name, (long)result.GoalId - firstGoalId, result.Success ? null : Wording.Quote(result.Reason));
}
