using System.Runtime.InteropServices;
using MaCbs.Ros.Transport;
using static MaCbs.Ros.Dds.Ddsc;

namespace MaCbs.Ros.Dds;

/// <summary>A DDS participant. Those of one process that are in the same domain share it, and the last to leave closes it.</summary>
internal sealed unsafe class Participant : IDisposable
{
    private static readonly List<Participant> Live = [];

    // Cyclone has one log for the whole process.
    private static volatile ThrottledLog? libraryLog;

    private readonly DdsSettings settings;
    private readonly int domain;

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
            domain = sibling?.domain ?? Check(dds_create_domain((uint)settings.Domain, configuration), $"join {settings}");

            var enclave = "enclave=/;"u8;
            var qos = dds_create_qos();
            dds_qset_userdata(qos, enclave, (nuint)enclave.Length);
            Handle = dds_create_participant((uint)settings.Domain, qos, 0);
            dds_delete_qos(qos);
            if (Handle < 0 && sibling is null)
                _ = dds_delete(domain);
            Check(Handle, "create a participant");
            Live.Add(this);
        }
    }

    public int Handle { get; }

    /// <summary>A participant's id begins with that of its vendor.</summary>
    public static bool IsCyclone(Guid participant) => participant.ToByteArray() is [0x01, 0x10, ..];

    public void Dispose()
    {
        lock (Live)
        {
            if (Live.Remove(this))
                _ = dds_delete(Live.Exists(other => other.domain == domain) ? Handle : domain);
        }
    }

    [UnmanagedCallersOnly]
    private static void Log(nint argument, LogData* data) =>
        libraryLog?.Warn("Cyclone DDS", Marshal.PtrToStringUTF8(data->Message)?.TrimEnd() ?? "");
}
