using System.Diagnostics;
using System.Text.Json;
using MaCbs.Fleet.Buildings;
using MaCbs.Formats.Jobs;
using MaCbs.Views.Pages;

namespace MaCbs.Http;

/// <summary>A status, and its JSON for all who ask.</summary>
internal sealed class SharedStatus(FleetStatus status)
{
    private readonly Lazy<byte[]> json = new(() => JsonSerializer.SerializeToUtf8Bytes(status, ApiJson.Default.FleetStatus));

    public FleetStatus Status => status;

    public byte[] Json => json.Value;
}

/// <summary>Shares one recent state of the fleet, and one picture of each floor, among all clients. So more of them cost the fleet nothing.</summary>
internal sealed class FleetWatch(FleetGateway gateway, JobTally tally)
{
    public static readonly TimeSpan Period = TimeSpan.FromMilliseconds(200);

    private readonly Lock gate = new();
    private Task<SharedStatus>? latest;
    private long askedAt;

    // Counting on from the clock keeps a restarted planner's floors apart from the old one's.
    private long revision = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
    private Building? drawn;
    private Dictionary<string, Lazy<byte[]>> floors = [];

    public Task<SharedStatus> State()
    {
        lock (gate)
        {
            if (latest is null || (latest.IsCompleted && Stopwatch.GetElapsedTime(askedAt) > Period * 0.9))
            {
                askedAt = Stopwatch.GetTimestamp();
                latest = gateway.Ask(fleet =>
                    new SharedStatus(FleetStatus.Of(fleet, tally.Count(), Revise(fleet.Coordinator.Building))));
            }
            return latest;
        }
    }

    /// <summary>Makes the next state show what has just been changed.</summary>
    public void Expire()
    {
        lock (gate)
            latest = null;
    }

    /// <summary>One floor's picture and what is on it.</summary>
    /// <param name="name">Null for the first.</param>
    public async Task<byte[]> Floor(string? name)
    {
        var (building, byName) = await gateway.Ask(fleet =>
        {
            Revise(fleet.Coordinator.Building);
            return (drawn, floors);
        });
        if (building is null)
            throw Refusal.NoMap;
        return byName.GetValueOrDefault(name ?? building.Floors[0].Site.Floor)?.Value
            ?? throw new Refusal(404, building.Site.NoSuchFloor(name!));
    }

    private long Revise(Building? building)
    {
        if (building is null)
            return 0;
        if (building == drawn)
            return revision;
        revision++;
        var number = revision;
        drawn = building;
        floors = building.Floors.ToDictionary(planner => planner.Site.Floor, planner => new Lazy<byte[]>(() =>
        {
            var floor = LiveFloor.Of(building.Site, planner, number);
            return JsonSerializer.SerializeToUtf8Bytes(floor, PageJson.Default.LiveFloor);
        }));
        return revision;
    }
}
