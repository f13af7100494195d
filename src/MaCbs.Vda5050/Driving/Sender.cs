using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>Sends to one vehicle, no more often and no more at once than it can take.</summary>
/// <param name="publish">Takes a whole topic and its payload.</param>
internal sealed class Sender(Abilities abilities, TimeProvider clock, Action<string, byte[]> publish)
{
    private const double SecondsToRepeat = 2;

    private readonly Envelope envelope = new(abilities.Settings, clock);
    private readonly OrderWriter writer = new(abilities);
    private readonly Dictionary<string, double> askedAt = [];

    // Above every id of an earlier bridge, which used fewer than one a millisecond.
    private long lastId = clock.GetUtcNow().ToUnixTimeMilliseconds();

    public double OrderedAt { get; private set; } = double.NegativeInfinity;

    public string NewId()
    {
        lastId++;
        return abilities.IdOf(lastId);
    }

    public double SecondsSince(string action, double now) => now - askedAt.GetValueOrDefault(action, double.NegativeInfinity);

    public bool MayOrder(double now) => now - OrderedAt >= abilities.Factsheet.SecondsBetweenOrders;

    public bool Fits(Order order) => abilities.Factsheet.MostBytes == int.MaxValue || envelope.SizeOf(writer.Write(order)) <= abilities.Factsheet.MostBytes;

    public void Send(Order order, double now)
    {
        OrderedAt = now;
        publish($"{abilities.Settings.Topic}/order", envelope.Seal("order", writer.Write(order)));
    }

    /// <summary>Sends an instant action, unless one of its type went a moment ago. The caller asks for as long as the state shows no effect.</summary>
    public void Ask(string type, double now, double secondsToRepeat = SecondsToRepeat)
    {
        if (SecondsSince(type, now) < secondsToRepeat)
            return;
        askedAt[type] = now;
        publish($"{abilities.Settings.Topic}/instantActions", envelope.Seal("instantActions", writer.WriteInstant(new VehicleAction(NewId(), type))));
    }

    /// <summary>Like <see cref="Ask"/>, if the vehicle takes that action.</summary>
    public void Offer(string type, double now, double secondsToRepeat = SecondsToRepeat)
    {
        if (abilities.TakesAction(type))
            Ask(type, now, secondsToRepeat);
    }
}
