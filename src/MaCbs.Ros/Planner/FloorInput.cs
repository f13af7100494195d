using MaCbs.Fleet;
using MaCbs.Formats;
using MaCbs.Ros.Diagnosis;
using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Planner;

/// <summary>All that a roadmap is made from.</summary>
internal sealed record FloorPlan(OccupancyMap Map, string Frame, OccupancyMap? KeepOut, FleetOptions Options);

/// <summary>Listens to the map and the keep-out mask, and tells when a new roadmap is due.</summary>
internal sealed class FloorInput(ITransport transport, StatusPublisher status)
{
    private const string MaskFrame = "mask frame";

    private readonly MapInput maps = new(transport, PlannerEndpoints.Map, status);
    private readonly MapInput masks = new(transport, PlannerEndpoints.KeepOut, status);
    private FloorPlan? taken;

    /// <summary>Tells users where a map or a mask that has not come may be.</summary>
    public void Advise(Publishers publishers)
    {
        if (!maps.HasHeard)
            maps.Advise(MapAdvice.ForMap(publishers));
        if (!masks.HasHeard)
            masks.Advise(MapAdvice.ForKeepOut(publishers));
    }

    /// <summary>The floor, if there is a map and anything has changed since the last call.</summary>
    public FloorPlan? Take(FleetOptions options)
    {
        if (maps.Latest is not var (map, frame))
            return null;
        var floor = new FloorPlan(map, frame, masks.Latest?.Map, options);
        if (masks.Latest?.Frame is { } other && other != frame)
        {
            status.Report(MaskFrame, $"{PlannerEndpoints.KeepOut.Name} refused: it is in the frame {Wording.Quote(other)}, but the map is in {Wording.Quote(frame)}");
            floor = floor with { KeepOut = taken?.KeepOut };
        }
        else
        {
            status.Clear(MaskFrame);
        }
        return floor == taken ? null : taken = floor;
    }
}
