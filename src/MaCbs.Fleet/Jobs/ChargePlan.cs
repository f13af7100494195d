using MaCbs.Fleet.Graphs;
using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>Sends robots to charge in time and in turn.</summary>
/// <remarks>
/// Robots queue for the chargers by when they would run flat. Working back from the last in that queue gives each the latest time
/// at which it must start, so a fleet that began its shift full does not all come at once.
/// </remarks>
internal sealed class ChargePlan(RestPlaceLedger places, Allocation allocation)
{
    /// <summary>The seconds from one robot's leaving a charger until the next stands on it.</summary>
    public const double Changeover = 30;

    /// <summary>Driving is taken to last so many times as long as it would alone.</summary>
    public const double Slowdown = 2;

    private const double SecondsOfUsualJob = 90;

    private readonly Dictionary<(Origin, Location), double?> toCharger = [];
    private readonly Dictionary<Outlook, SitePlace> sent = [];
    private readonly HashSet<Outlook> breakingOff = [];

    // The robots that stand on chargers because a user put them there.
    private readonly Dictionary<Outlook, SitePlace> guests = [];

    /// <summary>Whether a robot has been sent to charge, and may not leave yet.</summary>
    public static bool IsCharging(Outlook outlook) => outlook.Intended is RestDuty { MustCharge: true } duty
        && outlook.Robot.Charge < outlook.Battery.Ready
        && !outlook.Robot.DeadChargers.Contains(duty.Place);

    /// <summary>
    /// The seconds from a point to the nearest charger that a robot can reach, or null if there is none.
    /// </summary>
    public double? SecondsToCharger(Outlook outlook, Location from)
    {
        var key = (outlook.Origin, from);
        if (outlook.Robot.Barred.Count > 0)
            return Find();
        if (!toCharger.ContainsKey(key))
            toCharger[key] = Find();
        return toCharger[key];

        double? Find() => places.Nearest(outlook.Robot.Terrain, from, PlaceKind.Charger, IsInReach)?.Seconds;

        bool IsInReach(SitePlace place) => places.CanReach(outlook.Robot, outlook.Origin, place);
    }

    /// <summary>Whether a robot with a load must charge before it delivers. It is then due.</summary>
    /// <param name="delivering">The robot if it goes on.</param>
    /// <param name="aside">The same robot if it does not.</param>
    public bool MustBreakOff(Outlook delivering, Outlook aside)
    {
        if (aside.Robot.Charge is not { } charge || charge >= aside.Battery.Ready)
            return false;
        var afterwards = SecondsToCharger(delivering, delivering.End) ?? double.PositiveInfinity;
        var mustBreakOff = SecondsToCharger(aside, aside.End) is not null
            && IsUrgent(aside)
            && delivering.Endurance < delivering.FreeIn + afterwards;
        if (mustBreakOff)
            breakingOff.Add(aside);
        return mustBreakOff;
    }

    public void SendThoseDue(List<Outlook> fleet)
    {
        foreach (var (place, robot) in places.Squatters.Where(squatter => squatter.Key.Kind == PlaceKind.Charger))
        {
            if (fleet.Find(outlook => outlook.Robot.Name == robot) is { } guest)
                guests[guest] = place;
        }
        List<Outlook> queue = [.. fleet.Where(outlook => outlook.Robot.Charge is not null).OrderBy(outlook => outlook.Endurance)];
        var charging = queue.FindAll(IsCharging);
        var due = Due([.. queue.Except(charging)]);
        foreach (var outlook in charging)
            Send(outlook, Kept(outlook), mustCharge: true);
        foreach (var outlook in queue.Where(outlook => due.Contains(outlook) || charging.Contains(outlook)))
        {
            if (!sent.ContainsKey(outlook))
                SendDue(outlook);
        }
    }

    /// <summary>The charger that a robot would get now, if need be from a full guest, or null.</summary>
    public SitePlace? ChargerOnOffer(Outlook outlook) => Free(outlook) ?? FullGuestFor(outlook)?.Value;

    /// <summary>Sends a robot to charge for a job that needs more than it has. False if it gets no charger.</summary>
    public bool SendForJob(Outlook outlook)
    {
        Send(outlook, Free(outlook) ?? FromFullGuest(outlook), mustCharge: false);
        return sent.ContainsKey(outlook);
    }

    /// <summary>Lets idle robots have the chargers that are left.</summary>
    public void TopUp(List<Outlook> idle)
    {
        List<Outlook> queue = [.. idle.Where(outlook => outlook.Robot.Charge is not null).OrderBy(outlook => outlook.Endurance)];
        var filling =
            queue.FindAll(outlook => outlook.Robot.Charge < outlook.Battery.Full && Kept(outlook) is not null);
        var wanting = queue.Except(filling)
            .Where(outlook =>
                outlook.Robot.Charge < (outlook.IsShortOfCharge ? outlook.Battery.Full : outlook.Battery.TopUp));
        foreach (var outlook in filling.Concat(wanting))
            Send(outlook, Free(outlook), mustCharge: false);
    }

    private static bool IsLow(Outlook outlook) => outlook.Robot.Charge < outlook.Battery.Low;

    private double Lead(Outlook outlook) => Slowdown * (outlook.FreeIn + (SecondsToCharger(outlook, outlook.End) ?? 0));

    private bool IsUrgent(Outlook outlook) => outlook.Endurance < Lead(outlook) + Changeover;

