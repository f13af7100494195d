using MaCbs.Search.LowLevel;

namespace MaCbs.Search;

/// <summary>One thread's low-level searches. They keep their buffers from call to call.</summary>
internal sealed class Workspace
{
    public Workspace(Problem problem, SearchOptions options, Budget budget)
    {
        (Problem, Options, Budget) = (problem, options, budget);
        Meter = new WorkMeter(budget);
    }

    public Problem Problem { get; }

    public SearchOptions Options { get; }

    public Budget Budget { get; }

    public WorkMeter Meter { get; }

    public SingleAgentSearch SingleAgent => field ??= new SingleAgentSearch(Problem, Budget, Meter);

    public JointSearch Joint => field ??= new JointSearch(Problem, Options.AllowRotations, Budget, Meter);

    public SoloCache Solo => field ??= new SoloCache(this);

    public ConflictAvoidanceTable NewAvoidanceTable() => new(Problem, Budget);
}
