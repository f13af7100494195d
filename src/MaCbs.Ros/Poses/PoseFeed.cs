using MaCbs.Fleet;
using MaCbs.Formats;
using MaCbs.Formats.Parameters;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Poses;

/// <summary>One robot's pose in the map's frame, from the source that <c>pose_source</c> names.</summary>
internal sealed class PoseFeed : IDisposable
{
    private readonly PoseRules rules;
    private readonly FrameTree frames;
    private readonly CarriedFix amcl = new();
    private readonly List<IDisposable> subscriptions = [];
    private readonly string robot;
    private readonly string[] prefixes;
    private readonly string[] prefixedBases;
    private Sighting? odometry;
    private bool wasFrameNoted;

    /// <param name="robot">The robot's namespace, as the node writes it.</param>
    /// <param name="prefixes">What its frames may begin with in the shared tree.</param>
    /// <param name="onMessage">Called when there may be something to <see cref="Take"/>. TF does not call it.</param>
    public PoseFeed(ITransport transport, PoseRules rules, FrameTree shared, string robot, string[] prefixes, Action onMessage)
    {
        (this.rules, this.robot, this.prefixes) = (rules, robot, prefixes);
        prefixedBases = Array.ConvertAll(prefixes, prefix => $"{prefix}/{rules.BaseFrame}");
        subscriptions.Add(frames = new FrameTree(transport, rules, shared, robot));
        if (rules.Source != PoseSource.Tf)
            subscriptions.Add(PoseEndpoints.Odometry.Subscribe(transport, message => Hear("odom", message.Header, message.Pose.Pose, AddOdometry), robot));
        foreach (var qos in rules.Source is PoseSource.Auto or PoseSource.Amcl ? [Qos.Latched, Qos.SensorData] : (Qos[])[])
        {
            var input = PoseEndpoints.Amcl with { Qos = qos };
            subscriptions.Add(input.Subscribe(transport, message => Hear("amcl_pose", message.Header, message.Pose.Pose, amcl.AddFix), robot));
        }

        void Hear(string topic, std_msgs.msg.Header header, geometry_msgs.msg.Pose pose, Action<Sighting> add)
        {
            add(new Sighting(topic, pose.ToPose(), header.Frame(), rules.Date(header)));
            onMessage();
        }
    }

    /// <summary>Why the last pose was refused, or null.</summary>
    public string? Fault { get; private set; }

    /// <summary>The last pose, whether it was taken or refused.</summary>
    public Sighting? Latest { get; private set; }

    /// <summary>Where AMCL last put the odometry's frame. A restarted node could not work that out from a latched pose.</summary>
    public Pose? Correction { get => amcl.Correction; set => amcl.Correction = value; }

    /// <summary>The pose that has come since the last call, if it is fresh, finite and can be placed in the map's frame.</summary>
    public Sighting? Take(string mapFrame)
    {
        if (Choose(mapFrame) is not { } seen || seen.Moment.Number == Latest?.Moment.Number)
            return null;
        Latest = seen;
        if (rules.IsStale(seen.Moment) && rules.HasWaited(seen.Moment))
            return null;
        var fault = !seen.Pose.IsFinite && seen.Fault is null ? $"the pose ({seen.Pose.X}, {seen.Pose.Y}, {seen.Pose.Yaw}) is not finite"
            : seen.Fault ?? (rules.IsStale(seen.Moment) ? "the pose is stale: its stamp is older than pose_timeout; are the clocks in step?" : null);
        Fault = fault is null ? null : $"{seen.Topic}: {fault}";
        if (fault is null)
            return seen;
        rules.Log.Warn($"{robot}/{seen.Topic}", fault);
        return null;
    }

    /// <summary>The frames that the robot's sources speak in, each followed by those above it.</summary>
    public IEnumerable<string> Frames()
    {
        var byTf = rules.Source is PoseSource.Auto or PoseSource.Tf ? FromTf() : null;
        var byOdometry = rules.Source is PoseSource.Auto or PoseSource.Odom ? odometry : null;
        string?[] named = [byTf?.Frame, amcl.Carried()?.Frame, byOdometry?.Frame];
        return named.OfType<string>().SelectMany(frames.Ancestry);
    }

    /// <summary>How poses in a frame, as this robot names it, come into the map's. Null where TF does not join the two.</summary>
    public FrameChain? Find(string mapFrame, string frame) =>
        frames.Find(mapFrame, frames.Places(frame) ? frame : prefixes.Select(prefix => $"{prefix}/{frame}").FirstOrDefault(HasParent, frame));

    public void Dispose() => subscriptions.ForEach(subscription => subscription.Dispose());

    private static Sighting Unplaced(Sighting seen, string mapFrame, string advice = "") => seen with
    {
        Fault = seen.Fault ?? (seen.Frame is null
            ? $"the pose has no frame_id{advice}"
            : $"the pose is in the frame {Wording.Quote(seen.Frame)}, which TF does not join to "
                + $"{Wording.Quote(mapFrame)}{advice}"),
    };

    private bool HasParent(string frame) => frames.ParentOf(frame) is not null;

    private void AddOdometry(Sighting seen)
    {
        if (rules.IsOvertaken(seen.Moment, odometry?.Moment))
            return;
        odometry = seen;
        amcl.AddOdometry(seen);
    }

    // A source that has been heard stays the choice when it fails, since raw odometry would put the robot somewhere else.
    private Sighting? Choose(string map)
    {
        const string Advice = "; start its localiser or, if the odometry is true on the map, set pose_source to odom";
        var byOdometry = rules.Source switch
        {
            PoseSource.Odom => odometry,
            PoseSource.Auto when odometry?.Frame is not null => odometry,
            _ => null,
        };
        if (byOdometry is not null && (byOdometry.Frame ?? map) == map)
            return byOdometry;
        var byTf = rules.Source is PoseSource.Auto or PoseSource.Tf ? FromTf() : null;
        var byAmcl = amcl.Carried();
        if ((InMap(byTf, map) ?? InMap(byAmcl, map) ?? InMap(byOdometry, map)) is { } placed)
            return placed;
        if ((byAmcl ?? byTf) is { } unplaced)
            return Unplaced(unplaced, map, odometry is null ? "" : Advice);
        if (odometry is null || rules.Source == PoseSource.Amcl)
            return null;

        // Odometry starts wherever its robot was switched on, so only the user can say that it is true on the map.
        if (rules.Source == PoseSource.Auto)
            return Unplaced(odometry, map, Advice);
        if (!wasFrameNoted)
            rules.Log.Warn($"{robot}/odom frame", $"nothing joins {Wording.Quote(odometry.Frame!)} to {Wording.Quote(map)}; the two are taken to be the same");
        wasFrameNoted = true;
        return odometry;
    }

    // Without its prefix, a frame of the shared tree could be any robot's.
    private Sighting? FromTf()
    {
        var frame = frames.Places(rules.BaseFrame) ? rules.BaseFrame : Array.Find(prefixedBases, HasParent);
        return frame is not null && frames.MomentOf(frame) is { } moment ? new Sighting("tf", default, frame, moment) : null;
    }

    private Sighting? InMap(Sighting? seen, string map) => seen is null || (seen.Frame ?? map) == map ? seen
        : Find(map, seen.Frame!) is { } chain ? seen with { Pose = chain.Placement.Apply(seen.Pose), Frame = map, Fault = seen.Fault ?? chain.Fault }
        : null;
}
