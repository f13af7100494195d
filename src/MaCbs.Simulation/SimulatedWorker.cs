using System.Diagnostics;
using MaCbs.Fleet.Loop;

namespace MaCbs.Simulation;

/// <summary>
/// Runs a job, and hands its outcome over some simulated seconds later. A job that fails ends the run.
/// The simulation waits for the job then, so its thread and its speed change nothing but the real time.
/// </summary>
/// <param name="clock">The simulated seconds.</param>
internal sealed class SimulatedWorker(Func<double> clock) : IWorker
{
    // The weight of the last job in the usual seconds of one.
    private const double Recency = 0.1;

    private Action? outcome;
    private double delay;
    private double usualSeconds;

    /// <summary>The simulated seconds that a job takes which starts now.</summary>
    public Func<double> Delay { get; set; } = () => 0;

    /// <summary>Where jobs usually take more real seconds than this, they run beside the simulation, on another thread.</summary>
    public double SecondsWorthThread { get; set; } = double.PositiveInfinity;

    /// <summary>When the last job ends, or ended, on the simulated clock.</summary>
    public double EndsAt { get; private set; }

    /// <summary>The real seconds that all the jobs take which have been started.</summary>
    public Task<double> SecondsWorked { get; private set; } = Task.FromResult(0.0);

    public bool IsBusy => outcome is not null;

    public void Start<T>(Func<CancellationToken, T> job, Action<T> done, Action<Exception> failed)
    {
        var before = SecondsWorked.Result;
        var result = default(T);
        var work = new Task<double>(() =>
        {
            var started = Stopwatch.GetTimestamp();
            result = job(CancellationToken.None);
            return before + Stopwatch.GetElapsedTime(started).TotalSeconds;
        });
        if (usualSeconds > SecondsWorthThread)
            work.Start();
        else
            work.RunSynchronously();
        SecondsWorked = work;
        delay = Delay();
        EndsAt = clock() + delay;
        outcome = () =>
        {
            usualSeconds = double.Lerp(usualSeconds, work.GetAwaiter().GetResult() - before, Recency);
            done(result!);
        };
    }

    public void Collect()
    {
        if (outcome is not { } deliver || (delay > 0 && clock() < EndsAt))
            return;
        outcome = null;
        deliver();
    }

    /// <summary>Loses the job, as a planner does that is killed.</summary>
    public void Drop() => outcome = null;
}
