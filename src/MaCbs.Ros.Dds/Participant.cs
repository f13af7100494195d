using System.Runtime.InteropServices;
using MaCbs.Ros.Transport;
using static MaCbs.Ros.Dds.Ddsc;

namespace MaCbs.Ros.Dds;

/// <summary>A DDS participant. Those of one process that are in the same domain share it, and the last to leave closes it.</summary>
/// <remarks>
/// Up to 0.10, Cyclone's count of a participant's children overflows at 16,384, and each endpoint brings two. So a node with
/// many endpoints has further participants for them.
/// </remarks>
internal sealed unsafe class Participant : IDisposable
{
    public const int MostEndpoints = 7500;

    private static readonly List<Participant> Live = [];

    // Cyclone has one log for the whole process.
    private static volatile ThrottledLog? libraryLog;

    private readonly Dictionary<int, int> endpointsByHandle = [];
    private readonly DdsSettings settings;

    public Participant(DdsSettings settings, ThrottledLog log)
    {
        Load();
        this.settings = settings;
        lock (Live)
        {
            libraryLog = log;
            if (TakesLogSink)
                dds_set_log_sink(&Log, 0);
            var sibling = Live.Find(other => other.settings.Domain == settings.Domain);
            if (sibling is not null && sibling.settings != settings)
                throw new TransportException($"this process is already in {sibling.settings}, with other settings");
            var configuration = CycloneConfiguration.Of(settings, IsAfterVersion08);
            Domain = sibling?.Domain ?? Check(dds_create_domain((uint)settings.Domain, configuration), $"join {settings}");
            Handle = Create();
            if (Handle < 0 && sibling is null)
                _ = dds_delete(Domain);
            endpointsByHandle[Check(Handle, "create a participant")] = 0;
            Live.Add(this);
        }
    }

    /// <summary>That of the first participant, which stands for the node.</summary>
    public int Handle { get; }

    /// <summary>The domain's handle.</summary>
    public int Domain { get; }

    /// <summary>A participant's id begins with that of its vendor.</summary>
    public static bool IsCyclone(Guid participant) => participant.ToByteArray() is [0x01, 0x10, ..];

    /// <summary>The handle of a participant that has room for a few more endpoints.</summary>
    public int WithRoom()
    {
        foreach (var (handle, endpoints) in endpointsByHandle)
        {
            if (endpoints < MostEndpoints)
                return handle;
        }
        var further = Check(Create(), "create a further participant");
        endpointsByHandle[further] = 0;
        return further;
    }

    public void CountEndpoints(int handle, int change) => endpointsByHandle[handle] += change;

    public void Dispose()
    {
        lock (Live)
        {
            var wasLive = Live.Remove(this);
            if (!wasLive)
                return;
            foreach (var handle in endpointsByHandle.Keys)
                _ = dds_delete(handle);
            if (!Live.Exists(other => other.Domain == Domain))
                _ = dds_delete(Domain);
        }
    }

    private int Create()
    {
        var enclave = "enclave=/;"u8;
        var qos = dds_create_qos();
        dds_qset_userdata(qos, enclave, (nuint)enclave.Length);
        var handle = dds_create_participant((uint)settings.Domain, qos, 0);
        dds_delete_qos(qos);
        return handle;
    }

    [UnmanagedCallersOnly]
    private static void Log(nint argument, LogData* data) =>
        libraryLog?.Warn("Cyclone DDS", Marshal.PtrToStringUTF8(data->Message)?.TrimEnd() ?? "");
}
