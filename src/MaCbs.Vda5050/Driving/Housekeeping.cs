using MaCbs.Fleet.Sites;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>One vehicle's instant actions for its factsheet, and for charging.</summary>
internal sealed class Housekeeping(Abilities abilities, Sender sender)
{
    private const double SecondsToPlugIn = 2;
    private const double SecondsForFactsheet = 3;
    private const double SecondsToStartCharging = 10;
    private const double FullEnough = 0.95;
    private const int MostInstantActions = 20;

    private double? firstHeardAt;

    /// <summary>Whether its factsheet has come, or has been waited for long enough.</summary>
    public bool IsAcquainted(double now) =>
        !ReferenceEquals(abilities.Factsheet, Factsheet.None) || !abilities.TakesAction("factsheetRequest") || now - firstHeardAt > SecondsForFactsheet;

    public void KeepInformed(VehicleState state, RobotType type, double now)
    {
        if (!state.IsAutomatic)
            return;
        firstHeardAt ??= now;

        // A vehicle that must drive curves is held until its factsheet tells of trajectories, so that is never given
        // up on.
        var isNeeded = (type.IsSteered || type.IsLineGuided)
            && abilities.TakesTrajectories is null
            && ReferenceEquals(abilities.Factsheet, Factsheet.None);
        if (isNeeded || !IsAcquainted(now))
            sender.Offer("factsheetRequest", now, secondsToRepeat: 1);
        if (state.InstantActions.Count > MostInstantActions)
            sender.Offer("clearInstantActions", now);
    }

    public void Charge(Assignment assignment, VehicleState state, double now)
    {
        if (assignment.IsAtCharger && state is { IsCharging: false, Charge: < FullEnough })
            sender.Offer("startCharging", now, SecondsToStartCharging);
    }

    /// <summary>Ends its charging, and returns whether an order must wait for that, or for charging that may be about to begin.</summary>
    public bool Unplug(VehicleState state, double now)
    {
        if (!state.IsCharging || !abilities.TakesAction("stopCharging"))
            return sender.SecondsSince("startCharging", now) < SecondsToPlugIn;
        sender.Ask("stopCharging", now, secondsToRepeat: 3);
        return true;
    }
}
