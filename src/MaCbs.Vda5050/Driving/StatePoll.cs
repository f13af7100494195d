using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>
/// Asks one vehicle for its state when one may have been lost, and ever more rarely while nothing changes.
/// </summary>
internal sealed class StatePoll(Abilities abilities, Sender sender, VehicleWatch watch)
{
    private const string Request = "stateRequest";
    private const double SecondsToAsk = 2;
    private const double SecondsToAskTheQuiet = 0.5;
    private const double SecondsToAnswer = 1;

    // Isaac's client speaks every second, and so shows itself before it is sent a request that would stop it.
    private const double SecondsToListen = 1.5;

    private const int ManyActions = 200;

    // Left free in its list of actions, for a pause and a cancel.
    private const int SpareActions = 4;

    private (string Order, long Update, string Node, bool IsDriving, bool IsPaused, double CommandedAt) news;
    private double delay;
    private int connections = -1;
    private double connectedAt;

    /// <summary>Whether a request may still be running, for which some vehicles refuse a new order.</summary>
    public bool AwaitsAnswer(VehicleState state, double now)
    {
        var since = sender.SecondsSince(Request, now);
        return since < SecondsToAnswer
            && (now - watch.HeardAt >= since || state.Actions.Any(action => !action.HasEnded));
    }

    /// <param name="isInDoubt">Whether it may have moved, or taken an order, since its last state.</param>
    public void Step(double now, bool isInDoubt)
    {
        if (connections != watch.Connections)
        {
            (connections, connectedAt) = (watch.Connections, now);
            sender.Hurry();
        }
        if (watch.NeedsProfile || !HasRoom(watch.State, now))
            return;
        if (watch.State is not { } state)
        {
            if (watch.Pose is not null || now - connectedAt >= SecondsToListen)
                sender.Offer(Request, now);
        }
        else if (watch.IsOverdue(now))
        {
            sender.Offer(Request, now);
        }
        else
        {
            FollowUp(state, isInDoubt || !state.IsIdle || sender.CommandedAt >= watch.HeardAt, now);
        }
    }

    private void FollowUp(VehicleState state, bool isInDoubt, double now)
    {
        var latest =
            (state.OrderId, state.UpdateId, state.LastNodeId, state.IsDriving, state.IsPaused, sender.CommandedAt);
        if (latest != news)
            delay = abilities.Quirks.TellsEvents ? SecondsToAsk : SecondsToAskTheQuiet;
        news = latest;
        var quiet = Math.Min(now - watch.HeardAt, sender.SecondsSince(Request, now));
        if (!isInDoubt || quiet < delay)
            return;
        sender.Offer(Request, now, secondsToRepeat: 0);
        delay *= 2;
    }

    private bool HasRoom(VehicleState? state, double now)
    {
        var listed = state?.Actions.Count ?? 0;
        var seconds = listed < ManyActions
            ? abilities.Factsheet.LeastSecondsBetweenStates
            : Sender.LongestSecondsToRepeat;
        var hasRoom = state is null || listed < abilities.Factsheet.MostActionsInState - SpareActions;
        return hasRoom && sender.SecondsSince(Request, now) >= seconds;
    }
}
