using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>
/// The orders of a vehicle that drives between any two nodes. Each waypoint becomes a node of our own making.
/// </summary>
internal sealed class FreeOrderMaker(Abilities abilities, Sender sender, PlanTracker tracker)
    : OrderMaker(abilities, sender)
{
    // For a state to reach the planner, and the leave to round a corner to come back.
    private const double SecondsToAwaitRounding = 0.5;

    public override Order? Begin(Situation now)
    {
        var type = now.Type;
        var course = ShortOfCorner(Course.From(now.Pose, tracker, type, Abilities.RoundsCorners(type)), now);
        if (!course.LeadsOn && !course.Plan.IsFullyReleased)
            return null;
        var (plan, move, _, _) = course;
        var first = FirstNode(course);
        var rest = move == plan.Waypoints.Count - 1
            ? [NodeOf(plan, move, first, type)]
            : NodesAfter(first, course, MostInNewOrder);
        return Fitted(new Order(Sender.NewId(), 0, [first, .. rest]));
    }

    public override Order? Extend(Order order, Situation now, bool mayRenew)
    {
        var first = order.DecisionPoint;
        if (Course.After(first.Pose, tracker, now.Type, Abilities.RoundsCorners(now.Type)) is not { } whole)
            return null;
        var course = ShortOfCorner(whole, now);
        return course.LeadsOn || mayRenew
            ? Update(order, NodesAfter(first, course, MostInUpdate(order, now.State)))
            : order;
    }

    public override Order? Act(IReadOnlyList<VehicleAction> actions, Situation now) =>
        new(Sender.NewId(), 0, [NodeAt(now.Pose, 0, now.Type) with { Actions = actions }]);

    public override bool IsTakenBack(Order? order, RobotOrder plan, Situation now)
    {
        var end = order?.DecisionPoint.Pose ?? NodeIds.PoseOf(now.State.BaseEndId ?? "");
        return BaseCheck.IsTakenBack(end, now.Pose, plan, now.Type);
    }

    private Course ShortOfCorner(Course course, Situation now) => Abilities.RoundsCorners(now.Type)
        ? course.ShortOfCorner(hasWaited: now.SecondsAtRest >= SecondsToAwaitRounding)
        : course;

    /// <summary>
    /// An arc that began beside the planned one would be tighter or end askew. So it begins on the plan, at a node that
    /// is wide enough to take in the vehicle. So does a steered vehicle's line.
    /// </summary>
    private Node FirstNode(Course course)
    {
        var (plan, move, pose, type) = course;
        if (!course.LeadsOn || (!type.IsSteered && plan.MannerOf(move).Bend == 0))
            return NodeAt(pose, 0, type);
        var node = NodeAt(plan.CurveOf(move).Nearest(pose.Position), 0, type);
        return node with { Deviation = node.Deviation + node.Pose.Position.DistanceTo(pose.Position) };
    }

    private List<Node> NodesAfter(Node first, Course course, int most)
    {
        var (plan, move, _, type) = course;
        var end = Math.Min(plan.Waypoints.Count, plan.Released + Abilities.Horizon);
        List<Node> nodes = [];
        for (var index = move + 1; index < end && nodes.Count < most; index++)
        {
            var before = nodes.LastOrDefault(first);
            var node = NodeOf(plan, index, before, type);
            nodes.AddRange(node.Manner.Bend == 0 || Abilities.TakesArcs ? [node] : Chords(before, node, type));
        }
        return [.. nodes.Take(most)];
    }

    /// <summary>
    /// Short lines along an arc, for a vehicle that was left on one and is no longer known to take them. A turn towards
    /// the corner from there could take space that is not reserved.
    /// </summary>
    private IEnumerable<Node> Chords(Node before, Node end, RobotType type)
    {
        var arc = end.EdgeFrom(before);
        foreach (var (index, piece) in arc.Pieces(arc.Radius * type.HeadingTolerance).Index())
        {
            yield return NodeAt(piece.To, end.Sequence + (2 * index), type) with
            {
                IsReleased = end.IsReleased,
                HeadingDeviation = end.HeadingDeviation,
                Manner = end.Manner with { Bend = 0 },
            };
        }
    }

    private Node NodeOf(RobotOrder plan, int index, Node before, RobotType type)
    {
        var pose = plan.Waypoints[index].Pose;
        var chord = new Segment(before.Pose.Position, pose.Position);
        var isTurn = chord.Length < Course.Same;
        var manner = index == 0 ? Manner.Plain : plan.MannerOf(index - 1);
        var bend = isTurn || manner.Bend == 0 ? 0 : BendLeft(plan.CurveOf(index - 1), chord.From);
        var hasHeading =
            type.Outline is not null || (index == plan.Waypoints.Count - 1 && Abilities.TakesField("theta"));
        var yaw = hasHeading ? pose.Yaw : isTurn ? before.Pose.Yaw : Curve.Arc(chord, manner.Gear, bend).To.Yaw;
        var top = manner.Gear == Gear.Reverse ? type.MaxReverseSpeed : type.Motion.MaxSpeed;
        return NodeAt(pose with { Yaw = yaw }, before.Sequence + 2, type) with
        {
            IsReleased = index < plan.Released,
            HeadingDeviation = hasHeading ? HeadingDeviationOf(type) : null,
            Manner = new Manner(manner.Gear, Math.Min(manner.Speed, top), bend),
            KeepsHeading = type.Outline is not null && manner.Gear != Gear.Turn && bend == 0,
        };
    }

    private static double BendLeft(Curve arc, Point from) => arc.Bend * (1 - Math.Clamp(arc.Along(from), 0, 1));

    private Node NodeAt(Pose pose, long sequence, RobotType type)
    {
        var id = Abilities.Factsheet.LongestId >= NodeIds.Length ? NodeIds.Of(pose) : null;
        return new Node(id ?? Abilities.IdOf(sequence), sequence, pose, ShareForDeviation * type.Tolerance);
    }
}
