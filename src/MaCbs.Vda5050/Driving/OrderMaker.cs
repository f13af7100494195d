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
    private const double Same = 0.001;

    /// <summary>The waypoint that a base ends at, or null if it is not among the released ones from <paramref name="reached"/> on.</summary>
    public static int? Find(Node decisionPoint, RobotOrder plan, int reached, RobotType type)
    {
        for (var index = plan.Released - 1; index >= reached; index--)
        {
            var pose = plan.Waypoints[index].Pose;
            var facesAlike = type.Outline is null || Math.Abs(Pose.Turn(pose.Yaw, decisionPoint.Pose.Yaw)) < Same;
            if (facesAlike && pose.Position.DistanceTo(decisionPoint.Pose.Position) < Same)
                return index;
        }
        return null;
    }

    /// <summary>A new order from where the vehicle stands.</summary>
    public Order Begin(Pose pose, RobotOrder plan, int reached, RobotType type)
    {
        var first = NodeAt(pose, 0, type);
        var isOnlyToTurn = reached == plan.Waypoints.Count - 1;
        var rest = isOnlyToTurn ? [NodeOf(plan, reached, first, type)] : NodesAfter(first, plan, reached, type, abilities.Factsheet.MostNodesInState - 1);
        return Fitted(new Order(sender.NewId(), 0, [first, .. rest]));
    }

    /// <summary>The update that carries an order on from the waypoint at which its base ends.</summary>
    public Order Extend(Order order, VehicleState state, RobotOrder plan, int decision, RobotType type)
    {
        var room = abilities.Factsheet.MostNodesInState - Math.Max(0, state.NodesLeft - order.Horizon.Count());
        return Fitted(new Order(order.Id, order.UpdateId + 1, [order.DecisionPoint, .. NodesAfter(order.DecisionPoint, plan, decision, type, room)]));
    }

    /// <summary>An order of their own, so that no update repeats the node that has the actions.</summary>
    public Order Act(Pose pose, IReadOnlyList<VehicleAction> actions, RobotType type) => new(sender.NewId(), 0, [NodeAt(pose, 0, type) with { Actions = actions }]);

    private Order Fitted(Order order)
    {
        while (order.Nodes.Count > 2 && !sender.Fits(order))
            order = order with { Nodes = [.. order.Nodes.SkipLast(1)] };
        return order;
    }

    private List<Node> NodesAfter(Node first, RobotOrder plan, int from, RobotType type, int room)
    {
        var wanted = Math.Min(plan.Waypoints.Count, plan.Released + abilities.Horizon) - 1 - from;
        var count = Math.Min(wanted, Math.Min(room, abilities.Factsheet.MostNodesInOrder - 1));
        List<Node> nodes = [];
        for (var index = from + 1; index <= from + count; index++)
            nodes.Add(NodeOf(plan, index, nodes.LastOrDefault(first), type));
        return nodes;
    }

    private Node NodeOf(RobotOrder plan, int index, Node before, RobotType type)
    {
        var pose = plan.Waypoints[index].Pose;
        var isTurn = before.Pose.Position.DistanceTo(pose.Position) < Same;
        var manner = index == 0 ? Manner.Plain : plan.MannerOf(index - 1);
        var hasHeading = type.Outline is not null || (index == plan.Waypoints.Count - 1 && abilities.TakesField("theta"));
        var yaw = hasHeading ? pose.Yaw : isTurn ? before.Pose.Yaw : Curve.Line(new Segment(before.Pose.Position, pose.Position), manner.Gear).To.Yaw;
        var top = manner.Gear == Gear.Reverse ? type.MaxReverseSpeed : type.Motion.MaxSpeed;
        return NodeAt(pose with { Yaw = yaw }, before.Sequence + 2, type) with
        {
            IsReleased = index < plan.Released,
            HeadingDeviation = hasHeading ? ShareForDeviation * Math.Min(type.HeadingTolerance, RobotOrder.YawTolerance) : null,
            Manner = manner with { Speed = Math.Min(manner.Speed, top) },
            KeepsHeading = type.Outline is not null && manner.Gear != Gear.Turn,
        };
    }

    private Node NodeAt(Pose pose, long sequence, RobotType type)
    {
        var id = abilities.Factsheet.LongestId >= NodeIds.Length ? NodeIds.Of(pose) : null;
        return new Node(id ?? abilities.IdOf(sequence), sequence, pose, ShareForDeviation * type.Tolerance);
    }
}
