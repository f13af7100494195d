using MaCbs.Fleet;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using nav_msgs.msg;

namespace MaCbs.Ros.Planner;

/// <summary>Listens to a topic of occupancy grids, and keeps the latest that is valid and says something new.</summary>
internal sealed class MapInput
{
    private readonly string topic;
    private readonly StatusPublisher status;
    private bool isFromFile;

    public MapInput(ITransport transport, Input<OccupancyGrid> input, StatusPublisher status)
    {
        (topic, this.status) = (input.Name, status);
        // A latched subscriber hears no volatile publisher, and a volatile one misses a map that was sent before it came.
        input.Subscribe(transport, Receive);
        (input with { Qos = input.Qos with { IsLatched = false } }).Subscribe(transport, Receive);
    }

    public (OccupancyMap Map, string Frame)? Latest { get; private set; }

    /// <summary>Whether any grid has come, valid or not.</summary>
    public bool HasHeard { get; private set; }

    /// <summary>Shows why nothing may have come, until something does.</summary>
    public void Advise(string? advice)
    {
        if (advice is null)
            status.Clear(topic);
        else
            status.Warn(topic, advice);
    }

    /// <summary>Takes a file's map, and from now on none from the topic.</summary>
    public void Use(OccupancyMap map, string frame)
    {
        isFromFile = true;
        HasHeard = true;
        Keep(map, frame);
    }

    private static bool AreAlike(OccupancyMap a, OccupancyMap b) =>
        (a.Width, a.Resolution, a.Origin) == (b.Width, b.Resolution, b.Origin) && a.Cells.Span.SequenceEqual(b.Cells.Span);

    private void Keep(OccupancyMap map, string frame)
    {
        if (Latest is not { } known || known.Frame != frame || !AreAlike(known.Map, map))
            Latest = (map, frame);
    }

    private void Receive(OccupancyGrid grid)
    {
        if (isFromFile)
            return;
        HasHeard = true;
        try
        {
            var (map, frame) = (grid.ToMap(), grid.Header.Frame() ?? "map");
            status.Clear(topic);
            Keep(map, frame);
        }
        catch (ArgumentException fault)
        {
            status.Report(topic, $"{topic} refused: {fault.Message}");
        }
    }
}
