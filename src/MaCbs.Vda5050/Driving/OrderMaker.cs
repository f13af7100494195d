using MaCbs.Fleet;
using MaCbs.Fleet.Geometry;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>Turns a plan's waypoints into the nodes of orders. The released ones become the base, and the next few the horizon.</summary>
internal sealed class OrderMaker(Abilities abilities, Sender sender)
{
    // Of the tolerance. The rest is left for the error in the vehicle's own position.
    private const double ShareForDeviation = 0.5;

    /// <summary>A new order from where the vehicle stands.</summary>
    public Order Begin(Course course)
    {
        var (plan, move, _, type) = course;
        var first = FirstNode(course);
        var rest = move == plan.Waypoints.Count - 1
            ? [NodeOf(plan, move, first, type)]
            : NodesAfter(first, course, abilities.Factsheet.MostNodesInState - 1);
        return Fitted(new Order(sender.NewId(), 0, [first, .. rest]));
    }

    /// <summary>The update that carries an order on from the end of its base, where the course starts.</summary>
    public Order Extend(Order order, VehicleState state, Course course)
    {
        var room = abilities.Factsheet.MostNodesInState - Math.Max(0, state.NodesLeft - order.Horizon.Count());
        var first = order.DecisionPoint;
        return Fitted(new Order(order.Id, order.UpdateId + 1, [first, .. NodesAfter(first, course, room)]));
    }

    /// <summary>An order of their own, so that no update repeats the node that has the actions.</summary>
    public Order Act(Pose pose, IReadOnlyList<VehicleAction> actions, RobotType type) => new(sender.NewId(), 0, [NodeAt(pose, 0, type) with { Actions = actions }]);

    private Order Fitted(Order order)
    {
        while (order.Nodes.Count > 2 && !sender.Fits(order))
            order = order with { Nodes = [.. order.Nodes.SkipLast(1)] };
        return order;
    }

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

    private List<Node> NodesAfter(Node first, Course course, int room)
    {
        var (plan, move, _, type) = course;
        var end = Math.Min(plan.Waypoints.Count, plan.Released + abilities.Horizon);
        var most = Math.Min(room, abilities.Factsheet.MostNodesInOrder - 1);
        List<Node> nodes = [];
        for (var index = move + 1; index < end && nodes.Count < most; index++)
        {
            var before = nodes.LastOrDefault(first);
            var node = NodeOf(plan, index, before, type);
            nodes.AddRange(node.Manner.Bend == 0 || abilities.TakesArcs ? [node] : Chords(before, node, type));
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
        var hasHeading = type.Outline is not null || (index == plan.Waypoints.Count - 1 && abilities.TakesField("theta"));
        var yaw = hasHeading ? pose.Yaw : isTurn ? before.Pose.Yaw : Curve.Arc(chord, manner.Gear, bend).To.Yaw;
        var top = manner.Gear == Gear.Reverse ? type.MaxReverseSpeed : type.Motion.MaxSpeed;
        return NodeAt(pose with { Yaw = yaw }, before.Sequence + 2, type) with
        {
            IsReleased = index < plan.Released,
            HeadingDeviation = hasHeading ? ShareForDeviation * Math.Min(type.HeadingTolerance, RobotOrder.YawTolerance) : null,
            Manner = new Manner(manner.Gear, Math.Min(manner.Speed, top), bend),
            KeepsHeading = type.Outline is not null && manner.Gear != Gear.Turn && bend == 0,
        };
    }

    private static double BendLeft(Curve arc, Point from) => arc.Bend * (1 - Math.Clamp(arc.Along(from), 0, 1));

    private Node NodeAt(Pose pose, long sequence, RobotType type)
    {
        var id = abilities.Factsheet.LongestId >= NodeIds.Length ? NodeIds.Of(pose) : null;
        return new Node(id ?? abilities.IdOf(sequence), sequence, pose, ShareForDeviation * type.Tolerance);
    }
}
