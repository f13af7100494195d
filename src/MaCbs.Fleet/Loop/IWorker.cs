namespace MaCbs.Fleet.Loop;

/// <summary>Runs one slow job at a time, and hands its outcome back on the thread of the fleet's loop.</summary>
internal interface IWorker
{
    /// <summary>Whether a job runs, or waits to be collected.</summary>
    bool IsBusy { get; }

    void Start<T>(Func<CancellationToken, T> job, Action<T> done, Action<Exception> failed);

    /// <summary>Delivers the outcome of the job, if it has ended.</summary>
    void Collect();
}
