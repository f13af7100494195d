using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Ros.Diagnosis;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Planner;

/// <summary>All that a roadmap is made from. Until a map comes, the site's layouts may stand in for it.</summary>
internal sealed record FloorPlan(
    OccupancyMap? Map, string Frame, OccupancyMap? KeepOut, FleetOptions Options, Site Site, SpeedMask? SpeedMask);

/// <summary>Listens to the map and the masks, and tells when a new roadmap is due.</summary>
/// <remarks>Its clock is the machine's.</remarks>
internal sealed class FloorInput(ITransport transport, StatusPublisher status, TimeProvider time)
{
    /// <summary>The frame of the layouts while there is no map.</summary>
    public const string LayoutFrame = "map";

    // A map that is already published takes a moment to be discovered, and no route should be made without its walls.
    private static readonly TimeSpan Discovery = TimeSpan.FromSeconds(2);

    private readonly long startedAt = time.GetTimestamp();
    private readonly MapInput maps = new(transport, PlannerEndpoints.Map, status);
    private readonly MapInput masks = new(transport, PlannerEndpoints.KeepOut, status);
    private readonly SpeedMaskInput speeds = new(transport, status);
    private FloorPlan? taken;

    public bool HasMap => maps.Latest is not null;

    /// <summary>Tells users where a map or a mask that has not come may be.</summary>
    public void Advise(Publishers publishers)
    {
        if (!maps.HasHeard)
            maps.Advise(MapAdvice.ForMap(publishers, isNeeded: taken is null));
        if (!masks.HasHeard)
            masks.Advise(MapAdvice.ForMask(publishers, PlannerEndpoints.KeepOut.Name, "keepout", "keep-out mask"));
        if (!speeds.Grids.HasHeard)
            speeds.Grids.Advise(MapAdvice.ForMask(publishers, PlannerEndpoints.SpeedMask.Name, "speed", "speed mask"));
    }

    /// <summary>The floor, if anything has changed since the last call.</summary>
    public FloorPlan? Take(FleetOptions options, Site site)
    {
        var map = maps.Latest?.Map;
        if (map is null && time.GetElapsedTime(startedAt) < Discovery)
            return null;
        var frame = maps.Latest?.Frame ?? LayoutFrame;
        var keepOut = InFrame(masks, PlannerEndpoints.KeepOut.Name, frame) ?? taken?.KeepOut;
        var speedMask = InFrame(speeds.Grids, PlannerEndpoints.SpeedMask.Name, frame) is { } grid ? speeds.MaskOf(grid) : taken?.SpeedMask;
        var floor = new FloorPlan(map, frame, keepOut, options, site, speedMask);
        if (floor == taken)
            return null;
        taken = floor;
        return floor;
    }

    private OccupancyMap? InFrame(MapInput input, string topic, string frame)
    {
        var subject = $"{topic} frame";
        if (input.Latest?.Frame is { } other && other != frame)
        {
            status.Report(subject, $"{topic} refused: it is in the frame {Wording.Quote(other)}, but the map is in {Wording.Quote(frame)}");
            return null;
        }
        status.Clear(subject);
        return input.Latest?.Map;
    }
}
