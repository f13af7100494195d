using System.Runtime.CompilerServices;
using MaCbs.Fleet;
using MaCbs.Fleet.Buildings;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Formats.Maps;
using MaCbs.Formats.Sites;
using MaCbs.Ros.Diagnosis;
using MaCbs.Ros.Endpoints;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Planner;

/// <summary>
/// What the topics have said of one floor. Until a map comes, the site's layouts may stand in for it.
/// </summary>
internal sealed record FloorPlan(string Floor, string Frame, FloorMaps Heard);

/// <summary>What <c>map_file</c> holds.</summary>
internal sealed record FileMap(OccupancyMap Map, string Frame);

/// <summary>All that the roadmaps are made from, besides the floors' files.</summary>
internal sealed record BuildingInput(Site Site, FleetOptions Options, IReadOnlyList<FloorPlan> Floors)
{
    public FloorFrames Frames => new([.. Floors.Select(floor => (floor.Floor, floor.Frame))]);

    public bool IsLike(BuildingInput? other) =>
        (Site, Options) == (other?.Site, other?.Options) && Floors.SequenceEqual(other!.Floors);
}

/// <summary>Listens to the maps and the masks, and tells when new roadmaps are due.</summary>
/// <remarks>Its clock is the machine's.</remarks>
internal sealed class FloorInput(ITransport transport, StatusPublisher status, TimeProvider time)
{
    /// <summary>The frame of a floor where neither the site nor a map names one.</summary>
    public const string LayoutFrame = "map";

    // A map that is already published takes a moment to be discovered, and no route should be made without its walls.
    private static readonly TimeSpan Discovery = TimeSpan.FromSeconds(2);

    private static readonly SiteFloor Nameless = new("");

    private readonly long startedAt = time.GetTimestamp();
    private readonly MapInput maps = new(transport, PlannerEndpoints.Map, status);
    private readonly MapInput masks = new(transport, PlannerEndpoints.KeepOut, status);
    private readonly SpeedMaskInput speeds = new(transport, status);
    private readonly Dictionary<string, (MapInput Maps, long Since)> topics = [];

    // A reload makes new floors, and so reads their files again. A new parameter does not.
    private readonly ConditionalWeakTable<SiteFloor, FloorMaps> files = [];
    private BuildingInput? taken;
    private IPublisher<nav_msgs.msg.OccupancyGrid>? published;

    public bool HasMap => maps.Latest is not null;

    /// <summary>
    /// Whether a site's map is the one on the topic <c>map</c>: it has one floor, and names no other.
    /// </summary>
    public static bool UsesMapTopic(Site site) => site.Floors is [] or [{ MapFile: null, MapTopic: null }];

    /// <summary>Tells users where a map or a mask that has not come may be.</summary>
    public void Advise(Publishers publishers, Site site)
    {
        if (!maps.HasHeard)
            maps.Advise(UsesMapTopic(site) ? MapAdvice.ForMap(publishers, isNeeded: taken is null) : null);
        if (site.Floors.Count > 1)
            return;
        if (!masks.HasHeard)
            masks.Advise(MapAdvice.ForMask(publishers, PlannerEndpoints.KeepOut.Name, "keepout", "keep-out mask"));
        if (!speeds.Grids.HasHeard)
            speeds.Grids.Advise(MapAdvice.ForMask(publishers, PlannerEndpoints.SpeedMask.Name, "speed", "speed mask"));
    }

    /// <summary>Reads the map of a site of one floor from a file.</summary>
    /// <exception cref="InputException">The file is wrong, or the site has maps of its own.</exception>
    public static FileMap ReadMap(string path, Site site, Action<string> warn) => UsesMapTopic(site)
        ? new FileMap(MapFile.Read(path, warn), site.Floors is [{ Frame: { } own }] ? own : LayoutFrame)
        : throw new InputException("map_file does not go with a site that has floors; name each floor's map under 'floors'");

    /// <summary>Makes the next roadmaps from a file's map.</summary>
    public void Use(FileMap file) => maps.Use(file.Map, file.Frame);

    /// <summary>Publishes a file's map as a map server would.</summary>
    public void Publish(FileMap file)
    {
        published ??= PlannerEndpoints.MapOfFile.Advertise(transport);
        published.Publish(file.Map.ToMessage(time.GetUtcNow().ToHeader(file.Frame)));
    }

