using MaCbs.Formats.Parameters;
using MaCbs.Ros.Diagnosis;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.NodeServices;
using MaCbs.Ros.Planner;
using MaCbs.Ros.Poses;
using MaCbs.Ros.Transport;
using macbs_ros.msg;
using rcl_interfaces.srv;
using Serilog.Core;

namespace MaCbs.Ros.Examination;

/// <summary>The node <c>macbs_doctor</c>, in a planner's namespace. It listens to the planner and its robots, and commands nothing.</summary>
/// <param name="transport">The doctor's own.</param>
/// <param name="assumed">The parameters to go by if the planner does not tell its own.</param>
/// <param name="machineTime">The clock, unless the planner's is simulated.</param>
internal sealed class Doctor(ITransport transport, ParameterSet assumed, TimeProvider machineTime)
{
    public const string Name = "macbs_doctor";

    private const string Planner = PlannerParameters.NodeName;
    private const string StatusTopic = $"{Planner}/status";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(6);
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(10);

    private FleetStatus? status;
    private bool? hasUnknownCells;
    private double mapYaw;
    private RosClock? simulatedTime;
    private double statusAge = double.PositiveInfinity;

    private TimeProvider Time => simulatedTime ?? machineTime;

    /// <param name="duration">How long to watch the robots for.</param>
    /// <param name="stop">Ends each wait early.</param>
    public List<Finding> Examine(TimeSpan duration, CancellationToken stop)
    {
        using var subscription = transport.Subscribe<FleetStatus>(StatusTopic, Qos.Latched, Receive);
        SpinUntil(() => status is not null, Patience, stop);
        if (status is null)
            return [new Finding(Verdict.Fault, "planner", WhyNoPlanner())];

        using var grids = PlannerEndpoints.Map.Subscribe(transport, Receive);
        var told = AskForParameters(stop);
        var parameters = told ?? assumed;
        if (parameters.Get(PlannerParameters.UseSimTime))
            simulatedTime = new RosClock(transport, machineTime);
        var robots = ExamineRobots(parameters, duration, stop);
        return [.. OfPlanner(answers: told is not null), .. OfMap(), .. OfUnexploredSpace(parameters), .. robots];
    }

    private void Receive(FleetStatus message)
    {
        status = message;
        if (simulatedTime is not { HasStarted: false })
            statusAge = Math.Min(statusAge, Time.Seconds() - message.Header.Stamp.ToSeconds());
    }

    private void Receive(nav_msgs.msg.OccupancyGrid grid)
    {
        hasUnknownCells = grid.Data.Any(cell => cell < 0);
        mapYaw = grid.Info.Origin.ToPose().Yaw;
    }

    private void SpinUntil(Func<bool> condition, TimeSpan limit, CancellationToken stop, Action? afterEach = null)
    {
        var startedAt = machineTime.GetTimestamp();
        while (!condition() && !stop.IsCancellationRequested && machineTime.GetElapsedTime(startedAt) < limit)
        {
            transport.SpinOnce(Poll);
            afterEach?.Invoke();
        }
    }

    private string WhyNoPlanner()
    {
        var topic = transport.Names.ResolveTopic(StatusTopic);
        var others = new Publishers(transport).TopicsOf<FleetStatus>();
        if (others.Contains(topic))
            return $"{topic} has a publisher, but nothing came from it: look for a firewall that drops UDP, or for a frozen process";
        if (others.Find(other => other.EndsWith($"/{StatusTopic}", StringComparison.Ordinal)) is { } elsewhere)
            return $"none is on {topic}, but one is on {elsewhere}: give --namespace /{elsewhere[..^StatusTopic.Length].Trim('/')}";
        return $"none is heard on {topic}: start it, and give it and this shell the same ROS_DOMAIN_ID, RMW_IMPLEMENTATION, "
            + "ROS_AUTOMATIC_DISCOVERY_RANGE and security settings";
    }

    private ParameterSet? AskForParameters(CancellationToken stop)
    {
        using var client = transport.CreateClient<GetParameters, GetParameters_Request, GetParameters_Response>($"{Planner}/get_parameters");
        SpinUntil(() => client.IsReady, Patience, stop);
        List<string> names = [.. PlannerParameters.All.Select(parameter => parameter.Name)];

        // A first request can overtake the discovery of its client, so a second is sent.
        for (var attempt = 0; attempt < 2 && client.IsReady; attempt++)
        {
            var call = client.Call(new GetParameters_Request { Names = names });
            SpinUntil(() => call.IsCompleted, Patience / 2, stop);
            if (!call.IsCompletedSuccessfully)
                continue;
            var settings = names.Zip(call.Result.Values, (name, value) => new ParameterSetting(name, value.ToValue(), Planner));

            // An older planner lacks some of the parameters.
            return ParameterSet.Load(settings, onFault: _ => { });
        }
        return null;
    }

