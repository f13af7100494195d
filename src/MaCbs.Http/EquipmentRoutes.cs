using System.Diagnostics;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Formats.Text;

namespace MaCbs.Http;

/// <summary>The routes by which a gateway reports on lifts and doors, and reads what they are asked.</summary>
internal sealed class EquipmentRoutes(FleetGateway gateway)
{
    private const int MostReports = 10_000;
    private const int LongestFloor = 200;

    // A report counts as fresh when it is taken, so one that has waited could show open doors that have since closed.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    public IEnumerable<Route> All =>
    [
        Route.Of(
            "GET /api/equipment", "getEquipment", "What each lift and door is asked, and what it last said",
            _ => Exchange(new Reports([], []))),
        Route.Of(
            "POST /api/equipment", "reportEquipment", "Report on some lifts and doors, and read what all are asked",
            async call => await Exchange(await Read(call))) with { Body = ApiJson.Default.EquipmentReports },
    ];

    private static async Task<Reports> Read(Call call)
    {
        var keys = await call.ReadKeys();
        return new Reports(
            keys.Named("lifts", MostReports).ToDictionary(entry => entry.Key.Text, ReadLift),
            keys.Named("doors", MostReports).ToDictionary(entry => entry.Key.Text, ReadDoor));
    }

    private static LiftState ReadLift(YamlEntry entry)
    {
        var lift = $"the lift {Wording.Quote(entry.Key.Text)}";
        var keys = entry.Value.AsKeys(lift, "floor", "doors", "mode", "session");
        var floor = keys.Required("floor", lift).AsText($"{lift}: floor", "a name");
        if (floor.Length > LongestFloor)
            throw new InputException($"{lift}: floor may have {LongestFloor} characters");
        return new LiftState(
            floor,
            keys.Required("doors", lift).AsChoice<DoorState>($"{lift}: doors"),
            keys.Required("mode", lift).AsChoice<LiftMode>($"{lift}: mode"),
            keys.Required("session", lift).AsChoice<LiftSession>($"{lift}: session"));
    }

    private static DoorState ReadDoor(YamlEntry entry)
    {
        var door = $"the door {Wording.Quote(entry.Key.Text)}";
        return entry.Value.AsKeys(door, "state").Required("state", door).AsChoice<DoorState>($"{door}: state");
    }

    private static string? FindUnknown(string kind, IEnumerable<string> reported, List<string> known) =>
        reported.Except(known).FirstOrDefault() is { } name
            ? $"the site has no {kind} {Wording.Quote(name)}{Wording.Suggestion(name, known)}"
            : null;

    private static EquipmentAnswer Take(IFleetControls fleet, Reports reports, long receivedAt)
    {
        if (fleet.Coordinator.Building?.Site is not { } site)
            throw Refusal.NoMap;
        var unknown = FindUnknown("lift", reports.Lifts.Keys, [.. site.Lifts.Select(lift => lift.Name)])
            ?? FindUnknown("door", reports.Doors.Keys, [.. site.Doors.Select(door => door.Name)]);
        if (unknown is not null)
            throw new Refusal(404, unknown);
        if (Stopwatch.GetElapsedTime(receivedAt) > LongestWait)
            throw new FleetBusyException();
        foreach (var (name, state) in reports.Lifts)
            fleet.Coordinator.Equipment.See(name, state);
        foreach (var (name, state) in reports.Doors)
            fleet.Coordinator.Equipment.See(name, state);

        // A lift may serve floors that robots do not, so an unknown floor is taken. It may also be a slip.
        var warnings =
            from lift in site.Lifts
            let floor = reports.Lifts.GetValueOrDefault(lift.Name)?.Floor
            where floor is not null && lift.CabinOn(floor) is null
            select $"the site gives the lift {Wording.Quote(lift.Name)} no stop on {Wording.Quote(floor)}";
        return new EquipmentAnswer(LiftStatus.Of(fleet.Coordinator), DoorStatus.Of(fleet.Coordinator), warnings.FirstOrDefault());
    }

    private async Task<EquipmentAnswer> Exchange(Reports reports)
    {
        var receivedAt = Stopwatch.GetTimestamp();
        return await gateway.Ask(fleet => Take(fleet, reports, receivedAt));
    }

    private sealed record Reports(Dictionary<string, LiftState> Lifts, Dictionary<string, DoorState> Doors);
}