    /// <summary>Subscribes to the topics that a site's floors name.</summary>
    /// <exception cref="InputException">One is no topic's name.</exception>
    public void Listen(Site site)
    {
        foreach (var topic in site.Floors.Select(floor => floor.MapTopic).OfType<string>())
        {
            var input = topics.GetValueOrDefault(topic).Maps
                ?? new MapInput(transport, PlannerEndpoints.Map with { Name = topic }, status);
            topics[topic] = (input, time.GetTimestamp());
        }
    }

    /// <summary>Names a floor whose topic has brought no map though it has had the time, or is null.</summary>
    public string? FindSilence(Site site) => site.Floors
        .Where(floor => IsAwaited(floor) && time.GetElapsedTime(topics[floor.MapTopic!].Since) >= Discovery)
        .Select(floor => $"the floor {Wording.Quote(floor.Name)} has no map yet on "
            + transport.Names.ResolveTopic(floor.MapTopic!))
        .FirstOrDefault();

    /// <summary>The building, if anything has changed since the last call.</summary>
    public BuildingInput? Take(FleetOptions options, Site site)
    {
        var mayComeYet = UsesMapTopic(site) && !HasMap && time.GetElapsedTime(startedAt) < Discovery;
        if (mayComeYet || site.Floors.Any(IsAwaited))
            return null;
        var floors = site.Floors.DefaultIfEmpty(Nameless).Select(floor => PlanOf(floor, site));
        var plan = WithMasks(new BuildingInput(site, options, [.. floors]));
        if (plan.IsLike(taken))
            return null;
        taken = plan;
        return plan;
    }

    /// <summary>Reads the floors' files, and makes the roadmaps. A topic's map or mask comes before a file's.</summary>
    /// <remarks>It is slow, and may run on another thread.</remarks>
    /// <exception cref="InputException">A file is wrong.</exception>
    public Building Build(BuildingInput plan, Action<string> warn) => Building.Of(plan.Site, plan.Options, floor =>
    {
        var heard = plan.Floors.First(each => each.Floor == floor.Name).Heard;
        var read = files.GetValue(floor, _ =>
            BuildingFiles.ReadMaps(floor.MapTopic is null ? floor : floor with { MapFile = null }, warn));
        return new FloorMaps(heard.Map ?? read.Map, heard.KeepOut ?? read.KeepOut, heard.SpeedMask ?? read.SpeedMask);
    });

    private bool IsAwaited(SiteFloor floor) => floor.MapTopic is { } topic && topics[topic].Maps.Latest is null;

    private FloorPlan PlanOf(SiteFloor floor, Site site)
    {
        var grid = floor.MapTopic is { } topic ? topics[topic].Maps.Latest : UsesMapTopic(site) ? maps.Latest : null;
        var before = taken?.Floors.FirstOrDefault(each => each.Floor == floor.Name)?.Heard ?? new FloorMaps(null);
        return new FloorPlan(floor.Name, floor.Frame ?? grid?.Frame ?? LayoutFrame, before with { Map = grid?.Map });
    }

    private BuildingInput WithMasks(BuildingInput plan)
    {
        var keptOut = FloorOf(masks, PlannerEndpoints.KeepOut.Name, plan);
        var slowed = FloorOf(speeds.Grids, PlannerEndpoints.SpeedMask.Name, plan);
        return plan with { Floors = [.. plan.Floors.Select(floor => floor with { Heard = Masked(floor) })] };

        FloorMaps Masked(FloorPlan floor) => floor.Heard with
        {
            KeepOut = floor.Floor == keptOut ? masks.Latest!.Value.Map : floor.Heard.KeepOut,
            SpeedMask = floor.Floor == slowed ? speeds.MaskOf(speeds.Grids.Latest!.Value.Map) : floor.Heard.SpeedMask,
        };
    }

    /// <summary>The floor that the latest mask is for. Null if there is none, or it is refused.</summary>
    private string? FloorOf(MapInput input, string topic, BuildingInput plan)
    {
        var subject = $"{topic} frame";
        var frame = input.Latest?.Frame;
        var fitting = plan.Floors.Where(floor => floor.Frame == frame || floor.Floor == frame).ToList();
        if (frame is null || fitting.Count == 1)
        {
            status.Clear(subject);
            return fitting.FirstOrDefault()?.Floor;
        }
        var why = plan.Floors is [var only]
            ? $"but the map is in {Wording.Quote(only.Frame)}"
            : "which names no one floor; give it the floor's name as its frame, or name its file in the site";
        status.Report(subject, $"{topic} refused: it is in the frame {Wording.Quote(frame)}, {why}");
        return null;
    }
}
