using MaCbs.Fleet.Sites;

namespace MaCbs.Fleet.Jobs;

/// <summary>
/// Notices that a robot's charge has stopped rising on a charger: its battery has topped out, or the charger is dead.
/// </summary>
internal sealed class ChargeWatch
{
    private const double LeastRise = 0.005;
    private const double LeastSecondsToJudge = 60;

    // A charger lets a full battery fall by up to this much before it sets in again.
    private const double Trickle = 0.03;

    // Charging slows near the top, so the watch lasts as long as this share of a battery should take.
    private const double ShareToJudge = 0.1;

    // A charger may be mended and a battery changed, so what was noticed is tried again.
    private const double SecondsToRetryCharger = 600;
    private const double SecondsToRetryCeiling = 3600;

    private readonly Dictionary<SitePlace, double> deadSince = [];
    private (SitePlace Charger, double First, double Best, double RoseAt)? visit;
    private double toppedOutAt;

    /// <summary>The charge at which the battery has topped out, or null.</summary>
    public double? Ceiling { get; private set; }

    public IReadOnlyList<SitePlace> DeadChargers => deadSince.Count == 0 ? [] : [.. deadSince.Keys];

    /// <param name="charger">The one that the robot stands on, or null.</param>
    public void Look(SitePlace? charger, double charge, Battery battery, double now)
    {
        if (charge > Ceiling + (2 * LeastRise) || now - toppedOutAt > SecondsToRetryCeiling)
            Ceiling = null;
        foreach (var mended in DeadChargers.Where(place => now - deadSince[place] > SecondsToRetryCharger))
            deadSince.Remove(mended);
        if (charger is null)
        {
            visit = null;
        }
        else if (visit is not { } present || present.Charger != charger)
        {
            visit = (charger, charge, charge, now);
        }
        else if (charge >= present.Best + LeastRise)
        {
            visit = present with { Best = charge, RoseAt = now };
            deadSince.Remove(charger);
        }
        else if (now - present.RoseAt > Math.Max(LeastSecondsToJudge, ShareToJudge * battery.ChargeSeconds))
        {
            var hasRisen = present.Best > present.First;
            var isSteady = charge > present.Best - (hasRisen ? Trickle : LeastRise);
            var hasToppedOut = isSteady && (charge >= battery.TopUp || (hasRisen && charge > 2 * battery.Low));
            if (hasToppedOut)
            {
                Ceiling = charge;
                toppedOutAt = now;
            }
            else
            {
                deadSince[charger] = now;
            }
        }
    }
}
