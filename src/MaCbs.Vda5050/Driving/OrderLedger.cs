using System.Globalization;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>The order that a vehicle was last sent. It is sent again until a state shows it, and only then can an update follow.</summary>
internal sealed class OrderLedger(Sender sender)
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

    public bool IsPending { get; private set; }

    /// <summary>Why the vehicle has not taken its last order, until it takes one.</summary>
    public string? Refusal { get; set; }

    /// <summary>Whether the vehicle may have an order that its state of this moment does not show.</summary>
    public bool IsInDoubt(double heardAt) => IsPending || heardAt < voidAt;

    public void Send(Order order, VehicleState state, double now)
    {
        Order = order;
        IsPending = true;
        errorsBefore = state.Errors;
        firstSentAt = now;
        sender.Send(order, now);
    }

    public void Resend(double now)
    {
        var waited = now - firstSentAt;
        if (waited > SecondsToComplain)
            Refusal ??= "its state does not show the order that it was sent; check its version and topic";
        if (now - sender.OrderedAt >= Math.Clamp(waited / 4, SecondsToResend, SecondsToComplain) && sender.MayOrder(now))
            sender.Send(Order!, now);
    }

    /// <summary>Gives the order up. A base that the vehicle has taken is still driven.</summary>
    public void Forget()
    {
        if (IsPending)
            voidAt = sender.OrderedAt + SecondsUnderWay;
        Order = null;
        IsPending = false;
    }

    /// <returns>The error with which the vehicle has rejected the order, or null.</returns>
    public VehicleError? Compare(VehicleState state)
    {
        if (Order is not { } order)
            return null;
        if (state.OrderId == order.Id && state.UpdateId == order.UpdateId)
        {
            IsPending = false;
            Refusal = null;
            return null;
        }
        var rejection = IsPending ? state.Errors.LastOrDefault(error => Concerns(error, order)) : null;
        var hasLostIt = !IsPending || (order.UpdateId > 0 && state.OrderId != order.Id);
        if (rejection is not null || hasLostIt)
            Forget();
        return rejection;
    }

    private bool Concerns(VehicleError error, Order order)
    {
        if (error.OrderId is not null && error.UpdateId is not null)
            return error.OrderId == order.Id && error.UpdateId == order.UpdateId.ToString(CultureInfo.InvariantCulture);
        if (errorsBefore.Contains(error))
            return false;
        return error.OrderId == order.Id
            || (error is { OrderId: null, ActionId: null } && WordsOfRejection.Any(word => error.Type.Contains(word, StringComparison.OrdinalIgnoreCase)));
    }
}