    /// <summary>
    /// Robots that can reach the same chargers queue together, with those that can reach only some of them.
    /// </summary>
    private HashSet<Outlook> Due(List<Outlook> queue)
    {
        HashSet<Outlook> due = [.. queue.Where(outlook => IsLow(outlook) || breakingOff.Contains(outlook))];
        var pools =
            queue.DistinctBy(outlook => outlook.Origin).ToDictionary(outlook => outlook.Origin, places.ChargersFor);
        foreach (var first in queue.DistinctBy(outlook => outlook.Origin))
        {
            var pool = pools[first.Origin];
            var within =
                pools.Where(other => other.Value.TrueForAll(pool.Contains) && (other.Value is not [] || pool is []));
            var origins = within.Select(other => other.Key).ToHashSet();
            var rivals = queue.FindAll(outlook => origins.Contains(outlook.Origin));
            due.UnionWith(DueInTurn(rivals, Math.Max(1, places.RoomOn(first.Robot, pool))));
        }
        return due;
    }

    private IEnumerable<Outlook> DueInTurn(List<Outlook> queue, int chargers)
    {
        var latest = new double[queue.Count];
        for (var turn = queue.Count - 1; turn >= 0; turn--)
        {
            var slot = (queue[turn].Battery.Ready * queue[turn].Battery.ChargeSeconds) + Changeover;
            var forNext = turn + chargers < queue.Count ? latest[turn + chargers] - slot : double.PositiveInfinity;
            latest[turn] = Math.Min(queue[turn].Endurance, forNext);
        }
        return queue.Where((outlook, turn) =>
            outlook.Robot.Charge < outlook.Battery.TopUp && latest[turn] < Lead(outlook) + SecondsOfUsualJob);
    }

    private void SendDue(Outlook outlook)
    {
        var charger = Free(outlook) ?? FromFullGuest(outlook);
        if (charger is null && IsUrgent(outlook))
            charger = FromFullest(outlook);
        if (charger is null && (IsLow(outlook) || IsUrgent(outlook)))
            charger = LastResort(outlook);
        Send(outlook, charger, mustCharge: true);
        if (charger is not null && outlook.Robot.DeadChargers.Contains(charger))
            allocation.Remarks[outlook.Robot.Name] = $"its battery is low, and '{charger.Name}' has given it no charge";
        if (charger is null && IsLow(outlook))
        {
            var lack =
                SecondsToCharger(outlook, outlook.End) is null ? "it can reach no charger" : "no charger is free";
            allocation.Remarks[outlook.Robot.Name] = $"its battery is low, and {lack}";
        }
    }

    private bool Serves(Outlook outlook, SitePlace charger) =>
        !outlook.Robot.DeadChargers.Contains(charger) && places.CanUse(outlook, charger);

    private SitePlace? Kept(Outlook outlook) =>
        places.HeldBy(outlook, PlaceKind.Charger) is { } held && Serves(outlook, held) ? held : null;

    private SitePlace? Free(Outlook outlook) => Kept(outlook) ?? NearestFree(outlook, place => Serves(outlook, place));

    private SitePlace? NearestFree(Outlook outlook, Func<SitePlace, bool> isWanted) => places.Nearest(
        outlook.Robot.Terrain, outlook.End, PlaceKind.Charger, place =>
            places.IsFreeFor(outlook.Robot, place) && isWanted(place))?.Place;

    /// <summary>A charger that it could not leave for now, or that may be dead, is still better than none.</summary>
    private SitePlace? LastResort(Outlook outlook)
    {
        var working = NearestFree(outlook, place => IsInReach(place) && !outlook.Robot.DeadChargers.Contains(place));
        var held = places.HeldBy(outlook, PlaceKind.Charger);
        return working ?? (held is not null && IsInReach(held) ? held : NearestFree(outlook, IsInReach));

        bool IsInReach(SitePlace place) => places.CanReach(outlook.Robot, outlook.Origin, place);
    }

    private KeyValuePair<Outlook, SitePlace>? FullGuestFor(Outlook outlook)
    {
        foreach (var guest in guests.Where(guest => !(guest.Key.Robot.Charge < guest.Key.Battery.Ready)))
        {
            if (Serves(outlook, guest.Value))
                return guest;
        }
        return null;
    }

    private SitePlace? FromFullGuest(Outlook outlook)
    {
        if (FullGuestFor(outlook) is not { } guest)
            return null;
        Evict(guest.Key);
        return Free(outlook);
    }

    /// <summary>One that cannot wait for its turn takes the place of the fullest.</summary>
    private SitePlace? FromFullest(Outlook urgent)
    {
        var least = Math.Max(0, urgent.Endurance) + (4 * Changeover) + Lead(urgent);
        var holders = sent.Keys.Union(guests.Keys).Where(holder => holder.Endurance > least);
        foreach (var holder in holders.OrderByDescending(holder => holder.Endurance).ToList())
        {
            if (guests.TryGetValue(holder, out var visited) && Serves(urgent, visited))
                Evict(holder);
            var place = Recall(holder);
            if (NearestFree(urgent, charger => places.CanReach(urgent.Robot, urgent.Origin, charger)
                && !urgent.Robot.DeadChargers.Contains(charger)) is { } freed)
                return freed;
            Send(holder, place, mustCharge: true);
        }
        return null;
    }

    private void Evict(Outlook guest)
    {
        places.Squatters.Remove(guests[guest]);
        guests.Remove(guest);
        guest.StaysPut = false;
    }

    /// <summary>Takes back the charger that a robot has been sent to in this round, and returns it.</summary>
    private SitePlace? Recall(Outlook outlook)
    {
        if (!sent.TryGetValue(outlook, out var charger))
            return null;
        places.GiveBack(charger);
        sent.Remove(outlook);
        allocation.Duties.Remove(outlook.Robot.Name);
        return charger;
    }

    private void Send(Outlook outlook, SitePlace? charger, bool mustCharge)
    {
        if (charger is null)
            return;
        sent[outlook] = charger;
        allocation.Duties[outlook.Robot.Name] = places.Take(outlook.Robot, charger, mustCharge);
    }
}
