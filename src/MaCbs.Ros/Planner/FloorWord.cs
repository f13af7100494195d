using MaCbs.Formats;
using MaCbs.Ros.Poses;
using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Planner;

/// <summary>What a robot says on its topic <c>floor</c>.</summary>
internal sealed class FloorWord : IDisposable
{
    private readonly PoseRules rules;
    private readonly IDisposable subscription;
    private double? changedAt;

    public FloorWord(ITransport transport, PoseRules rules, string robot)
    {
        this.rules = rules;
        subscription = PoseEndpoints.Floor.Subscribe(transport, message => Hear(message.Data.Trim()), robot);
    }

    /// <summary>Null until it has said one.</summary>
    public string? Floor { get; private set; }

    /// <summary>Whether a pose is from before the robot changed its map. A reset of the clock ends that.</summary>
    public bool Outdates(Sighting seen) => seen.Moment.Seconds < changedAt && changedAt <= rules.Now;

    public void Dispose() => subscription.Dispose();

    private void Hear(string floor)
    {
        if (Floor is not null && Floor != floor)
            changedAt = rules.Now;
        Floor = floor.NullIfEmpty();
    }
}
