using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>Pauses and resumes one vehicle with the planner. A pause that a person was seen to begin at the vehicle is never ended from here.</summary>
internal sealed class PauseSwitch(Sender sender)
{
    // A pause that shows within this time of our asking for one is ours, even if the planner has resumed meanwhile.
    private const double SecondsToTakeEffect = 5;

    private Origin origin = Origin.Unknown;

    // The time to take effect stands still while there is no state, as when the broker is down.
    private double followedAt;

    private enum Origin
    {
        NotPaused,
        Planner,
        Vehicle,

        /// <summary>It was paused before this bridge started, perhaps by an earlier one. The planner may take such a pause over.</summary>
        Unknown,
    }

    /// <returns>Why it must be held, or null.</returns>
    public string? Follow(bool isWanted, VehicleState state, double now)
    {
        origin = OriginOf(isWanted, state, followedAt);
        followedAt = now;
        if (isWanted && origin == Origin.NotPaused)
            sender.Offer("startPause", now);
        else if (!isWanted && origin == Origin.Planner)
            sender.Ask("stopPause", now);
        return origin switch
        {
            Origin.Vehicle => "it was paused at the vehicle; resume it there",
            Origin.Unknown => "it was paused before the bridge started; resume it at the vehicle, or pause and resume it here",
            _ => null,
        };
    }

    private Origin OriginOf(bool isWanted, VehicleState state, double now)
    {
        if (!state.IsPaused)
            return Origin.NotPaused;
        if (origin == Origin.NotPaused)
            return sender.SecondsSince("startPause", now) < SecondsToTakeEffect ? Origin.Planner : Origin.Vehicle;
        return origin == Origin.Unknown && isWanted ? Origin.Planner : origin;
    }
}
