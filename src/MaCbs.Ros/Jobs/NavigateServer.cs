using action_msgs.msg;
using action_msgs.srv;
using geometry_msgs.msg;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats.Jobs;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using nav2_msgs.action;
using std_msgs.msg;
using unique_identifier_msgs.msg;

namespace MaCbs.Ros.Jobs;

/// <summary>Serves Nav2's action <c>NavigateToPose</c> for one robot. A new goal aborts the one before it, as in Nav2.</summary>
internal sealed class NavigateServer : IDisposable
{
    // Ended goals are kept for clients that ask for the result late.
    private const int MostKept = 10;
    private const sbyte Refused = 1;
    private const sbyte UnknownGoal = 2;
    private const sbyte GoalHasEnded = 3;

    private readonly List<Navigation> navigations = [];
    private readonly string robot;
    private readonly IFleetControls fleet;
    private readonly Func<PoseStamped, bool> trySetGoal;
    private readonly TimeProvider time;
    private readonly IPublisher<NavigateToPose_FeedbackMessage> feedback;
    private readonly IPublisher<GoalStatusArray> status;
    private readonly IDisposable[] services;

    /// <param name="trySetGoal">Gives the robot a goal, and tells whether that was taken.</param>
    /// <exception cref="TransportException">This ROS 2 has no nav2_msgs.</exception>
    public NavigateServer(ITransport transport, string action, string robot, IFleetControls fleet, Func<PoseStamped, bool> trySetGoal, TimeProvider time)
    {
        this.robot = robot;
        this.fleet = fleet;
        this.trySetGoal = trySetGoal;
        this.time = time;
        var name = $"{transport.Names.ResolveService($"{robot}/{action}")}/_action";
        feedback = transport.CreatePublisher<NavigateToPose_FeedbackMessage>($"{name}/feedback", Qos.Default);
        status = transport.CreatePublisher<GoalStatusArray>($"{name}/status", Qos.Latched);
        services =
        [
            transport.Serve<NavigateToPose_SendGoal, NavigateToPose_SendGoal_Request, NavigateToPose_SendGoal_Response>(
                $"{name}/send_goal", request => Task.FromResult(Begin(request))),
            transport.Serve<NavigateToPose_GetResult, NavigateToPose_GetResult_Request, NavigateToPose_GetResult_Response>(
                $"{name}/get_result", request => Find(request.GoalId)?.Result.Task ?? Task.FromResult(new NavigateToPose_GetResult_Response())),
            transport.Serve<CancelGoal, CancelGoal_Request, CancelGoal_Response>($"{name}/cancel_goal", request => Task.FromResult(Cancel(request.GoalInfo))),
        ];
    }

    private Navigation? Running => navigations is [.., { Status: GoalStatus.STATUS_EXECUTING or GoalStatus.STATUS_CANCELING } last] ? last : null;

    public void Update(RobotReport report, GoalForecast forecast, Header header)
    {
        if (Running is not { } running)
            return;
        if (running.Status == GoalStatus.STATUS_CANCELING)
            End(GoalStatus.STATUS_CANCELED, "");
        else if (running.Goal.WasReached)
            End(GoalStatus.STATUS_SUCCEEDED, "");
        else if (running.Goal.Rejection is not null || fleet.Coordinator.Robots[robot].Goal != running.Goal)
            End(GoalStatus.STATUS_ABORTED, running.Goal.Rejection ?? "the goal was replaced or cancelled");
        else
            feedback.Publish(new NavigateToPose_FeedbackMessage { GoalId = running.Info.GoalId, Feedback = FeedbackOf(running, report, forecast, header) });
    }

    public void Dispose()
    {
        End(GoalStatus.STATUS_ABORTED, "the robot has left the fleet, or the planner has stopped");
        Array.ForEach([feedback, status, .. services], entity => entity?.Dispose());
    }

    private static NavigateToPose_Feedback FeedbackOf(Navigation running, RobotReport report, GoalForecast forecast, Header header) => new()
    {
        CurrentPose = { Header = header, Pose = report.Pose.GetValueOrDefault().ToMessage() },
        NavigationTime = StandardMessages.ToDuration(header.Stamp.ToSeconds() - running.Info.Stamp.ToSeconds()),
        EstimatedTimeRemaining = StandardMessages.ToDuration(forecast.Seconds ?? 0),
        DistanceRemaining = (float)forecast.Metres,
    };

    private Navigation? Find(UUID id) => navigations.Find(navigation => navigation.Info.GoalId.Uuid.SequenceEqual(id.Uuid));

    private NavigateToPose_SendGoal_Response Begin(NavigateToPose_SendGoal_Request request)
    {
        var isAccepted = Find(request.GoalId) is null && trySetGoal(request.Goal.Pose);
        if (!isAccepted)
            return new();
        End(GoalStatus.STATUS_ABORTED, "a newer goal has replaced it");
        if (navigations.Count == MostKept)
            navigations.RemoveAt(0);
        var info = new GoalInfo { GoalId = request.GoalId, Stamp = StandardMessages.ToTime(time.Seconds()) };
        navigations.Add(new Navigation(info, fleet.Coordinator.Robots[robot].Goal!));
        Publish();
        return new() { Accepted = true, Stamp = info.Stamp };
    }

    /// <summary>An id of zeros stands for every goal up to the stamp, or for all if that is zero too.</summary>
    private CancelGoal_Response Cancel(GoalInfo asked)
    {
        var hasId = asked.GoalId.Uuid.Any(part => part != 0);
        var named = Find(asked.GoalId);
        var until = asked.Stamp.ToSeconds();
        if (Running is not { } running || !(named == running || (until == 0 ? !hasId : running.Info.Stamp.ToSeconds() <= until)))
            return new() { ReturnCode = !hasId ? (sbyte)0 : named is null ? UnknownGoal : GoalHasEnded };
        var isInForce = fleet.Coordinator.Robots.GetValueOrDefault(robot)?.Goal == running.Goal;
        var answer = isInForce ? fleet.CancelGoals([robot]) : null;
        if (answer is { IsSuccess: false })
            return new() { ReturnCode = Refused };
        running.Status = GoalStatus.STATUS_CANCELING;
        Publish();
        return new() { GoalsCanceling = [running.Info] };
    }

    private void End(sbyte outcome, string reason)
    {
        if (Running is not { } running)
            return;
        running.Status = outcome;
        Publish();
        var reply = new NavigateToPose_GetResult_Response { Status = outcome };
#if !NO_NAVIGATE_ERROR_MSG
        reply.Result.ErrorMsg = reason;
#endif
        running.Result.SetResult(reply);
    }

    private void Publish() =>
        status.Publish(new GoalStatusArray { StatusList = navigations.ConvertAll(each => new GoalStatus { GoalInfo = each.Info, Status = each.Status }) });

    private sealed record Navigation(GoalInfo Info, Goal Goal)
    {
        public sbyte Status { get; set; } = GoalStatus.STATUS_EXECUTING;

        public TaskCompletionSource<NavigateToPose_GetResult_Response> Result { get; } = new();
    }
}
