using System.Security.Cryptography;
using System.Text;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>What the planner asks of a vehicle besides driving.</summary>
/// <param name="GoalId">What an answer on the actions refers to.</param>
/// <param name="Job">The job that it has, or empty.</param>
/// <param name="Stop">How many of that job's stops are done.</param>
/// <param name="Actions">Empty until it stands at the stop.</param>
internal sealed record Assignment(ulong GoalId, string Job, int Stop, IReadOnlyList<StopAction> Actions, bool IsAtCharger, bool IsPaused)
{
    public static Assignment None { get; } = new(0, "", 0, [], false, false);
}

/// <summary>How the actions of a stop have ended.</summary>
/// <param name="Failure">Null if all are done.</param>
internal sealed record Outcome(ulong GoalId, string? Failure);

/// <summary>
/// The actions of one job's stop. Their ids come from the job and the stop, so a bridge or a planner that restarts finds them in the
/// vehicle's state, and nothing is picked twice. Each try has ids of its own, since a vehicle may refuse one that it
/// lists.
/// </summary>
internal sealed class StopWork(Abilities abilities, Assignment assignment)
{
    // The ids come round again after so many tries.
    private const int Tries = 16;

    private readonly List<Chore> left = [.. assignment.Actions.Select((action, index) => new Chore(
        action, [.. Enumerable.Range(0, Tries).Select(each => abilities.IdOf(Digest(assignment, index) + each))]))];

    // The order in which a failure has been reported, so that a second try is not judged by it.
    private string? failedOrder;
    private bool wasSeen;
    private int attempt;

    /// <summary>Whether the vehicle is at work on them.</summary>
    public bool IsRunning { get; private set; }

    public Outcome? Outcome { get; private set; }

    /// <summary>Those that the vehicle is to be sent next.</summary>
    public IReadOnlyList<VehicleAction> Due => IsRunning || Outcome is not null
        ? []
        : [.. left.Take(abilities.Factsheet.MostActionsOnNode).Select(chore => chore.ToAction(attempt))];

    public bool IsOf(Assignment other) => (assignment.Job, assignment.Stop) == (other.Job, other.Stop);

    public void Fail(Assignment now, string why) => Outcome = new Outcome(now.GoalId, why);

    public void Follow(Assignment now, VehicleState state)
    {
        var shown = state.OrderId == failedOrder
            ? []
            : state.Actions.Where(action => left.Exists(each => each.Ids.Contains(action.Id))).ToList();
        left.RemoveAll(each => shown.Exists(action => each.Ids.Contains(action.Id) && action.Status == "FINISHED"));
        var hasVanished = wasSeen && shown is [];
        IsRunning = shown.Exists(action => !action.HasEnded);
        if (now.Actions is [])
            return;
        wasSeen = IsRunning;
        if (Outcome?.GoalId != now.GoalId)
            Outcome = null;
        if (left is [])
        {
            Outcome = new Outcome(now.GoalId, null);
        }
        else if (shown.Find(action => action.Status == "FAILED") is { } failed && !IsRunning)
        {
            var words = failed.Result ?? state.Errors.LastOrDefault(error => error.ActionId == failed.Id)?.Description ?? "no cause given";
            var chore = left.Find(each => each.Ids.Contains(failed.Id))!;
            Fail(now, $"{chore.Action.Type}: {words}");
            attempt = (chore.Ids.IndexOf(failed.Id) + 1) % Tries;
            failedOrder = state.OrderId;
        }
        else if (hasVanished)
        {
            Fail(now, "the vehicle forgot it half way");
        }
        else if (left.Find(chore => !abilities.TakesAction(chore.Action.Type)) is { } unknown)
        {
            Fail(now, $"its factsheet has no action {Wording.Quote(unknown.Action.Type)}");
        }
    }

    private static long Digest(Assignment assignment, int index) =>
        BitConverter.ToInt64(SHA256.HashData(Encoding.UTF8.GetBytes($"{assignment.Stop} {index} {assignment.Job}"))) & (long.MaxValue >> 10);

    private sealed record Chore(StopAction Action, List<string> Ids)
    {
        public VehicleAction ToAction(int attempt) => new(Ids[attempt], Action.Type, Action.Parameters);
    }
}
