using System.Text.Json.Nodes;
using MaCbs.Fleet;
using MaCbs.Fleet.Layouts;
using MaCbs.Fleet.Sites;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Simulation.Network.Vehicles;

/// <summary>The track that a simulated line-guided vehicle knows. It takes no order that has anything else.</summary>
internal sealed class GuidedTrack(Layout layout, RobotType type)
{
    private const double Slack = 1e-9;

    private readonly ILookup<string, LayoutNode> nodes = layout.Nodes.ToLookup(node => node.Id);
    private readonly ILookup<string, LayoutEdge> edges = layout.Edges.ToLookup(edge => edge.Id);

    /// <summary>The id of the node at a point, or null.</summary>
    public string? NodeAt(Point point) => layout.NodeNear(point, type.Tolerance / 2)?.Id;

    /// <summary>What in an order is not the layout's, or null.</summary>
    /// <param name="body">The same order, for its trajectories and parameters.</param>
    /// <param name="start">Where the vehicle stands. Null for an update.</param>
    public string? Objection(List<Target> targets, JsonObject body, Point? start)
    {
        if (targets.Find(target => !nodes[target.Id].Any(node => node.Position == target.Position)) is { } stranger)
            return $"it has no node {stranger.Id} at {stranger.Position}";
        for (var index = 1; index < targets.Count; index++)
        {
            var target = targets[index];
            if (EdgeTo(target, targets[index - 1]) is not { } edge)
                return $"it has no edge {target.EdgeId} from {targets[index - 1].Id} to {target.Id}";
            if (Breach(edge, target, body["edges"]![index - 1]!) is { } breach)
                return $"the edge {edge.Id} {breach}";
            if (!HasAll(layout.Nodes[edge.To].Actions, body["nodes"]![index]!))
                return $"the node {target.Id} lacks its actions";
        }
        return start is { } point && !IsAtStart(point, targets) ? "it is not on the order's first node or edge" : null;
    }

    /// <summary>
    /// A target with the curve of the track, which the vehicle follows whether or not it is sent that.
    /// </summary>
    public Target OnTrack(Target before, Target target) =>
        target with { Trajectory = EdgeTo(target, before)!.Trajectory is { } nurbs ? Trajectory.Of(nurbs) : null };

    private static bool HasAll(IReadOnlyList<LayoutAction> actions, JsonNode owner) => actions
        .Select(action => (action.Type, action.Blocking, JsonNode.Parse(action.Parameters)!.AsObject().Count))
        .SequenceEqual(owner["actions"]!.AsArray().Select(action =>
            ((string)action!["actionType"]!, (string)action["blockingType"]!,
                action["actionParameters"]?.AsArray().Count ?? 0)));

    private static bool IsSame(Nurbs? nurbs, JsonNode trajectory) => nurbs is not null
        && nurbs.Degree == (int)trajectory["degree"]!
        && nurbs.Knots.SequenceEqual(trajectory["knotVector"]!.AsArray().Select(knot => (double)knot!))
        && nurbs.ControlPoints.SequenceEqual(trajectory["controlPoints"]!.AsArray().Select(control =>
            (new Point((double)control!["x"]!, (double)control["y"]!), (double)control["weight"]!)));

    private string? Breach(LayoutEdge edge, Target target, JsonNode sent)
    {
        if (edge.Gear is { } gear && target.IsReversing != (gear == Gear.Reverse))
            return "is driven in the other gear";
        if (Math.Min(target.Speed, type.Motion.MaxSpeed) > edge.SpeedFor(type.Motion.MaxSpeed) + Slack)
            return "is driven too fast";
        if (sent["trajectory"] is { } trajectory && !IsSame(edge.Trajectory, trajectory))
            return "has another trajectory";
        return HasAll(edge.Actions, sent) ? null : "lacks its actions";
    }

    private LayoutEdge? EdgeTo(Target target, Target before) => edges[target.EdgeId]
        .FirstOrDefault(edge => layout.Nodes[edge.From].Id == before.Id && layout.Nodes[edge.To].Id == target.Id);

    private bool IsAtStart(Point point, List<Target> targets) => targets[0].Position.DistanceTo(point) <= type.Tolerance
        || (targets is [var first, var second, ..]
            && EdgeTo(second, first)!.Way.Any(curve => curve.DistanceTo(point) <= type.Tolerance));
}
