using static MaCbs.Ros.Dds.Ddsc;

namespace MaCbs.Ros.Dds;

/// <summary>Sleeps until any of a participant's readers has samples. It ends with the participant.</summary>
internal sealed class WaitSet
{
    private readonly Dictionary<nint, Action> readers = [];
    private readonly int handle;
    private readonly int alarm;
    private nint[] ready = [];

    public WaitSet(Participant participant)
    {
        handle = Check(dds_create_waitset(participant.Handle), "create a wait set");
        alarm = Check(dds_create_guardcondition(participant.Handle), "create a guard condition");
        Attach(alarm, alarm, () => _ = dds_set_guardcondition(alarm, triggered: false));
    }

    public void Add(int reader, Action take) => Attach(Check(dds_create_readcondition(reader, AnyState), "watch a reader"), reader, take);

    public void Remove(int reader) => readers.Remove(reader);

    public void Wake() => _ = dds_set_guardcondition(alarm, triggered: true);

    public void Wait(TimeSpan timeout)
    {
        if (ready.Length < readers.Count)
            ready = new nint[2 * readers.Count];
        var count = Check(dds_waitset_wait(handle, ready, (nuint)ready.Length, Nanoseconds(timeout)), "wait for messages");
        foreach (var token in ready.AsSpan(0, count))
            readers.GetValueOrDefault(token)?.Invoke();
    }

    private void Attach(int condition, nint token, Action run)
    {
        Check(dds_waitset_attach(handle, condition, token), "extend a wait set");
        readers.Add(token, run);
    }
}
