using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Following;
using MaCbs.Ros.Planner;
using MaCbs.Ros.Poses;
using MaCbs.Ros.Transport;
using macbs_ros.msg;

namespace MaCbs.Ros.Examination;

/// <summary>Watches one robot's poses and plans for the doctor, by the planner's own rules.</summary>
internal sealed class RobotExamination : IDisposable
{
    private const double LeastRate = 5;
    private const double MostOffset = 0.1;

    private readonly ParameterSet parameters;
    private readonly PoseRules rules;
    private readonly PoseFeed feed;
    private readonly PlanFeed plans;
    private readonly List<double> arrivals = [];
    private double? leastAge;
    private long? counted;
    private RobotOrder? order;
    private string? planFrame;
    private double? worstError;

    public RobotExamination(ITransport transport, string name, ParameterSet parameters, PoseRules rules, FrameTree sharedFrames)
    {
        this.parameters = parameters;
        this.rules = rules;
        Name = name;
        Namespace = RobotLink.FullName(name, transport.Names);
        PlanTopic = transport.Names.ResolveTopic(PlannerEndpoints.TimedPlan.NameFor(name));
        MotionPlanTopic = transport.Names.ResolveTopic(PlannerEndpoints.MotionPlan.NameFor(name));
        feed = new PoseFeed(transport, rules, sharedFrames, name, [name.TrimStart('/'), Namespace[1..]], onMessage: () => { });
        plans = new PlanFeed(transport, Receive, (_, _) => { }, $"{name}/");
    }

    public string Name { get; }

    public string Namespace { get; }

    public string PlanTopic { get; }

    public string MotionPlanTopic { get; }

    public bool HasPose => feed.Latest is not null;

    public void Look(string mapFrame)
    {
        var usable = feed.Take(planFrame ?? mapFrame);
        if (feed.Latest is not { } seen || seen.Moment.Number == counted)
            return;
        counted = seen.Moment.Number;
        arrivals.Add(rules.Now);
        if (seen.Moment.Age is { } age)
            leastAge = Math.Min(leastAge ?? age, age);
        if (usable is null || order is not { Arrival: null })
            return;
        var error = Enumerable.Range(0, order.Released).Min(waypoint => ErrorOn(order, waypoint, seen.Pose.Position));
        worstError = Math.Max(worstError ?? 0, error);
    }

    /// <summary>Metres from a move, or from any way round the corner after it that the robot may take.</summary>
    private static double ErrorOn(RobotOrder order, int move, Point position)
    {
        var offLine = order.DistanceFrom(move, position);
        if (order.CornerAfter(move) is not { } corner)
            return offLine;
        return corner.Holds(position, 0) ? 0 : Math.Min(offLine, corner.Arc.DistanceTo(position));
    }

    public void StopHearingPlans() => plans.Dispose();

    /// <param name="report">The planner's last.</param>
    /// <param name="advice">Why there may be no pose.</param>
    /// <param name="plannerAge">Seconds by which the planner's clock is behind the doctor's.</param>
    public IEnumerable<Finding> OfPose(RobotStatus report, string? advice, double plannerAge)
    {
        if (feed.Latest is not { } seen)
        {
            var isRemapped = report is { HasPose: true, State: not RobotStatus.HELD };
            yield return isRemapped
                ? Found(Verdict.Warning, "the planner has a pose for it, but none is heard here: it may be remapped, or have stopped")
                : Found(Verdict.Fault, $"no pose: {advice ?? $"nothing publishes one; start the robot in the namespace {Namespace}"}");
            yield break;
        }
        if (feed.Fault is { } fault)
            yield return Found(Verdict.Fault, fault);
        yield return OfRate(seen.Topic);
        yield return OfClock(leastAge - plannerAge);
    }

