using System.Diagnostics;
using MaCbs.Fleet.Loop;

namespace MaCbs.Simulation;

/// <summary>
/// Runs a job at once, and hands its outcome over some simulated seconds later. A job that fails ends the run.
/// </summary>
/// <param name="clock">The simulated seconds.</param>
internal sealed class SimulatedWorker(Func<double> clock) : IWorker
{
    private Action? outcome;

    /// <summary>The simulated seconds that a job takes.</summary>
    public double Delay { get; set; }

    /// <summary>When the last job ends, or ended, on the simulated clock.</summary>
    public double EndsAt { get; private set; }

    /// <summary>The real seconds that all its jobs have taken.</summary>
    public double SecondsWorked { get; private set; }

    public bool IsBusy => outcome is not null;

    public void Start<T>(Func<CancellationToken, T> job, Action<T> done, Action<Exception> failed)
    {
        var started = Stopwatch.GetTimestamp();
        var result = job(CancellationToken.None);
        SecondsWorked += Stopwatch.GetElapsedTime(started).TotalSeconds;
        EndsAt = clock() + Delay;
        outcome = () => done(result);
    }

    public void Collect()
    {
        if (outcome is not { } deliver || (Delay > 0 && clock() < EndsAt))
            return;
        outcome = null;
        deliver();
    }

    /// <summary>Loses the job, as a planner does that is killed.</summary>
    public void Drop() => outcome = null;
}
