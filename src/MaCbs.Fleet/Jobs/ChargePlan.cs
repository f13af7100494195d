using MaCbs.Fleet.Planning;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>Sends robots to charge in time and in turn.</summary>
/// <remarks>
/// Robots queue for the chargers by when they would run flat. Working back from the last in that queue gives each the latest time
/// at which it must start, so a fleet that began its shift full does not all come at once.
/// </remarks>
internal sealed class ChargePlan(Site site, RestPlaceLedger places, Allocation allocation)
{
    /// <summary>The share of a battery that no plan counts on.</summary>
    public const double Reserve = 0.05;

    /// <summary>The seconds from one robot's leaving a charger until the next stands on it.</summary>
    public const double Changeover = 30;

    /// <summary>Driving is taken to last so many times as long as it would alone.</summary>
    public const double Slowdown = 2;

    // Shares of a battery: a robot is always due, may be due, may leave for a job, and gives its charger up to any idle one.
    private const double Low = 0.2;
    private const double Middling = 0.6;
    private const double Enough = 0.8;
    private const double Full = 0.95;

    private const double SecondsOfUsualJob = 90;

    private readonly Dictionary<(Terrain, Point), double> toCharger = [];

    /// <summary>The seconds to the nearest charger. 0 if there is none for this robot.</summary>
    public double SecondsToCharger(Candidate robot, Point from)
    {
        if (!toCharger.ContainsKey((robot.Terrain, from)))
            toCharger[(robot.Terrain, from)] = places.Nearest(robot, from, PlaceKind.Charger, _ => true)?.Seconds ?? 0;
        return toCharger[(robot.Terrain, from)];
    }

    public void SendThoseDue(List<Outlook> fleet)
    {
        var chargers = site.RestPlaces.Count(place => place.Kind == PlaceKind.Charger && !places.Squatters.ContainsKey(place));
        List<Outlook> queue = [.. fleet.Where(outlook => outlook.Robot.Charge is not null).OrderBy(outlook => outlook.Endurance)];
        var charging = queue.FindAll(outlook => outlook.Intended is RestDuty { MustCharge: true } && outlook.Robot.Charge < Enough);
        queue.RemoveAll(charging.Contains);
        var due = Due(queue, Math.Max(1, chargers));

        // One that cannot wait for its turn takes the place of the fullest.
        foreach (var urgent in due.Where(outlook => outlook.Endurance < Lead(outlook) + Changeover).Skip(chargers - charging.Count))
        {
            if (charging is [.., var fullest] && fullest.Endurance > Math.Max(0, urgent.Endurance) + (4 * Changeover) + Lead(urgent))
                charging.Remove(fullest);
        }
        foreach (var outlook in charging.Concat(due))
            Send(outlook, mustCharge: true);
    }

    /// <summary>Lets idle robots have the chargers that are left.</summary>
    public void TopUp(List<Outlook> idle)
    {
        List<Outlook> queue = [.. idle.Where(outlook => outlook.Robot.Charge is not null).OrderBy(outlook => outlook.Endurance)];
        var filling = queue.FindAll(outlook => outlook.Robot.Charge < Full && places.KeptBy(outlook, PlaceKind.Charger) is not null);
        var wanting = queue.Except(filling).Where(outlook => outlook.Robot.Charge < (outlook.IsShortOfCharge ? Full : Middling));
        foreach (var outlook in filling.Concat(wanting))
            Send(outlook, mustCharge: false);
    }

    private double Lead(Outlook outlook) => Slowdown * (outlook.FreeIn + SecondsToCharger(outlook.Robot, outlook.End));

    private List<Outlook> Due(List<Outlook> queue, int chargers)
    {
        var latest = new double[queue.Count];
        for (var turn = queue.Count - 1; turn >= 0; turn--)
        {
            var slot = (Enough * queue[turn].Battery.ChargeSeconds) + Changeover;
            latest[turn] = Math.Min(queue[turn].Endurance, turn + chargers < queue.Count ? latest[turn + chargers] - slot : double.PositiveInfinity);
        }
        return [.. queue.Where((outlook, turn) =>
            outlook.Robot.Charge < Low || (outlook.Robot.Charge < Middling && latest[turn] < Lead(outlook) + SecondsOfUsualJob))];
    }

    private void Send(Outlook outlook, bool mustCharge)
    {
        var charger = places.KeptBy(outlook, PlaceKind.Charger) ?? places.NearestFree(outlook, PlaceKind.Charger)?.Place;
        if (charger is not null)
            allocation.Duties[outlook.Robot.Name] = places.Take(charger, mustCharge);
        else if (outlook.Robot.Charge < Low)
            allocation.Remarks[outlook.Robot.Name] = "its battery is low, and no charger is free";
    }
}
