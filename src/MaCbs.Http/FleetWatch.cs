using System.Diagnostics;
using MaCbs.Fleet;
using MaCbs.Formats.Text;
using MaCbs.Views.Pages;

namespace MaCbs.Http;

/// <summary>Shares one recent state of the fleet, and one picture of its floor, among all clients. So more of them cost the fleet nothing.</summary>
internal sealed class FleetWatch(FleetGateway gateway, JobTally tally)
{
    public static readonly TimeSpan Period = TimeSpan.FromMilliseconds(200);

    private readonly Lock gate = new();
    private Task<FleetState>? latest;
    private long askedAt;

    // Counting on from the clock keeps a restarted planner's floors apart from the old one's.
    private long revision = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
    private (FleetPlanner? Planner, Lazy<byte[]>? Json) floor;

    public Task<FleetState> State()
    {
        lock (gate)
        {
            if (latest is null || (latest.IsCompleted && Stopwatch.GetElapsedTime(askedAt) > Period * 0.9))
            {
                askedAt = Stopwatch.GetTimestamp();
                latest = gateway.Ask(fleet => new FleetState(fleet, tally, Revise(fleet.Coordinator.Planner)));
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

    /// <summary>Null while there is no map.</summary>
    public async Task<byte[]?> Floor()
    {
        var json = await gateway.Ask(fleet =>
        {
            Revise(fleet.Coordinator.Planner);
            return floor.Json;
        });
        return json?.Value;
    }

    private long Revise(FleetPlanner? planner)
    {
        if (planner is null)
            return 0;
        if (planner != floor.Planner)
        {
            revision++;
            var number = revision;
            floor = (planner, new(() => JsonNodes.Object(json => LivePage.WriteFloor(json, planner, number))));
        }
        return revision;
    }
}
