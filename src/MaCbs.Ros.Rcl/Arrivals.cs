using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace MaCbs.Ros.Rcl;

/// <summary>Sleeps until an entity has something to take, and takes it on the caller's thread.</summary>
/// <remarks>
/// The middleware calls back when something comes. rcl's wait set would cost each wait as much as there are entities,
/// and a large fleet has thousands.
/// </remarks>
internal sealed unsafe class Arrivals : IDisposable
{
    // For a middleware that cannot call back.
    private static readonly TimeSpan PollPeriod = TimeSpan.FromMilliseconds(10);

    private readonly ConcurrentQueue<Inbox> due = new();
    private readonly List<Inbox> polled = [];
    private readonly ManualResetEventSlim alarm = new(initialState: false, spinCount: 0);

    /// <param name="entity">It is watched until it closes.</param>
    /// <param name="watch">The shim's function that sets its callback.</param>
    /// <param name="most">How many to take at a time, so that a flood on one topic cannot starve the others.</param>
    /// <param name="takeOne">False if there was nothing.</param>
    public void Watch(Entity entity, Func<nint, nint, nint, int> watch, int most, Func<bool> takeOne)
    {
        var inbox = new Inbox(this, entity, most, takeOne);
        var handle = new GCHandle<Inbox>(inbox);
        delegate* unmanaged<nint, nuint, void> callback = &OnArrival;
        if (watch(entity.Handle, (nint)callback, GCHandle<Inbox>.ToIntPtr(handle)) < 0)
        {
            _ = Shim.TakeError();
            polled.Add(inbox);
        }
        inbox.MarkDue();
        entity.Closing += () =>
        {
            var wasPolled = polled.Remove(inbox);
            if (!wasPolled)
                _ = watch(entity.Handle, 0, 0);
            handle.Dispose();
        };
    }

    public void Wake() => alarm.Set();

    public void Wait(TimeSpan timeout)
    {
        var longest = polled.Count > 0 && timeout > PollPeriod ? PollPeriod : timeout;
        alarm.Wait((int)Math.Ceiling(Math.Max(0, longest.TotalMilliseconds)));
        polled.ForEach(inbox => inbox.MarkDue());
        alarm.Reset();
        for (var left = due.Count; left > 0 && due.TryDequeue(out var inbox); left--)
            inbox.Drain();
    }

    public void Dispose() => alarm.Dispose();

    [UnmanagedCallersOnly]
    private static void OnArrival(nint inbox, nuint count) => GCHandle<Inbox>.FromIntPtr(inbox).Target.MarkDue();

    private sealed class Inbox(Arrivals arrivals, Entity entity, int most, Func<bool> takeOne)
    {
        private bool isDue;

        public void MarkDue()
        {
            var wasDue = Interlocked.Exchange(ref isDue, true);
            if (wasDue)
                return;
            arrivals.due.Enqueue(this);
            arrivals.Wake();
        }

        public void Drain()
        {
            Volatile.Write(ref isDue, false);
            for (var taken = 0; taken < most; taken++)
            {
                if (!entity.IsOpen || !takeOne())
                    return;
            }
            MarkDue();
        }
    }
}
