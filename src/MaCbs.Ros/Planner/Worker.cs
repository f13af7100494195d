using MaCbs.Fleet.Loop;

namespace MaCbs.Ros.Planner;

/// <summary>Runs one slow job at a time on a thread of its own, and hands the outcome back on the node's thread.</summary>
/// <param name="wake">Called from the job's thread when there is something for <see cref="Collect"/>.</param>
internal sealed class Worker(Action wake) : IWorker, IDisposable
{
    private readonly CancellationTokenSource stop = new();
    private volatile Action? outcome;

    public bool IsBusy { get; private set; }

    public bool IsRunning => IsBusy && outcome is null;

    public bool HasOutcome => outcome is not null;

    public void Start<T>(Func<CancellationToken, T> job, Action<T> done, Action<Exception> failed)
    {
        IsBusy = true;
        var cancellation = stop.Token;
        Task.Factory.StartNew(() => job(cancellation), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            .ContinueWith(Finish, CancellationToken.None, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);

        void Finish(Task<T> task)
        {
            outcome = task.Exception is { } fault ? () => failed(fault.GetBaseException()) : () => done(task.Result);
            if (!cancellation.IsCancellationRequested)
                wake();
        }
    }

    public void Collect()
    {
        if (outcome is not { } deliver)
            return;
        outcome = null;
        IsBusy = false;
        deliver();
    }

    public void Dispose()
    {
        stop.Cancel();
        stop.Dispose();
    }
}
