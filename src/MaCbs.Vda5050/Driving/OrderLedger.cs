using System.Globalization;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>The order that a vehicle was last sent. It is sent again until a state shows it, and only then can an update follow.</summary>
internal sealed class OrderLedger(Abilities abilities, Sender sender)
{
    private const double SecondsToResend = 0.5;
    private const double SecondsToComplain = 5;

    // A message that has not arrived after so long is taken to be lost.
    private const double SecondsUnderWay = 2;

    private static readonly string[] WordsOfRejection = ["order", "validation", "route", "parameter", "node", "map"];

    private IReadOnlyList<VehicleError> errorsBefore = [];
    private double firstSentAt;
    private double voidAt = double.NegativeInfinity;

    /// <summary>Null if whatever the vehicle has cannot be updated.</summary>
    public Order? Order { get; private set; }

    /// <summary>The last of <see cref="Order"/>'s versions that the vehicle's state has shown.</summary>
    public Order? Taken { get; private set; }

    public bool IsPending { get; private set; }

    /// <summary>
    /// Whether the last that was sent only turns a line-guided vehicle. To refuse that is no reason to be held.
    /// </summary>
    public bool WasLastATurn { get; private set; }

    /// <summary>Why the vehicle has not taken its last order, until it takes one.</summary>
    public string? Refusal { get; set; }

    /// <summary>How many errors it listed before the last order that it took.</summary>
    public int OutlivedErrors { get; private set; }

    /// <summary>Whether the vehicle may have an order that its state of this moment does not show.</summary>
    public bool IsInDoubt(double heardAt) => IsPending || heardAt < voidAt;

    public void Send(Order order, VehicleState state, double now)
    {
        Order = order;
        IsPending = true;
        WasLastATurn = order.Nodes is [{ HeadingDeviation: not null }];
        errorsBefore = state.Errors;
        firstSentAt = now;
        sender.Send(order, now);
    }

    public void Resend(double now)
    {
        var waited = now - firstSentAt;
        if (waited > SecondsToComplain)
            Refusal ??= "its state does not show the order that it was sent; check its version, topic and profile";
        var isDue = now - sender.OrderedAt >= Math.Clamp(waited / 4, SecondsToResend, SecondsToComplain);
        if (abilities.Quirks.TakesUpdates && isDue && sender.MayOrder(now))
            sender.Send(Order!, now);
        else if (!abilities.Quirks.TakesUpdates && waited > SecondsToComplain)
            Forget();
    }

    /// <summary>Gives the order up. A base that the vehicle has taken is still driven.</summary>
    public void Forget()
    {
        if (IsPending)
            voidAt = sender.OrderedAt + SecondsUnderWay;
        Order = null;
        Taken = null;
        IsPending = false;
    }

    /// <returns>The error with which the vehicle has rejected the order, or null.</returns>
    public VehicleError? Compare(VehicleState state)
    {
        if (Order is not { } order)
            return null;
        if (state.OrderId == order.Id && state.UpdateId == order.UpdateId)
        {
            Taken = order;
            IsPending = false;
            Refusal = null;
            OutlivedErrors = Math.Min(errorsBefore.Count, state.Errors.Count);
            return null;
        }
        var rejection = IsPending ? state.Errors.LastOrDefault(error => Concerns(error, order, state)) : null;
        var hasLostIt = !IsPending || (order.UpdateId > 0 && state.OrderId != order.Id);
        if (rejection is not null || hasLostIt)
            Forget();
        return rejection;
    }

    private bool Concerns(VehicleError error, Order order, VehicleState state)
    {
        if (error.OrderId is not null && error.UpdateId is not null)
            return error.OrderId == order.Id && error.UpdateId == order.UpdateId.ToString(CultureInfo.InvariantCulture);
        if (state.Errors.Count(error.Equals) <= errorsBefore.Count(error.Equals))
            return false;
        return error.OrderId == order.Id
            || order.Nodes.SelectMany(node => node.AllActions).Any(action => action.Id == error.ActionId)
            || (error is { OrderId: null, ActionId: null } && WordsOfRejection.Any(word => error.Type.Contains(word, StringComparison.OrdinalIgnoreCase)));
    }
}
