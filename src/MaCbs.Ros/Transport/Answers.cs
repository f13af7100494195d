namespace MaCbs.Ros.Transport;

/// <summary>For the transports' services.</summary>
internal static class Answers
{
    /// <summary>Replies on the thread that completes the answer, which is the transport's own.</summary>
    public static void WhenDone<T>(this Task<T> answer, Action<T> reply) => answer.ContinueWith(
        done => reply(done.Result),
        CancellationToken.None,
        TaskContinuationOptions.ExecuteSynchronously | TaskContinuationOptions.OnlyOnRanToCompletion,
        TaskScheduler.Default);
}
