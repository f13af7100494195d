using System.Security.Cryptography;
using System.Text;
using MaCbs.Fleet.Layouts;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Guidance;

/// <summary>The actions that a layout requires, as orders hold them.</summary>
/// <remarks>
/// An order ends at a node with a blocking action. That action's id comes from the order's and the node's alone, so any
/// bridge finds in the vehicle's state whether it was done.
/// </remarks>
internal sealed class RequiredActions(Abilities abilities)
{
    public static bool Blocks(LayoutAction action) => action.Blocking != "NONE";

    public List<VehicleAction> OnEdge(LayoutEdge edge, string orderId, long sequence) =>
        [.. edge.Actions.Select((action, index) => Sent(action, IdOf(orderId, $"#{sequence}", index)))];

    public List<VehicleAction> OnNode(LayoutNode node, string orderId, long sequence) =>
    [
        .. node.Actions.Select((action, index) =>
            Sent(action, IdOf(orderId, Blocks(action) ? $"@{node.Id}" : $"#{sequence}", index))),
    ];

    /// <summary>The blocking actions of a node that a vehicle lists, each with its index among the node's.</summary>
    public IEnumerable<(int Index, ActionState State)> Listed(LayoutNode node, VehicleState state) =>
        from each in node.Actions.Index()
        where Blocks(each.Item)
        join listed in state.Actions on IdOf(state.OrderId, $"@{node.Id}", each.Index) equals listed.Id
        select (each.Index, listed with { Type = each.Item.Type });

    /// <summary>
    /// The indices of what a vehicle has yet to do on the node where it stands: the blocking actions that failed or
    /// were cancelled, or all if no order brought it there.
    /// </summary>
    public List<int> Due(LayoutNode node, VehicleState state) => state.OrderId == ""
        ? [.. Enumerable.Range(0, node.Actions.Count)]
        : [.. Listed(node, state).Where(each => each.State.Status == "FAILED").Select(each => each.Index)];

    private static VehicleAction Sent(LayoutAction action, string id) =>
        new(id, action.Type, action.Parameters) { Blocking = action.Blocking };

    private string IdOf(string orderId, string place, int index)
    {
        var digest = SHA256.HashData(Encoding.UTF8.GetBytes($"{index} {orderId} {place}"));
        return abilities.IdOf(BitConverter.ToInt64(digest) & (long.MaxValue >> 10));
    }
}
