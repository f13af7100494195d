using MaCbs.Fleet;
using MaCbs.Fleet.Sites;

namespace MaCbs.Simulation;

/// <summary>A battery that fills while its robot stands on a charger, and drains at all other times.</summary>
internal sealed class SimulatedBattery(Battery battery, Site site, double charge)
{
    private const double Reach = 0.1;

    private readonly Point[] chargers = [.. site.RestPlaces.Where(place => place.Kind == PlaceKind.Charger).Select(place => place.Pose.Position)];

    /// <summary>From 0 to 1.</summary>
    public double Charge { get; private set; } = charge;

    /// <summary>The least that it has had.</summary>
    public double Lowest { get; private set; } = charge;

    public bool IsCharging { get; private set; }

    /// <summary>Null for a robot whose type has no battery.</summary>
    public static SimulatedBattery? Of(string robot, Site site, double charge) =>
        site.TypeOf(robot)?.Battery is { } battery ? new SimulatedBattery(battery, site, charge) : null;

    public void Pass(double seconds, Point position)
    {
        IsCharging = Array.Exists(chargers, charger => charger.DistanceTo(position) <= Reach);
        Charge = Math.Clamp(Charge + (IsCharging ? seconds / battery.ChargeSeconds : -seconds / battery.Seconds), 0, 1);
        Lowest = Math.Min(Lowest, Charge);
    }
}