    private List<Finding> ExamineRobots(ParameterSet parameters, TimeSpan duration, CancellationToken stop)
    {
        if (status!.Robots is [])
            return [new Finding(Verdict.Warning, "robots", "the planner knows of none: set its parameter robots, or send a goal")];
        var rules = new PoseRules(parameters, Time, Logger.None);
        using var sharedFrames = new FrameTree(transport, rules);
        var robots = status.Robots.ConvertAll(robot => new RobotExamination(transport, robot.Robot, parameters, rules, sharedFrames));
        Dictionary<string, VehicleReport> bridged = [];
        using var bridges = transport.Subscribe<VehicleReports>(VehicleMessages.Topic, Qos.Default, message =>
            message.Reports.ForEach(report => bridged[RobotLink.FullName(report.Robot, transport.Names)] = report));
        statusAge = double.PositiveInfinity;
        SpinUntil(() => false, duration, stop, () => robots.ForEach(robot => robot.Look(status.Header.Frame() ?? "map")));
        robots.ForEach(robot => robot.StopHearingPlans());

        // Until its own subscriptions have left the graph, the doctor would take itself for a follower.
        SpinUntil(() => false, TimeSpan.FromSeconds(0.3), stop);
        var advice = new PoseAdvice(new Publishers(transport), rules);
        var heard = robots.Where(robot => robot.HasPose).Select(robot => robot.Namespace).ToHashSet();
        var followers = transport.FindEndpoints<TimedPlan>().Concat(transport.FindEndpoints<MotionPlan>())
            .Where(each => !each.IsPublisher).ToLookup(each => each.Topic);
        var reports = status.Robots.ToDictionary(robot => robot.Robot);
        List<Finding> findings = [];
        foreach (var robot in robots.Where(robot => reports.ContainsKey(robot.Name)))
        {
            var report = reports[robot.Name];
            if (bridged.GetValueOrDefault(robot.Namespace) is { } vehicle)
            {
                findings.Add(vehicle.Fault is "" ? new(Verdict.Ok, robot.Name, $"{report.State}, through a bridge") : new(Verdict.Fault, robot.Name, vehicle.Fault));
                continue;
            }
            findings.AddRange(robot.OfPose(report, advice.For(robot.Name, heard), double.IsFinite(statusAge) ? statusAge : 0));
            findings.AddRange(
                robot.OfFollowing(report, [.. followers[robot.PlanTopic], .. followers[robot.MotionPlanTopic]]));
        }
        robots.ForEach(robot => robot.Dispose());
        return findings;
    }

    private IEnumerable<Finding> OfPlanner(bool answers)
    {
        var node = transport.Names.ResolveTopic(Planner);
        yield return answers
            ? new Finding(Verdict.Ok, "planner", $"{node} publishes its status, and its services answer")
            : new Finding(Verdict.Fault, "planner", $"{node} is heard, but its services do not answer, so 'ros2 param' will hang. Topics cross "
                + "between DDS vendors and services do not: give it and this shell the same RMW_IMPLEMENTATION, and run "
                + "'ros2 run macbs_ros macbs doctor', since a checkout's macbs always speaks Cyclone DDS");
        if (status!.Header.Frame() is not null && status.Reason != "")
            yield return new Finding(Verdict.Warning, "planner", status.Reason);
    }

    // A grid does not tell which of its free cells were grey in the image.
    private IEnumerable<Finding> OfUnexploredSpace(ParameterSet parameters)
    {
        const string Check =
            "if it comes from map_server, check that its YAML file has a free_thresh of 0.196 or less. "
            + "Under 0.25 the grey of unexplored space is published as free, and robots are sent through it";
        if (status!.Header.Frame() is null || hasUnknownCells == true || parameters.Get(PlannerParameters.AllowUnknown))
            yield break;
        yield return hasUnknownCells is null
            ? new Finding(
                Verdict.Ok, "map", $"none is heard here. Where the planner reads one from another topic: {Check}")
            : new Finding(Verdict.Warning, "map", $"it has no unknown cell: {Check}");
    }

    private IEnumerable<Finding> OfMap()
    {
        var floor = hasUnknownCells is null ? "a map or a layout" : "one";
        yield return status!.Header.Frame() is { } frame
            ? new Finding(Verdict.Ok, "map", $"the planner has {floor}, in the frame {frame}")
            : new Finding(Verdict.Fault, "map", $"the planner has none: {status.Reason}. With no map server, run 'macbs dispatch --map M.yaml'");
        if (Math.Abs(mapYaw) > 1e-6)
        {
            yield return new Finding(Verdict.Warning, "map",
                $"its origin has a yaw of {mapYaw:0.###} rad, which the planner honours and "
                + "Nav2's AMCL ignores: if your localiser does too, set the yaw to 0, or robots are "
                + "not where the planner has them");
        }
    }
}
