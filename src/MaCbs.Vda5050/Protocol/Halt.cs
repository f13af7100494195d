namespace MaCbs.Vda5050.Protocol;

/// <summary>
/// Cancels the order of a vehicle that crashes on a cancel with no order. An order may end at any moment, but not
/// while it is paused, so a pause goes first. Both ids come from the order's, since the vehicle ignores an id that it
/// lists: a repeat is then harmless, even from another bridge.
/// </summary>
internal static class Halt
{
    private const string Prefix = "halt-";

    public static VehicleAction NextStep(VehicleState state, string order) => state.IsHalted
        ? new VehicleAction($"cancel-{state.OrderId}", "cancelOrder")
        : new VehicleAction(Prefix + order, "startPause");

    /// <summary>
    /// Such a vehicle shows a pause and a cancel only by their actions, and keeps the cancelled nodes.
    /// </summary>
    public static VehicleState Interpret(VehicleState state)
    {
        var last = state.Actions.LastOrDefault(
            action => action is { Status: "FINISHED", Type: "startPause" or "stopPause" or "cancelOrder" });
        var hadNoOrder = state.Actions.Any(action => action.Id == Prefix + state.OrderId && action.Status == "FAILED");
        if (last?.Type == "cancelOrder" || hadNoOrder)
        {
            var ended = state.Actions.Select(action => action.HasEnded ? action : action with { Status = "FAILED" });
            return state with { NodesLeft = 0, BaseEndId = null, Actions = [.. ended] };
        }
        var isHalted = last is not null && last.Id.StartsWith(Prefix, StringComparison.Ordinal);
        return state with { IsHalted = isHalted, IsPaused = last?.Type == "startPause" && !isHalted };
    }
}
