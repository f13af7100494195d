using System.Diagnostics;
using static MaCbs.Ros.Dds.Ddsc;

namespace MaCbs.Ros.Dds;

/// <summary>Sleeps until any of a node's readers has samples.</summary>
internal sealed class WaitSet : IDisposable
{
    // Each wait makes Cyclone look at every reader. So many readers' samples are left to gather, and are taken together.
    private static readonly TimeSpan GatheringPerReader = TimeSpan.FromMicroseconds(2);
    private static readonly TimeSpan LeastGathering = TimeSpan.FromMilliseconds(1);

    private readonly Dictionary<nint, Action> readers = [];
    private readonly ManualResetEventSlim woken = new(initialState: false, spinCount: 0);
    private readonly int handle;
    private readonly int alarm;
    private nint[] ready = [];
    private long takenAt;

    public WaitSet(Participant participant)
    {
        handle = Check(dds_create_waitset(participant.Domain), "create a wait set");
        alarm = Check(dds_create_guardcondition(participant.Handle), "create a guard condition");
        Attach(alarm, alarm, () => _ = dds_set_guardcondition(alarm, triggered: false));
    }

    public void Add(int reader, Action take) => Attach(Check(dds_create_readcondition(reader, AnyState), "watch a reader"), reader, take);

    public void Remove(int reader) => readers.Remove(reader);

    public void Wake()
    {
        _ = dds_set_guardcondition(alarm, triggered: true);
        woken.Set();
    }

    public void Wait(TimeSpan timeout)
    {
        if (ready.Length < readers.Count)
            ready = new nint[2 * readers.Count];
        var pause = Gathering(timeout);
        var isWoken = pause > TimeSpan.Zero && woken.Wait(pause);
        woken.Reset();
        if (isWoken)
            return;
        var left = timeout - pause;
        var nanoseconds = Nanoseconds(left > TimeSpan.Zero ? left : TimeSpan.Zero);
        var count = Check(dds_waitset_wait(handle, ready, (nuint)ready.Length, nanoseconds), "wait for messages");
        takenAt = Stopwatch.GetTimestamp();
        foreach (var token in ready.AsSpan(0, count))
            readers.GetValueOrDefault(token)?.Invoke();
    }

    public void Dispose()
    {
        _ = dds_delete(handle);
        woken.Dispose();
    }

    private TimeSpan Gathering(TimeSpan timeout)
    {
        var due = (readers.Count * GatheringPerReader) - Stopwatch.GetElapsedTime(takenAt);
        return due < LeastGathering
            ? TimeSpan.Zero
            : TimeSpan.FromMilliseconds(Math.Ceiling(Math.Min(due.TotalMilliseconds, timeout.TotalMilliseconds)));
    }

    private void Attach(int condition, nint token, Action run)
    {
        Check(dds_waitset_attach(handle, condition, token), "extend a wait set");
        readers.Add(token, run);
    }
}
