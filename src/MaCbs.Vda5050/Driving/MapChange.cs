using System.Text.Json.Nodes;
using MaCbs.Fleet;
using MaCbs.Fleet.Execution;
using MaCbs.Formats;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>Puts a vehicle that a lift has carried on its new floor's map, with <c>initPosition</c>.</summary>
/// <remarks>
/// A pose proves no change, since a cabin may have the same one on every map. The vehicle must name the floor's map,
/// or else finish the action.
/// </remarks>
internal sealed class MapChange(Abilities abilities, Sender sender, VehicleWatch watch)
{
    private const string Action = "initPosition";
    private const double SecondsToRepeat = 2;
    private const double NearArrival = 0.3;

    private string? planned;
    private Pose? arrival;
    private bool hasAsked;

    /// <summary>The plan's floor, once the vehicle has been put on it after a ride. Otherwise null.</summary>
    public string? Reached { get; private set; }

    /// <summary>Whether the vehicle may have another map than its plan's, so that it must stand.</summary>
    public bool IsOffMap => IsDue || (planned is not null && (watch.Floor ?? planned) != planned);

    private bool IsDue => arrival is not null && Reached is null;

    /// <summary>Takes the newest plan.</summary>
    public void Follow(RobotOrder plan)
    {
        if (plan.Floor != planned)
        {
            Reached = null;
            hasAsked = false;
        }
        planned = plan.Floor;
        arrival = plan.Arrival;
    }

    /// <summary>Sees whether the vehicle has changed its map.</summary>
    public void Review(double now)
    {
        if (!IsDue || watch.State is not { } state)
            return;
        var hasFinished = hasAsked && sender.HasFinished(abilities.Dialect[Action], state);
        if (hasFinished && state.Position is null)
            watch.Assume(arrival!.Value, now);
        var isThere = watch.Pose?.Position.DistanceTo(arrival!.Value.Position) <= NearArrival;
        if (watch.Floor == planned || (hasFinished && isThere && watch.Floor is null))
            Reached = planned;
    }

    /// <summary>Sends what is due to a vehicle that is off its plan's map and has no order.</summary>
    /// <returns>What users should know, or null.</returns>
    public string? Ask(double tolerance, double now)
    {
        if (!IsDue)
            return null;
        var pose = arrival!.Value;
        var node = watch.Maps.GuidewayOn(planned!)?.NodeAt(pose.Position, "", 2 * tolerance);
        var mapId = watch.Maps.IdOf(planned!, node);
        var type = abilities.Dialect[Action];
        if (!abilities.TakesAction(Action))
            return $"it takes no {type}, so it must change to the map {Wording.Quote(mapId)} by itself";
        var ownId = abilities.Factsheet.LongestId >= NodeIds.Length ? NodeIds.Of(pose) : null;
        var parameters = new JsonObject
        {
            ["x"] = Math.Round(pose.X, 4),
            ["y"] = Math.Round(pose.Y, 4),
            ["theta"] = Math.Round(Pose.Turn(0, pose.Yaw), 6, MidpointRounding.ToZero),
            ["mapId"] = mapId,
            ["lastNodeId"] = node?.Id ?? ownId ?? "",
        };
        if (!hasAsked)
            sender.Forget(type);
        hasAsked = true;
        sender.Ask(type, now, SecondsToRepeat, parameters: parameters.ToJsonString());
        return sender.RefusalOf(type) is { } refusal
            ? $"it has refused {type} on the map {Wording.Quote(mapId)}: {refusal}"
            : null;
    }
}
