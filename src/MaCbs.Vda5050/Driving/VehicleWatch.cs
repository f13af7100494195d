using System.Globalization;
using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats;
using MaCbs.Vda5050.Guidance;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Vda5050.Driving;

/// <summary>All that has been heard from one vehicle, and whether it is fit to take orders. Times are the bridge's own seconds.</summary>
/// <param name="site">A vehicle that reports no position may name one of its places as its last node.</param>
internal sealed class VehicleWatch(Abilities abilities, Site site)
{
    public const int MostBytes = 1 << 20;

    private const double StandardStateInterval = 30;
    private const double SecondsOfGrace = 5;
    private const double SecondsLate = 1;
    private const double SecondsOfVisualization = 1;

    // Less than this is noise.
    private const double LeastMove = 0.04;
    private const double LeastTurn = 0.05;

    private readonly Dictionary<string, Header> headers = [];
    private string? outage = "the bridge has not reached the broker";
    private Pose restingPose;
    private DateTimeOffset poseStamp;
    private double visualizedAt = double.NegativeInfinity;
    private string? lost;

    public static IReadOnlyList<string> Topics { get; } = ["state", "visualization", "connection", "factsheet"];

    /// <summary>The site in force, for its places.</summary>
    public Site Site { get; set; } = site;

    public VehicleMaps Maps { get; set; } = new(site, "", abilities.Settings);

    /// <summary>Null unless the vehicle is line-guided.</summary>
    public NodeLocator? Locator { get; set; }

    /// <summary>Null until one has come since the vehicle or the bridge last connected.</summary>
    public VehicleState? State { get; private set; }

    public double HeardAt { get; private set; } = double.NegativeInfinity;

    /// <summary>Where it last said that it was.</summary>
    public Pose? Pose { get; private set; }

    /// <summary>The floor of that pose, if it named one of several. Otherwise null.</summary>
    public string? Floor { get; private set; }

    /// <summary>
    /// Whether it has named a last node that does not place it, so that it may have left <see cref="Pose"/>.
    /// </summary>
    public bool IsAtUnknownNode { get; private set; }

    public double MovedAt { get; private set; }

    /// <summary>When it last said where it was.</summary>
    public double PlacedAt { get; private set; } = double.NegativeInfinity;

    /// <summary>Grows whenever the vehicle or the bridge connects or is cut off.</summary>
    public int Connections { get; private set; }

    /// <summary>Whether it seems to run software that only another profile's messages are safe for.</summary>
    public bool NeedsProfile { get; private set; }

    /// <summary>Why its last state was dropped, until a good one comes.</summary>
    private string? Garble { get; set; }

    private double Patience => (abilities.Settings.StateInterval ?? abilities.Factsheet.SecondsBetweenStates ?? StandardStateInterval) + SecondsOfGrace;

    /// <summary>Whether a state should have come by now. It counts as silent a few seconds later.</summary>
    public bool IsOverdue(double now) => now - HeardAt > Patience - SecondsOfGrace + SecondsLate;

    /// <summary>Takes why the broker cannot be reached, or null once it can.</summary>
    public void NoteBroker(string? fault)
    {
        Connections++;
        outage = fault;
        State = null;
    }

    /// <param name="topic">One of <see cref="Topics"/>.</param>
    /// <param name="isRetained">Whether the broker kept it from before we subscribed.</param>
    /// <returns>Why the message was dropped, or null.</returns>
    public string? Hear(string topic, ReadOnlyMemory<byte> payload, bool isRetained, double now)
    {
        if (payload.IsEmpty)
            return null;
        if (isRetained && topic is "state" or "visualization")
            return "it is a retained message, of unknown age";
        try
        {
            return payload.Length > MostBytes
                ? throw new InvalidDataException($"it has over {MostBytes} bytes")
                : Field.Read(payload, abilities.Dialect, message => Take(topic, message, isRetained, now));
        }
        catch (InvalidDataException fault)
        {
            Garble = topic == "state" ? fault.Message : Garble;
            return fault.Message;
        }
    }

    /// <summary>Tries again to place it by its last node, as a plan or a site may have come since.</summary>
    public void Relocate(double now)
    {
        if (IsAtUnknownNode && State is { } state)
            TakeLastNode(state, now);
    }

    /// <summary>Takes a pose that the vehicle has accepted as its own, and does not report.</summary>
    public void Assume(Pose pose, double now)
    {
        IsAtUnknownNode = false;
        lost = null;
        Floor = null;
        Place(pose, now);
    }

    /// <summary>Why it can take no order now, or null.</summary>
    public string? Fault(double now)
    {
        var garble = Garble is null ? "" : $"; the last was dropped, as {Garble}";
        return State switch
        {
            null => outage ?? $"no state has come on {Wording.Printable(abilities.Settings.Topic)}/state{garble}",
            _ when now - HeardAt > Patience => $"it has sent no state for over {Patience:0.#} s{garble}",
            { EmergencyStop: not "NONE" } => $"its emergency stop is active ({Wording.Quote(State.EmergencyStop)}){Detail()}",
            { IsFieldViolated: true } => $"its protective field is violated{Detail()}",
            { IsAutomatic: false } => $"its operating mode is {Wording.Quote(State.OperatingMode)}",
            _ when State.ErrorOfLevel("FATAL") is { } fatal => $"it reports a fatal error: {fatal.Words}",
            _ => lost,
        };

        string Detail() => State.Errors is [.., var last] ? $": {last.Words}" : "";
    }

