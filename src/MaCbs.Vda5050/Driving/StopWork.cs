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
/// vehicle's state, and nothing is picked twice.
/// </summary>
internal sealed class StopWork(Abilities abilities, Assignment assignment)
{
    private readonly List<VehicleAction> left =
        [.. assignment.Actions.Select((action, index) => new VehicleAction(abilities.IdOf(Digest(assignment, index)), action.Type, action.Parameters))];

    // The order in which a failure has been reported, so that a second try is not judged by it.
    private string? failedOrder;
    private bool wasSeen;

    /// <summary>Whether the vehicle is at work on them.</summary>
    public bool IsRunning { get; private set; }

    public Outcome? Outcome { get; private set; }

    /// <summary>Those that the vehicle is to be sent next.</summary>
    public IReadOnlyList<VehicleAction> Due => IsRunning || Outcome is not null ? [] : [.. left.Take(abilities.Factsheet.MostActionsOnNode)];

    public bool IsOf(Assignment other) => (assignment.Job, assignment.Stop) == (other.Job, other.Stop);

    public void Fail(Assignment now, string why) => Outcome = new Outcome(now.GoalId, why);

    public void Follow(Assignment now, VehicleState state)
    {
        var shown = state.OrderId == failedOrder ? [] : state.Actions.Where(action => left.Exists(each => each.Id == action.Id)).ToList();
        left.RemoveAll(each => shown.Exists(action => action.Id == each.Id && action.Status == "FINISHED"));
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
            Fail(now, $"{left.Find(each => each.Id == failed.Id)!.Type}: {words}");
            failedOrder = state.OrderId;
        }
        else if (hasVanished)
        {
            Fail(now, "the vehicle forgot it half way");
        }
        else if (left.Find(action => !abilities.TakesAction(action.Type)) is { } unknown)
        {
            Fail(now, $"its factsheet has no action {Wording.Quote(unknown.Type)}");
        }
    }

    private static long Digest(Assignment assignment, int index) =>
        BitConverter.ToInt64(SHA256.HashData(Encoding.UTF8.GetBytes($"{assignment.Stop} {index} {assignment.Job}"))) & (long.MaxValue >> 10);
}
