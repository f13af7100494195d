using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Vda5050.Guidance;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>
/// The orders of a line-guided vehicle. They hold its layout's own nodes and edges, and nothing else.
/// </summary>
/// <remarks>
/// An edge is in the base only once all of it is released. Vehicles disagree on an action that an update repeats, and
/// some break down on one. So no update begins at a node with actions, and no horizon has any.
/// </remarks>
internal sealed class GuidedOrderMaker(Guideway guideway, Abilities abilities, Sender sender, PlanTracker tracker)
    : OrderMaker(abilities, sender)
{
    // A vehicle is best sent its goal's heading with the node, as some refuse an order that only turns them.
    private const double SecondsToAwaitTurn = 5;

    private readonly RequiredActions required = new(abilities);

    private RobotOrder Plan => tracker.Plan!;

    public override Order? Begin(Situation now)
    {
        var path = new PlannedPath(Plan, tracker.Reached);
        var start = Start(path, now);
        Obstacle = start is null ? "its route follows no edge of its layout" : null;
        if (start is not var (first, edges))
            return null;
        if (edges is [])
            return Turn(first, now);
        if (edges[0].Metres > path.Released + EdgeMatcher.Same)
            return null;
        var id = Sender.NewId();
        var nodes = NodesAfter(first, edges.Take(MostInNewOrder), id, path, now);
        return nodes is [{ IsReleased: true }, ..] ? Fitted(new Order(id, 0, [first, .. nodes])) : null;
    }

    public override Order? Extend(Order order, Situation now, bool mayRenew)
    {
        var first = order.DecisionPoint;
        if (first.Required is not [])
            return order;
        if (guideway.Find(first.Id) is not { } node)
            return null;
        var path = new PlannedPath(Plan, tracker.Reached);
        var (metres, off) = path.Nearest(node.Position, 0, path.Released);
        if (off > 2 * now.Type.Tolerance)
            return null;
        if (metres >= path.Released - EdgeMatcher.Same && !mayRenew)
            return order;
        var edges = Matcher(path, now).From(node, metres)?.Take(MostInUpdate(order, now.State));
        return edges is null ? null : Update(order, NodesAfter(first, edges, order.Id, path, now));
    }

    public override Order? Act(IReadOnlyList<VehicleAction> actions, Situation now)
    {
        var node = NodeUnder(now);
        Obstacle = node is null ? "it stands at no node of its layout, and can act only at one" : null;
        return node is null ? null : new Order(Sender.NewId(), 0, [FirstNode(node, now) with { Actions = actions }]);
    }

    public override bool IsTakenBack(Order? order, RobotOrder plan, Situation now)
    {
        if ((order?.DecisionPoint.Drawn ?? guideway.Find(now.State.BaseEndId)) is not { } end)
            return true;
        var path = new PlannedPath(plan, 0);
        return end.Position.DistanceTo(now.Pose.Position) > 2 * now.Type.Tolerance
            && path.Nearest(end.Position, 0, path.Released).Off > now.Type.Tolerance;
    }

    public override Order? Prepare(Situation now)
    {
        if (NodeUnder(now) is not { } node || required.Due(node, now.State) is not [_, ..] due)
            return null;
        var id = Sender.NewId();
        var actions = required.OnNode(node, id, 0);
        return new Order(id, 0, [FirstNode(node, now) with { Required = due.ConvertAll(index => actions[index]) }]);
    }

    public override ActionState? RequiredAction(Situation now) => NodeUnder(now) is { } node
        ? required.Listed(node, now.State).Select(each => each.State)
            .FirstOrDefault(each => each.IsRunning || each.Status == "FAILED")
        : null;

    /// <summary>
    /// The standard lets an order for a vehicle between two nodes begin at the one behind it, with a deviation that is
    /// wide enough to take it in.
    /// </summary>
    private static Node FirstNode(LayoutNode node, Situation now)
    {
        var metres = node.Position.DistanceTo(now.Pose.Position);
        var pose = now.Pose with { X = node.Position.X, Y = node.Position.Y };
        return new Node(node.Id, 0, pose, metres + (ShareForDeviation * now.Type.Tolerance))
        {
            Drawn = node,
            IsBehind = metres > now.Type.Tolerance,
        };
    }

    private LayoutNode? NodeUnder(Situation now) =>
        guideway.NodeAt(now.Pose.Position, now.State.LastNodeId, now.Type.Tolerance);

    private EdgeMatcher Matcher(PlannedPath path, Situation now) =>
        new(guideway, path, now.Type.Tolerance, Abilities.Horizon);

    /// <summary>
    /// An order's first node, and the edges after it. A vehicle that is short of a node is still sent there.
    /// </summary>
    private (Node First, List<DrivenEdge> Edges)? Start(PlannedPath path, Situation now)
    {
        var position = now.Pose.Position;
        var node = NodeUnder(now);
        var isThere = node?.Id == now.State.LastNodeId
            || node?.Position.DistanceTo(position) <= ShareForDeviation * now.Type.Tolerance;
        return isThere ? FromNode() ?? FromEdge() : FromEdge() ?? FromNode();

        (Node, List<DrivenEdge>)? FromNode() =>
            node is not null && Matcher(path, now).From(node, MetresTo(node.Position)) is { } edges
                ? (FirstNode(node, now), edges)
                : null;

        (Node, List<DrivenEdge>)? FromEdge() => Matcher(path, now).From(position, MetresTo(position)) is { } edges
            ? (FirstNode(guideway.Layout.Nodes[edges[0].Edge.From], now), edges)
            : null;

        double MetresTo(Point point) =>
            path.Nearest(point, 0, Math.Min(path.Length, path.Released + now.Type.Tolerance)).Metres;
    }

    /// <summary>An order of the one node where a vehicle stands, with the plan's last heading.</summary>
    private Order? Turn(Node node, Situation now) => Plan.IsFullyReleased && MustTurn(node, now.Type)
        ? new Order(Sender.NewId(), 0, [Turned(node, now.Type)])
        : null;

    private bool MustTurn(Node last, RobotType type) =>
        !type.IsSteered && Math.Abs(Pose.Turn(last.Pose.Yaw, Plan.Waypoints[^1].Pose.Yaw)) > HeadingDeviationOf(type);

    private Node Turned(Node last, RobotType type) => last with
    {
        Pose = last.Pose with { Yaw = Plan.Waypoints[^1].Pose.Yaw },
        HeadingDeviation = HeadingDeviationOf(type),
    };

    private List<Node> NodesAfter(
        Node first, IEnumerable<DrivenEdge> edges, string orderId, PlannedPath path, Situation now)
    {
        List<Node> nodes = [];
        foreach (var edge in edges)
        {
            var before = nodes.LastOrDefault(first);
            var isReleased = edge.Metres <= path.Released + EdgeMatcher.Same;
            var node = NodeAfter(before, edge, orderId, now.Type) with { IsReleased = isReleased };
            if (node.IsReleased && edge.Metres >= path.Length - EdgeMatcher.Same && MustTurn(node, now.Type))
            {
                var mayGo = Plan.IsFullyReleased || now.SecondsAtRest >= SecondsToAwaitTurn;
                node = Plan.IsFullyReleased && Abilities.TakesField("theta")
                    ? Turned(node, now.Type)
                    : node with { IsReleased = mayGo };
            }
            var isHorizonOver = nodes.Count(each => !each.IsReleased) == Abilities.Horizon
                || before.Required is not []
                || node.AllActions.Any();
            if (!node.IsReleased && isHorizonOver)
                break;
            nodes.Add(node);
            if (edge.End.Actions.Any(RequiredActions.Blocks))
                break;
        }
        return nodes;
    }

    private Node NodeAfter(Node before, DrivenEdge driven, string orderId, RobotType type)
    {
        var (edge, end, _, gear, speed) = driven;
        var sequence = before.Sequence + 2;
        var pose = new Pose(end.Position.X, end.Position.Y, Guideway.HeadingAfter(edge, gear) ?? before.Pose.Yaw);
        var top = gear == Gear.Reverse ? type.MaxReverseSpeed : type.Motion.MaxSpeed;
        var isStraight = edge.Way.All(curve => curve.Bend == 0);
        return new Node(end.Id, sequence, pose, ShareForDeviation * type.Tolerance)
        {
            Drawn = end,
            Edge = edge,
            Manner = new Manner(gear, Math.Min(Math.Min(speed, top), edge.SpeedFor(type.Motion.MaxSpeed))),
            KeepsHeading = !edge.AllowsRotation || (type.Outline is not null && isStraight),
            Required = required.OnNode(end, orderId, sequence),
            RequiredOnEdge = required.OnEdge(edge, orderId, sequence - 1),
        };
    }
}
