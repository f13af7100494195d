using MaCbs.Formats;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>Sends to one vehicle, no more often and no more at once than it can take.</summary>
/// <param name="publish">Takes a whole topic and its payload.</param>
internal sealed class Sender(Abilities abilities, TimeProvider clock, Action<string, byte[]> publish)
{
    /// <summary>
    /// A vehicle of 2.x lists every instant action until its next order, so repeats must become rare.
    /// </summary>
    public const double LongestSecondsToRepeat = 600;

    private const double SecondsToRepeat = 1;

    // Digits that stand before a time in milliseconds, and mark a pause as a bridge's.
    private const long Mark = 5050_0000_000_000_000;

    private readonly Envelope envelope = new(abilities.Settings, clock);
    private readonly OrderWriter writer = new(abilities);
    private readonly Dictionary<string, Asking> askings = [];
    private VehicleState? state;

    // Above every id of an earlier bridge, which used fewer than one a millisecond.
    private long lastId = clock.GetUtcNow().ToUnixTimeMilliseconds();

    public double OrderedAt { get; private set; } = double.NegativeInfinity;

    /// <summary>That of the last order that it was sent.</summary>
    public string OrderId { get; private set; } = "";

    /// <summary>When it was last sent anything that should change its state.</summary>
    public double CommandedAt { get; private set; } = double.NegativeInfinity;

    /// <summary>
    /// Whether the id of a <c>startPause</c> or a <c>stopPause</c> is this bridge's or an earlier one's.
    /// </summary>
    public static bool IsMarked(string id) =>
        id.Length == 17 && id.StartsWith("5050", StringComparison.Ordinal) && id.All(char.IsAsciiDigit);

    /// <summary>
    /// Begins a step. An action that the last step did not ask for is next sent without its earlier delays.
    /// </summary>
    public void BeginStep(VehicleState? heard)
    {
        state = heard ?? state;
        foreach (var asking in askings.Values)
        {
            asking.Repeats = asking.IsWanted ? asking.Repeats : 0;
            asking.IsWanted = false;
        }
    }

    /// <summary>Ends the delays, for when what was sent so far may never have arrived.</summary>
    public void Hurry()
    {
        foreach (var asking in askings.Values)
            asking.Repeats = 0;
    }

    /// <summary>The vehicle's words if it has refused or failed the last instant action of a type, or null.</summary>
    public string? RefusalOf(string type)
    {
        if (state is null || askings.GetValueOrDefault(type)?.Id is not { } id)
            return null;
        var failure = state.AllActions.FirstOrDefault(action => action.Id == id && action.Status == "FAILED");
        var error = state.Errors.LastOrDefault(each => each.ActionId == id);
        return error?.Words ?? (failure is null ? null : Wording.Quote(failure.Result ?? "no cause given"));
    }

    /// <summary>Whether a state shows the last instant action of a type as finished.</summary>
    public bool HasFinished(string type, VehicleState heard) => askings.GetValueOrDefault(type)?.Id is { } id
        && heard.AllActions.Any(action => action.Id == id && action.Status == "FINISHED");

    /// <summary>Drops the last instant action of a type, whose outcome says nothing of the next.</summary>
    public void Forget(string type) => askings.Remove(type);

    public string NewId()
    {
        lastId++;
        return abilities.IdOf(lastId);
    }

    public double SecondsSince(string action, double now) =>
        now - (askings.GetValueOrDefault(action)?.SentAt ?? double.NegativeInfinity);

    public bool MayOrder(double now) => now - OrderedAt >= abilities.Factsheet.SecondsBetweenOrders;

    public bool Fits(Order order) => abilities.Factsheet.MostBytes == int.MaxValue || envelope.SizeOf(writer.Write(order)) <= abilities.Factsheet.MostBytes;

    public void Send(Order order, double now)
    {
        OrderedAt = now;
        OrderId = order.Id;
        CommandedAt = now;
        askings.Remove("cancelOrder");
        if (abilities.Quirks.CancelsOnlyWhenHalted)
            askings.Remove("startPause");
        publish($"{abilities.Settings.Topic}/order", envelope.Seal("order", writer.Write(order)));
    }

    /// <summary>
    /// Sends an instant action. The caller asks in every step until it shows, and each repeat waits twice as long.
    /// </summary>
    /// <param name="id">Null for a new one each time.</param>
    /// <param name="parameters">A JSON object.</param>
    public void Ask(
        string type, double now, double secondsToRepeat = SecondsToRepeat, string? id = null, string parameters = "{}")
    {
        askings.TryAdd(type, new Asking());
        var asking = askings[type];
        asking.IsWanted = true;
        var delay = Math.Min(secondsToRepeat * Math.Pow(2, Math.Max(0, asking.Repeats - 2)), LongestSecondsToRepeat);
        var isAtWork = state?.AllActions.Any(action => action.Id == asking.Id && action.IsInTheWay) == true;
        if (now - asking.SentAt < delay || (isAtWork && !VehicleAction.IsRequest(type))
            || state is { IsAutomatic: false })
            return;
        asking.Id = id ?? (type is "startPause" or "stopPause" ? NewMarkedId() : NewId());
        asking.SentAt = now;
        asking.Repeats++;
        CommandedAt = VehicleAction.IsRequest(type) ? CommandedAt : now;
        var message = writer.WriteInstant(new VehicleAction(asking.Id, type, parameters));
        publish($"{abilities.Settings.Topic}/instantActions", envelope.Seal("instantActions", message));
    }

    /// <summary>Like <see cref="Ask"/>, if the vehicle takes that action.</summary>
    public void Offer(string type, double now, double secondsToRepeat = SecondsToRepeat)
    {
        if (abilities.TakesAction(type))
            Ask(type, now, secondsToRepeat);
    }

    private string NewMarkedId()
    {
        lastId++;
        return abilities.IdOf(Mark + lastId);
    }

    private sealed class Asking
    {
        public string? Id { get; set; }

        public double SentAt { get; set; } = double.NegativeInfinity;

        public int Repeats { get; set; }

        public bool IsWanted { get; set; }
    }
}
