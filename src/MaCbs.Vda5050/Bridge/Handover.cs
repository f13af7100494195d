using MaCbs.Fleet.Sites;
using MaCbs.Vda5050.Driving;

namespace MaCbs.Vda5050.Bridge;

/// <summary>
/// The end of a link whose entry a reload has changed or removed. The planner holds the vehicle, and the old driver
/// stays for as long as no other could stop, resume or follow it.
/// </summary>
/// <param name="successor">The new entry, or null.</param>
internal sealed class Handover(SiteRobot old, SiteRobot? successor, double begunAt)
{
    // The planner's hold, an order under way and the answer to a resume all arrive within this time.
    private const double SecondsToSettle = 2;

    private double neededAt = begunAt;

    public string Fault => successor is null ? "it gets no more orders" : "its entry in the site file has changed";

    /// <summary>The planner keeps the last remark, so this outlasts the link.</summary>
    public string? Remark =>
        successor is null ? "it is no longer a vehicle in the site file; remove it once it has left the floor" : null;

    /// <summary>Null if the link can go on with the new entry. A new type comes with the next plan.</summary>
    public static Handover? Between(SiteRobot old, SiteRobot? successor, double now)
    {
        var before = old.Vehicle!;
        var isSame = successor?.Vehicle is { } after
            && before.Omitted.SequenceEqual(after.Omitted)
            && before with { Omitted = after.Omitted } == after
            && (old.Type is null || successor.Type is not null);
        return isSame ? null : new Handover(old, successor, now);
    }

    public void Follow(VehicleDriver driver, bool isConnected, double now)
    {
        if (!isConnected || IsNeeded(driver, now))
            neededAt = now;
    }

    public bool IsOver(double now) => now - neededAt >= SecondsToSettle;

    private bool IsNeeded(VehicleDriver driver, double now)
    {
        if (driver.Watch.State is not { } state)
            return false;
        if (state.IsPaused && driver.Assignment.IsPaused)
            return true;

        // On the same topic, the next driver finds the base and the actions in the vehicle's state.
        var isOnSameTopic = successor?.Vehicle!.Topic == old.Vehicle!.Topic;
        var isWorking = driver.Assignment.Actions is not [] && state.Actions.Any(action => action.IsRunning);
        return !isOnSameTopic && !driver.Watch.IsOverdue(now - SecondsToSettle) && (state.MayMove || isWorking);
    }
}