    private string? Take(string topic, Field message, bool isRetained, double now)
    {
        var version = message["version"].OptionalText;
        if (topic == "state")
            NeedsProfile = version == "" && !abilities.Quirks.HasBlankHeader;
        if (topic == "state" && NeedsProfile)
            throw new InvalidDataException("its version is empty; for NVIDIA Isaac's client, set profile: isaac");
        if (version is not (null or "")
            && version.Split('.')[0] != abilities.Settings.Version.Major.ToString(CultureInfo.InvariantCulture))
            throw new InvalidDataException($"it is of version {Wording.Quote(version)}, and the site file says {abilities.Settings.Version}");
        if (topic == "connection")
        {
            TakeConnection(message["connectionState"].Text, isRetained);
            return null;
        }
        if (topic == "factsheet")
        {
            abilities.Factsheet = Factsheet.Read(message);
            return null;
        }

        // A vehicle that restarts counts from 0 again, and a clock may be set back, but not both while it is heard.
        var header = Header.Read(message);
        if (now - HeardAt <= Patience && headers.TryGetValue(topic, out var last) && header.Id <= last.Id && header.Stamp <= last.Stamp)
            return abilities.Quirks.HasBlankHeader ? null : "it is no newer than one that came before it";
        if (topic == "state")
            TakeState(VehicleState.Read(message, abilities.Quirks), header, now);
        else
            TakeVisualization(Position.Read(message), header, now);
        headers[topic] = header;
        return null;
    }

    private void TakeConnection(string connection, bool isRetained)
    {
        if (isRetained && State is not null)
            return;
        outage = connection == "ONLINE" ? null : $"its connection to the broker is {Wording.Quote(connection)}";
        headers.Clear();

        // Some vehicles repeat ONLINE every few seconds.
        if (connection == "ONLINE" && State is not null)
            return;
        State = null;
        Connections++;
    }

    private void TakeState(VehicleState state, Header header, double now)
    {
        // A line-guided vehicle keeps its last node through an order that only turns it.
        var mayHaveTurned = Locator is not null && state.IsIdle && (State?.OrderId != state.OrderId || !State.IsIdle);
        var hasPassedNode = state.LastNodeId != State?.LastNodeId || mayHaveTurned;
        var isVisualized = now - visualizedAt < SecondsOfVisualization;
        State = state;
        HeardAt = now;
        Garble = null;
        outage = null;
        if (state.Position is { } position)
        {
            if (!isVisualized || header.Stamp >= poseStamp)
                TakePosition(position, header, now);
        }
        else if (!isVisualized && hasPassedNode)
        {
            TakeLastNode(state, now);
        }
    }

    private void TakeLastNode(VehicleState state, double now)
    {
        var node = Locator is null
            ? NodeIds.PoseOf(state.LastNodeId) ?? Site.FindPlace(state.LastNodeId)?.Pose
            : Locator.PoseAt(state, Pose);
        IsAtUnknownNode = node is null;
        lost = node is not null ? null
            : Locator?.Explain(state)
            ?? $"it gives no position, and its last node {Wording.Quote(state.LastNodeId)} is no place of the site";
        if (node is not null)
            Floor = Maps.FloorOfNode(state.LastNodeId);
        Place(node ?? Pose, now);
    }

    private void TakeVisualization(Position? position, Header header, double now)
    {
        if (position is null || (header.Stamp < poseStamp && now - MovedAt < SecondsOfGrace))
            return;
        visualizedAt = now;
        TakePosition(position, header, now);
    }

    private void TakePosition(Position position, Header header, double now)
    {
        poseStamp = header.Stamp;
        IsAtUnknownNode = false;
        lost = position.IsLocalized ? Maps.Objection(position.MapId) : "it is not localized";
        if (lost is not null)
            return;
        Floor = Maps.FloorOfMap(position.MapId);
        Place(position.Pose, now);
    }

    private void Place(Pose? pose, double now)
    {
        Pose = pose;
        PlacedAt = now;
        if (pose is not { } seen || (seen.Position.DistanceTo(restingPose.Position) < LeastMove && Math.Abs(Fleet.Pose.Turn(seen.Yaw, restingPose.Yaw)) < LeastTurn))
            return;
        restingPose = seen;
        MovedAt = now;
    }

    /// <summary>A <c>visualization</c> of 2.x may have none, and then counts as new.</summary>
    private readonly record struct Header(long? Id, DateTimeOffset Stamp)
    {
        public static Header Read(Field message)
        {
            var id = message["headerId"].IsThere ? message["headerId"].Whole : (long?)null;
            if (message["timestamp"].OptionalText is not { } text)
                return new Header(id, DateTimeOffset.MaxValue);
            return DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var stamp)
                ? new Header(id, stamp)
                : throw new InvalidDataException("timestamp is not a time");
        }
    }
}
