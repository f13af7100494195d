using System.Diagnostics;
using action_msgs.msg;
using action_msgs.srv;
using MaCbs.Fleet;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using nav2_msgs.action;
using unique_identifier_msgs.msg;

namespace MaCbs.Ros.Following;

/// <summary>What has become of a goal.</summary>
internal enum GoalState
{
    /// <summary>The server does not have it: it was refused or lost, or the server has gone.</summary>
    Unknown,

    /// <summary>It is on its way, or the server works on it.</summary>
    Running,

    Succeeded,

    /// <summary>It was aborted or cancelled.</summary>
    Failed,
}

/// <summary>A client of Nav2's action <c>FollowPath</c>.</summary>
/// <remarks>It goes by the status topic, and reads no reply: those differ between distributions of ROS 2 and between middlewares.</remarks>
internal sealed class FollowPathClient : IDisposable
{
    private const string Action = "follow_path";
    private const double SecondsToShow = 2;

    // A cancellation can overtake its goal, so it is repeated until the goal has ended.
    private const double SecondsBetweenCancels = 0.1;

    // A server that has only just found this node needs another round of discovery. `ros2 launch` waits 5 s.
    private const double SecondsToPart = 3;

    // Fewer than a client's queue holds.
    private const int MostLost = 4;

    private readonly ITransport transport;
    private readonly ParameterSet parameters;
    private readonly IRequester<FollowPath_SendGoal_Request> goals;
    private readonly IRequester<CancelGoal_Request> cancels;

    // Those that may still be moving the robot, each with the seconds for which the status has not shown it.
    private readonly Dictionary<Guid, double?> unfinished = [];

    // The last few that were given up with no word of their end. The server may have them all the same.
    private readonly List<Guid> lost = [];
    private Guid latest;
    private double secondsToNextCancel;

    public FollowPathClient(ITransport transport, ParameterSet parameters)
    {
        (this.transport, this.parameters, Name) = (transport, parameters, transport.Names.ResolveService(Action));
        goals = transport.CreateRequester<FollowPath_SendGoal, FollowPath_SendGoal_Request, FollowPath_SendGoal_Response>($"{Name}/_action/send_goal");
        cancels = transport.CreateRequester<CancelGoal, CancelGoal_Request, CancelGoal_Response>($"{Name}/_action/cancel_goal");
        transport.Subscribe<GoalStatusArray>($"{Name}/_action/status", Qos.Latched, Hear);
    }

    public string Name { get; }

    /// <summary>Whether there is a server, and it could be told to stop.</summary>
    public bool IsReady => goals.IsReady && cancels.IsReady;

    /// <summary>The state of the last goal that was sent.</summary>
    public GoalState Latest { get; private set; }

    /// <summary>Whether any of our goals has not been seen to end.</summary>
    public bool MayBeDriving => unfinished.Count > 0;

    public void Send(IEnumerable<Pose> path, string frame, bool reverses)
    {
        var reverser = reverses ? Plugin(PlannerParameters.Nav2ReverseController) : "";

        // A pose with no stamp is transformed by the latest TF, however long the goal runs.
        var header = new std_msgs.msg.Header { FrameId = frame };
        var goal = new FollowPath_Goal
        {
            Path = { Header = header, Poses = [.. path.Select(pose => new geometry_msgs.msg.PoseStamped { Header = header, Pose = pose.ToMessage() })] },
            ControllerId = reverser != "" ? reverser : Plugin(PlannerParameters.Nav2Controller),
            GoalCheckerId = Plugin(PlannerParameters.Nav2GoalChecker),
#if !NO_PROGRESS_CHECKER_ID
            ProgressCheckerId = Plugin(PlannerParameters.Nav2ProgressChecker),
#endif
        };
        (latest, Latest) = (Guid.NewGuid(), GoalState.Running);
        unfinished[latest] = 0;
        goals.Send(new FollowPath_SendGoal_Request { GoalId = ToMessage(latest), Goal = goal });
    }

    /// <summary>Asks the server to end our goals. Call it for as long as the robot must stand.</summary>
    public void Cancel()
    {
        if (IsReady)
        {
            lost.ForEach(SendCancel);
            lost.Clear();
        }
        if (unfinished.Count == 0 || secondsToNextCancel > 0)
            return;
        secondsToNextCancel = SecondsBetweenCancels;
        foreach (var id in unfinished.Keys)
            SendCancel(id);
    }

    /// <summary>Lets time pass.</summary>
    public void Update(double seconds)
    {
        secondsToNextCancel -= seconds;
        foreach (var id in unfinished.Keys.ToList())
        {
            if ((unfinished[id] += seconds) > SecondsToShow || !IsReady)
                Lose(id);
        }
    }

    /// <summary>Cancels, and waits to see that it was heard. <see cref="MayBeDriving"/> then tells whether it was.</summary>
    public void Dispose()
    {
        var watch = Stopwatch.StartNew();
        lost.ForEach(id => unfinished[id] = 0);
        lost.Clear();
        while (unfinished.Count > 0 && watch.Elapsed.TotalSeconds is var began and < SecondsToPart)
        {
            Cancel();
            transport.SpinOnce(FollowerNode.Period);
            secondsToNextCancel -= watch.Elapsed.TotalSeconds - began;
        }
        goals.Dispose();
        cancels.Dispose();
    }

    private static UUID ToMessage(Guid id) => new() { Uuid = id.ToByteArray() };

    private string Plugin(Parameter<string> parameter) => parameters.Get(parameter) is var name and not "auto" ? name : "";

    private void SendCancel(Guid id) => cancels.Send(new CancelGoal_Request { GoalInfo = { GoalId = ToMessage(id) } });

    private void Lose(Guid id)
    {
        End(id, GoalState.Unknown);
        lost.Add(id);
        if (lost.Count > MostLost)
            lost.RemoveAt(0);
    }

    private void Hear(GoalStatusArray statuses)
    {
        foreach (var (id, secondsUnseen) in unfinished.ToList())
        {
            var status = statuses.StatusList.Find(each => new Guid(each.GoalInfo.GoalId.Uuid) == id)?.Status;
            if (status is GoalStatus.STATUS_SUCCEEDED or GoalStatus.STATUS_CANCELED or GoalStatus.STATUS_ABORTED)
                End(id, status == GoalStatus.STATUS_SUCCEEDED ? GoalState.Succeeded : GoalState.Failed);
            else if (status is not null)
                unfinished[id] = null;
            else if (secondsUnseen is null)
                End(id, GoalState.Unknown);
        }
    }

    private void End(Guid id, GoalState state)
    {
        unfinished.Remove(id);
        Latest = id == latest ? state : Latest;
    }
}
