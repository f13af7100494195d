using System.Diagnostics;
using System.Runtime.CompilerServices;
using MaCbs.Formats;
using MaCbs.Formats.Parameters;
using MaCbs.Search;

namespace MaCbs.Cli.Bench;

/// <summary>Runs trials one at a time, except those that the journal has.</summary>
/// <param name="skipsAfterFailure">A setting that fails on an instance is not tried on it with more agents.</param>
internal sealed class Sweep(Journal journal, bool skipsAfterFailure)
{
    private const double WarmUpSeconds = 0.1;

    private readonly HashSet<Setting> warm = [];

    /// <summary>How many outcomes came from the journal.</summary>
    public int Reused { get; private set; }

    /// <summary>The settings take turns, so that a change in the machine's load falls on all alike.</summary>
    public static List<Trial> Trials(IEnumerable<Instance> instances, IReadOnlyList<int> agentCounts, IReadOnlyList<Setting> settings) =>
    [
        .. from instance in instances
           from agents in agentCounts
           where agents <= instance.Size
           from setting in settings
           select new Trial(instance, agents, setting),
    ];

    /// <summary>The results in order, up to a cancellation. The run that it cuts short is not recorded.</summary>
    public List<Result> Run(IReadOnlyList<Trial> trials, LiveView view, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        List<Result> results = [];
        HashSet<(Instance, Setting)> failed = [];
        foreach (var trial in trials)
        {
            var outcome = journal.Find(trial);
            Reused += outcome is null ? 0 : 1;
            if (outcome is null && skipsAfterFailure && failed.Contains((trial.Instance, trial.Setting)))
                outcome = new Outcome(Outcome.Skipped, null, 0, trial.Setting.Parameters.Get(PlannerParameters.TimeLimit), new SearchStatistics(0, 0, 0, 0));
            if (outcome is null)
            {
                var seconds = clock.Elapsed.TotalSeconds;
                view.Show(seconds, () => Wording.Printable($"{results.Count} of {Wording.Count(trials.Count, "run")} after {seconds:0} s: "
                    + $"{trial.Instance.Map}, {trial.Instance.Name}, {Wording.Count(trial.Agents, "agent")}, {trial.Setting.Label}"));
                outcome = Measure(trial, cancellation);
                if (cancellation.IsCancellationRequested)
                    break;
                journal.Add(trial, outcome);
            }
            if (!outcome.IsSolved)
                failed.Add((trial.Instance, trial.Setting));
            results.Add(new Result(trial, outcome));
        }
        return results;
    }

    // No run should pay for compiling the code, or for the garbage of the run before it.
    private Outcome Measure(Trial trial, CancellationToken cancellation)
    {
        if (RuntimeFeature.IsDynamicCodeCompiled && warm.Add(trial.Setting))
        {
            using var brief = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            brief.CancelAfter(TimeSpan.FromSeconds(WarmUpSeconds));
            trial.Instance.Run(trial.Agents, trial.Setting.Parameters, brief.Token);
        }
        GC.Collect();
        return trial.Instance.Run(trial.Agents, trial.Setting.Parameters, cancellation);
    }
}