    /// <param name="report">The planner's last.</param>
    /// <param name="followers">The subscriptions to the robot's plan, in either form.</param>
    public IEnumerable<Finding> OfFollowing(RobotStatus report, List<GraphEndpoint> followers)
    {
        var needsMotionPlan = order is { Manners: not [] } or { Type.IsSteered: true };
        if (needsMotionPlan && followers is not [] && !followers.Exists(each => each.Topic == MotionPlanTopic))
            yield return Found(Verdict.Warning,
                $"it would stop before each arc, turn, reversal or speed limit: follow {MotionPlanTopic}");
        var margin = order?.Type?.SafetyMargin ?? parameters.Get(PlannerParameters.SafetyMargin);
        if (followers is [])
            yield return Found(Verdict.Fault, $"nothing subscribes to {PlanTopic}: run 'macbs follow --ros-args -r __ns:={Namespace}'");
        else if (!followers.Exists(each => each is { IsReliable: true, IsLatched: true }))
            yield return Found(Verdict.Warning, $"its subscriber to {PlanTopic} can miss a plan: make it reliable and transient-local");

        if (worstError > margin)
        {
            yield return Found(Verdict.Fault, $"it was {worstError:0.000} m off its released route, and safety_margin is {margin} m: "
                + "raise that, or tune its controller; it must take goals from the planner alone");
        }
        else if (report.State == RobotStatus.HELD)
        {
            yield return Found(Verdict.Fault, $"it is held: {report.Reason}; see its follower's log, and that its base obeys cmd_vel");
        }
        else if (report.State == RobotStatus.PAUSED)
        {
            yield return Found(Verdict.Warning, $"{report.Reason}, so it stands until it is resumed");
        }
        else if (report.State == RobotStatus.REJECTED)
        {
            yield return Found(Verdict.Warning, $"its goal is rejected: {report.Reason}");
        }
        else if (followers is not [])
        {
            yield return Found(Verdict.Ok, worstError is null
                ? $"{report.State}; it listens for a plan, and has none to be judged by"
                : $"{report.State}; within {worstError:0.000} m of its released route, and safety_margin is {margin} m");
        }
    }

    public void Dispose() => feed.Dispose();

    private void Receive(RobotOrder received, FloorOrder where)
    {
        order = received;
        planFrame = where.Floor == "" ? null : where.Frame;
    }

    private Finding Found(Verdict verdict, string text) => new(verdict, Name, text);

    private Finding OfRate(string source)
    {
        var span = arrivals[^1] - arrivals[0];
        var rate = span > 0 ? (arrivals.Count - 1) / span : 0;
        var gap = arrivals.Zip([.. arrivals.Skip(1), rules.Now], (before, after) => after - before).Max();
        var seen = $"pose from {source} at {rate:0.#} Hz";
        if (gap > rules.Timeout)
            return Found(Verdict.Fault, $"{seen}, with a gap of {gap:0.0} s, over pose_timeout: publish it at {LeastRate} Hz, also at rest");
        return rate < 0.95 * LeastRate
            ? Found(Verdict.Warning, $"{seen}, so others wait longer for it to pass: publish it at {LeastRate} Hz or more")
            : Found(Verdict.Ok, seen);
    }

    // The least age is the clocks' offset plus the quickest delivery.
    private Finding OfClock(double? age)
    {
        if (age is not { } seconds)
            return Found(Verdict.Warning, "its poses have no stamp, so a late one passes for fresh: stamp them");
        if (Math.Abs(seconds) > PoseRules.OtherClockSeconds)
            return Found(Verdict.Warning, "its stamps are from another clock than the planner's: give both the same use_sim_time");
        var offset = $"its stamps are {Math.Abs(seconds):0.000} s {(seconds >= 0 ? "behind" : "ahead of")} the planner's clock";
        return Math.Abs(seconds) <= MostOffset
            ? Found(Verdict.Ok, offset)
            : Found(seconds > rules.Timeout ? Verdict.Fault : Verdict.Warning, $"{offset}: keep the machines in step, as with chrony");
    }
}
