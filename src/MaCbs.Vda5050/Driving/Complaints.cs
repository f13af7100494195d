using MaCbs.Formats;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>Puts into words what a vehicle refuses, warns of or never ends.</summary>
internal sealed class Complaints(Abilities abilities, Sender sender, OrderLedger ledger)
{
    private const double SecondsToEnd = 5;

    private static readonly string[] Commands = ["startPause", "stopPause", "startCharging", "stopCharging"];

    private double? blockedSince;

    /// <summary>Why it must be held, if an action has long kept its next order from it. Otherwise null.</summary>
    /// <param name="awaitsOrder">Whether there is something for it to do that it has not been sent.</param>
    public string? EndlessAction(VehicleState state, bool awaitsOrder, double now)
    {
        var action = awaitsOrder && !state.MayMove ? state.Actions.FirstOrDefault(each => each.IsInTheWay) : null;
        blockedSince = action is null ? null : blockedSince ?? now;
        return action is not null && now - blockedSince > SecondsToEnd
            ? $"it can take no order while its action {Wording.Quote(action.Type ?? action.Id)} is "
                + $"{Wording.Quote(action.Status)}; end that at the vehicle"
            : null;
    }

    /// <summary>What users should know besides <paramref name="fault"/>, or null.</summary>
    public string? Remark(VehicleState state, string? fault)
    {
        List<string> remarks = [];
        foreach (var type in state.IsIdle ? Commands : [.. Commands, "cancelOrder"])
        {
            if (sender.RefusalOf(type) is { } words)
                remarks.Add($"it refused {type}: {words}");
        }

        // A cancel may cross the end of its order, and that is no news.
        var warnings = state.Errors.Skip(abilities.Quirks.KeepsErrors ? ledger.OutlivedErrors : 0)
            .Where(error => error.Type is not ("noOrderToCancel" or "NO_ORDER_TO_CANCEL")).ToList();
        var warning = (warnings.FindLast(error => error.Level == "URGENT") ?? warnings.LastOrDefault())?.Words;
        if (warning is not null
            && !remarks.Append(fault ?? "").Any(said => said.Contains(warning, StringComparison.Ordinal)))
            remarks.Add($"it reports {warning}");
        if (abilities.DrivesHorizon)
            remarks.Add("it drove beyond its base, so it gets no horizon; set horizon: 0 for it in the site file");
        return remarks is [] ? null : string.Join("; ", remarks);
    }
}
