using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Ros;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Following;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using MaCbs.Vda5050.Driving;
using MaCbs.Vda5050.Mqtt;
using macbs_ros.msg;
using sensor_msgs.msg;

namespace MaCbs.Vda5050.Bridge;

/// <summary>The topics in one vehicle's namespace, joined to its driver. Whatever fails here holds only it.</summary>
internal sealed class VehicleLink : IDisposable
{
    private const double SecondsToRepeat = 1;

    private readonly IPublisher<BatteryState> batteries;
    private readonly IPublisher<ActionResult> results;
    private readonly IDisposable[] subscriptions;
    private readonly ThrottledLog log;
    private Outcome? answered;
    private Outcome? unreadableActions;
    private string? denial;
    private double repeatedAt = double.NegativeInfinity;

    public VehicleLink(ITransport transport, SiteRobot robot, VehicleDriver driver, ThrottledLog log)
    {
        Robot = robot;
        Driver = driver;
        this.log = log;
        batteries = transport.CreatePublisher<BatteryState>(JobEndpoints.Battery.NameFor(Name), Qos.Default);
        results = transport.CreatePublisher<ActionResult>(JobEndpoints.ActionResults.NameFor(Name), Qos.Default);
        subscriptions =
        [
            new PlanFeed(transport, (plan, _) => Receive(plan), Ignore, $"{Name}/"),
            transport.Subscribe<GoalProgress>(JobEndpoints.Progress.NameFor(Name), Qos.Latched, Assign),
        ];
    }

    public SiteRobot Robot { get; }

    public string Name => Robot.Name;

    /// <summary>What stands before <c>/order</c>.</summary>
    public string Topic => Robot.Vehicle!.Topic;

    public VehicleDriver Driver { get; }

    /// <summary>Null while the site in force has the vehicle as this link does.</summary>
    public Handover? Handover { get; set; }

    /// <summary>Whether something has come for it since its last step, from the broker or the planner.</summary>
    public bool HasNews { get; private set; } = true;

    /// <summary>What the last step came to.</summary>
    public VehicleWord? Word { get; private set; }

    public VehicleReport Report => Word!.ToMessage(Name, Handover?.Remark ?? Driver.Remark, Driver.Floor);

    /// <summary>Takes why the broker cannot be reached, or null once it can.</summary>
    public void NoteBroker(string? outage)
    {
        HasNews = true;
        denial = null;
        Driver.Watch.NoteBroker(outage);
    }

    /// <summary>Holds the vehicle until the next connection, as some of its messages cannot come.</summary>
    public void NoteDenial(string reason) => denial ??= reason;

    public void Hear(Delivery delivery, double now)
    {
        HasNews = true;
        string? fault;
        try
        {
            fault = Driver.Watch.Hear(delivery.Topic[(Topic.Length + 1)..], delivery.Payload, delivery.IsRetained, now);
        }
        catch (Exception failure)
        {
            fault = $"the bridge failed on it: {Wording.Printable(failure.Message)}";
        }
        if (fault is not null)
            log.Warn($"{Name}: {delivery.Topic}", $"dropped, as {fault}");
    }

    /// <summary>Steps the driver, and passes on the charge and how the actions ended.</summary>
    public void Step(double now, DateTimeOffset time)
    {
        HasNews = false;
        try
        {
            var word = Driver.Step(now);
            Word = word with { Fault = denial ?? word.Fault ?? Handover?.Fault };
            Tell(now, time);
        }
        catch (Exception failure)
        {
            var fault = $"the bridge cannot drive it: {Wording.Printable(failure.Message)}";
            Word = new VehicleWord(Driver.Watch.Pose, IsBusy: false, IsCommitted: true, fault);
            log.Warn(Name, fault);
        }
    }

    public void Dispose() => Array.ForEach([batteries, results, .. subscriptions], topic => topic.Dispose());

    private void Receive(RobotOrder plan)
    {
        HasNews = true;
        Driver.Receive(plan);
    }

    private void Ignore(string topic, string fault) => log.Warn($"{Name}/{topic} ignored", fault);

    private void Tell(double now, DateTimeOffset time)
    {
        var isDue = now - repeatedAt >= SecondsToRepeat;
        repeatedAt = isDue ? now : repeatedAt;
        var outcome = unreadableActions ?? Driver.Outcome;
        if (outcome is var (goal, failure) && (isDue || outcome != answered))
            results.Publish(new ActionResult { GoalId = goal, Success = failure is null, Reason = failure ?? "" });
        answered = outcome;
        if (!isDue || Driver.Watch.State is not { } state)
            return;
        batteries.Publish(new BatteryState
        {
            Header = time.ToHeader(""),
            Percentage = (float)state.Charge,
            Charge = float.NaN,
            Capacity = float.NaN,
            Present = true,
        });
    }

    /// <summary>Actions that cannot be read fail, and the rest of the message, such as a pause, still holds.</summary>
    private void Assign(GoalProgress progress)
    {
        HasNews = true;
        List<Fleet.Jobs.StopAction> actions = [];
        unreadableActions = null;
        try
        {
            actions = progress.Actions.ConvertAll(JobMessages.ToAction);
        }
        catch (InputException fault)
        {
            unreadableActions = new Outcome(progress.GoalId, fault.Message);
            log.Warn($"{Name}/goal_progress", fault.Message);
        }
        Driver.Assignment = new Assignment(
            progress.GoalId, progress.Job, (int)progress.StopsDone, actions, progress.AtCharger, progress.Paused);
    }
}
