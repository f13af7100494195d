using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>Pauses and resumes one vehicle with the planner. It ends only a pause that is known to be ours.</summary>
/// <remarks>
/// A vehicle with nothing to do is not paused, and only gets no order. Vehicles disagree on such a pause.
/// </remarks>
internal sealed class PauseSwitch(Abilities abilities, Sender sender)
{
    // A pause that shows within this time of our asking for one is ours, even if the planner has resumed meanwhile.
    private const double SecondsToTakeEffect = 5;

    private Origin origin = Origin.Unknown;
    private double? neededSince;

    // The last of our pauses that it was seen in. If it is paused anew while it still lists that, a person did it.
    private string? spentPause;

    private enum Origin
    {
        NotPaused,
        Planner,
        Vehicle,

        /// <summary>It was paused before this bridge started, and lists no pause of an earlier one.</summary>
        Unknown,
    }

    /// <summary>Whether a pause is wanted that the vehicle does not take, so that only a cancel stops it.</summary>
    public bool HasFailed { get; private set; }

    public bool IsPausedByOthers => origin is Origin.Vehicle or Origin.Unknown;

    /// <param name="isActive">Whether it may be driving or at work.</param>
    /// <returns>Why it must be held, or null.</returns>
    public string? Follow(bool isWanted, bool isActive, VehicleState state, double now)
    {
        var listed = OurPauseIn(state);
        origin = OriginOf(state, isListed: listed is not null && listed != spentPause, now);
        spentPause = state.IsPaused ? listed ?? spentPause : spentPause;
        var isNeeded = isWanted && isActive && origin == Origin.NotPaused;
        neededSince = isNeeded ? neededSince ?? now : null;
        if (isNeeded)
            sender.Offer("startPause", now, secondsToRepeat: 2);
        else if (!isWanted && origin == Origin.Planner)
            sender.Ask("stopPause", now, secondsToRepeat: 2);
        var isRefused = !abilities.TakesAction("startPause") || sender.RefusalOf("startPause") is not null;
        HasFailed = isNeeded && (isRefused || now - neededSince > SecondsToTakeEffect);
        return origin switch
        {
            Origin.Vehicle => "it was paused at the vehicle; resume it there",
            Origin.Unknown => "it was paused before the bridge started, perhaps by a person; resume it at the vehicle",
            _ => null,
        };
    }

    /// <summary>
    /// The id of the last pause that it lists, if that has not been ended and nobody else has sent any.
    /// </summary>
    private static string? OurPauseIn(VehicleState state)
    {
        var switches = state.AllActions.Where(action => action is
        {
            Type: "startPause" or "stopPause",
            Status: "FINISHED"
        }).ToList();
        var last = switches.MaxBy(action => action.Id, StringComparer.Ordinal);
        return last?.Type == "startPause" && switches.TrueForAll(action => Sender.IsMarked(action.Id)) ? last.Id : null;
    }

    private Origin OriginOf(VehicleState state, bool isListed, double now)
    {
        if (!state.IsPaused)
            return Origin.NotPaused;
        if (origin == Origin.Unknown)
            return isListed ? Origin.Planner : origin;
        if (origin != Origin.NotPaused)
            return origin;
        var since = sender.SecondsSince("startPause", now);
        var isAnswer = since < Math.Min(SecondsToTakeEffect, sender.SecondsSince("stopPause", now))
            && sender.RefusalOf("startPause") is null;
        return isListed || isAnswer ? Origin.Planner : Origin.Vehicle;
    }
}
