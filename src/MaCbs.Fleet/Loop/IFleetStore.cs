using MaCbs.Fleet.Execution;

namespace MaCbs.Fleet.Loop;

/// <summary>Keeps what a restarted planner must know: the space that each robot may be in, and its goal.</summary>
internal interface IFleetStore
{
    /// <summary>Whether a restart would lack something, since a file is damaged or the last write failed.</summary>
    bool IsDown { get; }

    /// <summary>False while it would be written again too soon.</summary>
    bool IsReady { get; }

    /// <summary>Makes it cover the coordinator's <see cref="Coordinator.Memos"/>. False if that failed.</summary>
    bool TryCover(Coordinator coordinator);
}
