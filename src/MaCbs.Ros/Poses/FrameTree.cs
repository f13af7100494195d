using MaCbs.Formats;
using MaCbs.Ros.Mapping;
using MaCbs.Ros.Transport;
using tf2_msgs.msg;

namespace MaCbs.Ros.Poses;

/// <summary>The way from one frame to another.</summary>
/// <param name="Placement">The inner frame in the outer.</param>
/// <param name="Fault">Why it cannot be trusted now.</param>
internal readonly record struct FrameChain(Placement Placement, string? Fault);

/// <summary>The latest transforms on a pair of TF topics. A robot's own tree looks in the shared one for the frames that it lacks.</summary>
internal sealed class FrameTree : IDisposable
{
    private const int MaxFrames = 100_000;
    private const int MaxDepth = 100;

    private readonly Dictionary<string, Link> links = [];
    private readonly PoseRules rules;
    private readonly FrameTree? shared;
    private readonly IDisposable[] subscriptions;

    public FrameTree(ITransport transport, PoseRules rules, FrameTree? shared = null, string robot = "")
    {
        (this.rules, this.shared) = (rules, shared);
        var (moving, still) = shared is null ? (PoseEndpoints.SharedTf, PoseEndpoints.SharedStaticTf) : (PoseEndpoints.Tf, PoseEndpoints.StaticTf);
        subscriptions =
        [
            moving.Subscribe(transport, message => Receive(message, isFixed: false), robot),
            still.Subscribe(transport, message => Receive(message, isFixed: true), robot),
        ];
    }

    /// <summary>Whether this tree itself gives the frame a parent.</summary>
    public bool Places(string frame) => links.ContainsKey(frame);

    public string? ParentOf(string frame) => LinkOf(frame)?.Parent;

    /// <summary>The moment of the first moving link above a frame, or null where there is none.</summary>
    public Moment? MomentOf(string frame) => Ancestry(frame).Select(each => LinkOf(each)?.Moment).FirstOrDefault(moment => moment is not null);

    /// <summary>The chain between two frames, or null where they are not joined.</summary>
    public FrameChain? Find(string outer, string inner)
    {
        if (inner != outer && LinkOf(inner) is null && LinkOf(outer) is null)
            return null;
        var (up, down) = (Ancestry(inner), Ancestry(outer));
        if (up.Find(down.Contains) is not { } common)
            return null;
        var (near, far) = (Climb(up.TakeWhile(frame => frame != common)), Climb(down.TakeWhile(frame => frame != common)));
        return new FrameChain(far.Placement.Inverse().Compose(near.Placement), near.Fault ?? far.Fault);
    }

    public void Dispose() => Array.ForEach(subscriptions, subscription => subscription.Dispose());

    private Link? LinkOf(string frame) => links.GetValueOrDefault(frame) ?? shared?.LinkOf(frame);

    /// <summary>A frame, and those above it.</summary>
    public List<string> Ancestry(string frame)
    {
        List<string> frames = [frame];
        while (frames.Count < MaxDepth && ParentOf(frames[^1]) is { } parent)
            frames.Add(parent);
        return frames;
    }

    private FrameChain Climb(IEnumerable<string> frames) => frames.Aggregate(new FrameChain(Placement.Identity, null), (chain, frame) =>
    {
        var link = LinkOf(frame)!;
        var fault = !link.Placement.IsFinite ? "is not finite" : link.Moment is { } moment && rules.IsStale(moment) ? "is stale" : null;
        return new FrameChain(
            link.Placement.Compose(chain.Placement),
            chain.Fault ?? (fault is null ? null : $"the transform from {Wording.Quote(link.Parent)} to {Wording.Quote(frame)} {fault}"));
    });

    private void Receive(TFMessage message, bool isFixed)
    {
        foreach (var each in message.Transforms)
        {
            var (child, moment) = (each.ChildFrameId.TrimStart('/'), rules.Date(each.Header));
            var known = links.GetValueOrDefault(child);
            if (each.Header.Frame() is { } parent && (known is null ? links.Count < MaxFrames : isFixed || !rules.IsOvertaken(moment, known.Moment)))
                links[child] = new Link(parent, Placement.Of(each.Transform), isFixed ? null : moment);
        }
    }

    private sealed record Link(string Parent, Placement Placement, Moment? Moment);
}
