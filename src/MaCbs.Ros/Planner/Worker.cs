namespace MaCbs.Ros.Planner;

/// <summary>Runs one slow job at a time on a thread of its own, and hands the outcome back on the node's thread.</summary>
/// <param name="wake">Called from the job's thread when there is something for <see cref="Collect"/>.</param>
internal sealed class Worker(Action wake) : IDisposable
{
    private readonly CancellationTokenSource stop = new();
    private volatile Action? outcome;

    /// <summary>Whether a job runs, or waits to be collected.</summary>
    public bool IsBusy { get; private set; }

    public bool IsRunning => IsBusy && outcome is null;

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

    /// <summary>Delivers the outcome of the job, if it has ended.</summary>
    public bool Collect()
    {
        if (outcome is not { } deliver)
            return false;
        (outcome, IsBusy) = (null, false);
        deliver();
        return true;
    }

    public void Dispose()
    {
        stop.Cancel();
        stop.Dispose();
    }
}
