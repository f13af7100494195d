using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Sites;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>How a vehicle is at the moment for which an order is made.</summary>
/// <param name="SecondsAtRest">Since it may last have moved.</param>
internal sealed record Situation(VehicleState State, Pose Pose, RobotType Type, double SecondsAtRest);

/// <summary>Turns a plan into orders. Its released part becomes the base, and the next few nodes the horizon.</summary>
internal abstract class OrderMaker(Abilities abilities, Sender sender)
{
    /// <summary>Of the tolerance. The rest is left for the error in the vehicle's own position.</summary>
    protected const double ShareForDeviation = 0.5;

    /// <summary>Why the plan gave no order, if that will not pass by itself. Otherwise null.</summary>
    public string? Obstacle { get; protected set; }

    protected Abilities Abilities => abilities;

    protected Sender Sender => sender;

    /// <summary>How many nodes may follow the first.</summary>
    protected int MostInNewOrder =>
        Math.Min(abilities.Factsheet.MostNodesInState, abilities.Factsheet.MostNodesInOrder) - 1;

    /// <summary>A new order from where the vehicle stands, or null while it has nowhere to go.</summary>
    public abstract Order? Begin(Situation now);

    /// <summary>
    /// The update that carries an order on from the end of its base. It is the order itself if there is nothing to add,
    /// and null if that end is off the rest of the released part.
    /// </summary>
    /// <param name="mayRenew">Whether an update is wanted that changes only the horizon.</param>
    public abstract Order? Extend(Order order, Situation now, bool mayRenew);

    /// <summary>An order of their own for a stop's actions, so that no update repeats the node that has them.</summary>
    public abstract Order? Act(IReadOnlyList<VehicleAction> actions, Situation now);

    /// <summary>Whether the planner has taken back some of the base that the vehicle would still drive.</summary>
    /// <param name="order">Null if only its state tells of the base.</param>
    public abstract bool IsTakenBack(Order? order, RobotOrder plan, Situation now);

    /// <summary>An order that the vehicle must carry out where it stands before it gets any other, or null.</summary>
    public virtual Order? Prepare(Situation now) => null;

    /// <summary>What it is doing, or has failed to do, at its layout's demand. Null if nothing.</summary>
    public virtual ActionState? RequiredAction(Situation now) => null;

    protected static double HeadingDeviationOf(RobotType type) =>
        ShareForDeviation * Math.Min(type.HeadingTolerance, Pose.YawTolerance);

    /// <summary>How many nodes may follow the first.</summary>
    protected int MostInUpdate(Order order, VehicleState state) => Math.Min(
        abilities.Factsheet.MostNodesInState - Math.Max(0, state.NodesLeft - order.Horizon.Count()),
        abilities.Factsheet.MostNodesInOrder - 1);

    protected Order Update(Order order, IEnumerable<Node> onward) =>
        Fitted(new Order(order.Id, order.UpdateId + 1, [order.DecisionPoint, .. onward]));

    protected Order Fitted(Order order)
    {
        while (order.Nodes.Count > 2 && !sender.Fits(order))
            order = order with { Nodes = [.. order.Nodes.SkipLast(1)] };
        return order;
    }
}
