using MaCbs.Fleet;
using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation;

/// <summary>A battery that fills while its robot stands on a charger, and drains at all other times.</summary>
internal sealed class SimulatedBattery(Battery battery, Location[] chargers, double charge)
{
    private const double Reach = 0.1;

    // The robot can move so many metres from where this was measured, and not come to a charger.
    private double room;
    private Location measuredAt;

    /// <summary>From 0 to 1.</summary>
    public double Charge { get; private set; } = charge;

    /// <summary>The least that it has had.</summary>
    public double Lowest { get; private set; } = charge;

    public bool IsCharging { get; private set; }

    /// <summary>The charge beyond which no charger takes it.</summary>
    public double Ceiling { get; set; } = 1;

    /// <summary>Where chargers stand that give nothing.</summary>
    public HashSet<Point> DeadChargers { get; } = [];

    /// <summary>Null for a robot whose type has no battery.</summary>
    public static SimulatedBattery? Of(string robot, Site site, double charge)
    {
        if (site.TypeOf(robot) is not { Battery: { } battery } type)
            return null;
        var chargers = site.RestPlaces.Where(place => place.Kind == PlaceKind.Charger && place.Admits(type.Name));
        return new SimulatedBattery(battery, [.. chargers.Select(place => place.Location)], charge);
    }

    public void Pass(double seconds, Location location)
    {
        if (!(location.DistanceTo(measuredAt) < room))
            Measure(location);
        IsCharging = room <= 0 && IsOnLiveCharger(location);
        var change = IsCharging ? seconds / battery.ChargeSeconds : -seconds / battery.Seconds;
        Charge = Math.Clamp(Charge + change, 0, Math.Max(Charge, Ceiling));
        Lowest = Math.Min(Lowest, Charge);
    }

    private void Measure(Location location)
    {
        measuredAt = location;
        room = double.PositiveInfinity;
        foreach (var charger in chargers)
            room = Math.Min(room, charger.DistanceTo(location) - Reach);
    }

    private bool IsOnLiveCharger(Location location) => Array.Exists(
        chargers, charger => charger.DistanceTo(location) <= Reach && !DeadChargers.Contains(charger.Position));
}
