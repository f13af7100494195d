using MaCbs.Simulation;
using MaCbs.Views.Pages;

namespace MaCbs.Cli.Demo;

/// <summary>What a simulated fleet spent its time on, for the summary, the JSON and the page.</summary>
internal sealed class TimeSplit(LostTime lostTime)
{
    private static readonly (Activity Activity, string Key, string Words)[] Causes =
    [
        (Activity.Driving, "driving", "driving the shortest way"),
        (Activity.Detours, "detours", "detours"),
        (Activity.Turning, "turning", "turning"),
        (Activity.SpeedingUpAndBraking, "speeding_up_and_braking", "speeding up and braking"),
        (Activity.GivingWay, "giving_way", "giving way"),
        (Activity.Queueing, "queueing", "queueing"),
        (Activity.AwaitingPlan, "awaiting_plan", "awaiting a plan"),
        (Activity.Held, "held", "held"),
        (Activity.Paused, "paused", "paused"),
        (Activity.WaitingForZones, "waiting_for_zones", "waiting at closed zones"),
        (Activity.WaitingForLifts, "waiting_for_lifts", "waiting for lifts"),
        (Activity.Riding, "riding", "riding"),
        (Activity.WaitingForDoors, "waiting_for_doors", "waiting for doors"),
        (Activity.AtStop, "at_stops", "at stops"),
        (Activity.Charging, "charging", "charging"),
        (Activity.Idle, "idle", "idle"),
        (Activity.Rejected, "rejected", "with a rejected goal"),
    ];

    private readonly Dictionary<Activity, double> seconds = lostTime.Split();

    /// <summary>Null where the run was too short for a sample.</summary>
    public string? Sentence => Shares.Count == 0
        ? null
        : $"the robots spent {string.Join(", ", Shares.Select(each => $"{each.Share:0%} {each.Words}"))}";

    public TimeSpent ForPage => new(Shares, LostTime.Square, [.. lostTime.Waiting]);

    public Dictionary<string, double> OnTrips => SecondsOf(activity => activity < Activity.AtStop);

    public Dictionary<string, double> AtRest => SecondsOf(activity => activity >= Activity.AtStop);

    private List<(string Words, double Share)> Shares =>
    [
        .. Causes
            .Select(cause => (cause.Words, Share: seconds.GetValueOrDefault(cause.Activity) / seconds.Values.Sum()))
            .Where(each => each.Share >= 0.005),
    ];

    private Dictionary<string, double> SecondsOf(Func<Activity, bool> isWanted) => Causes
        .Where(cause => isWanted(cause.Activity) && seconds.ContainsKey(cause.Activity))
        .ToDictionary(cause => cause.Key, cause => Math.Round(seconds[cause.Activity], 1));
}
