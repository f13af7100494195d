using System.Diagnostics;
using System.Threading.Channels;
using MaCbs.Fleet.Jobs;

namespace MaCbs.Http;

/// <summary>The fleet's thread is busy, or has stopped.</summary>
internal sealed class FleetBusyException() : Exception("the planner is too busy to answer; try again");

/// <summary>Carries the server's questions to the thread that runs the fleet. That thread never waits for a client.</summary>
internal sealed class FleetGateway(IFleetControls fleet, Action wake)
{
    private const int MostWaiting = 1000;

    // The fleet's thread gives no more than this at a time to questions.
    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(5);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(4);

    private readonly Channel<Action> questions = Channel.CreateBounded<Action>(MostWaiting);

    /// <exception cref="FleetBusyException">It was not answered in time. It may yet be carried out.</exception>
    public async Task<T> Ask<T>(Func<IFleetControls, T> question)
    {
        var answer = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        var isQueued = questions.Writer.TryWrite(() => Answer(question, answer));
        if (!isQueued)
            throw new FleetBusyException();
        wake();
        try
        {
            return await answer.Task.WaitAsync(Patience);
        }
        catch (TimeoutException)
        {
            throw new FleetBusyException();
        }
    }

    /// <summary>Answers some of the waiting questions. The fleet's thread calls it.</summary>
    public void Drain()
    {
        var started = Stopwatch.GetTimestamp();
        while (Stopwatch.GetElapsedTime(started) < Slice && questions.Reader.TryRead(out var question))
            question();
    }

    private void Answer<T>(Func<IFleetControls, T> question, TaskCompletionSource<T> answer)
    {
        try
        {
            answer.SetResult(question(fleet));
        }
        catch (Exception fault)
        {
            answer.SetException(fault);
        }
    }
}
