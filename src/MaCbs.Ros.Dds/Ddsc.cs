using System.Runtime.InteropServices;
using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Dds;

/// <summary>The part of Cyclone DDS's C interface that we call. Only structures of its public API are mirrored.</summary>
internal static unsafe partial class Ddsc
{
    public const uint AnyState = 127;

    private const string Library = "ddsc";
    private const string Versions = "Cyclone DDS 0.8 to 11";

    // Those of the functions here that older versions lack, or that are no part of the public API.
    private static readonly string[] Telltales =
    [
        nameof(ddsi_serdata_to_ser), nameof(ddsi_serdata_size), nameof(ddsi_serdata_unref), nameof(dds_builtintopic_free_endpoint),
    ];

    private static readonly Lazy<nint> Handle = new(() =>
    {
        // A sourced ROS 2 has one of the first two on the library path, and Debian has the third.
        var handle = Find("libddsc.so.0", "libddsc.so.11", "libddsc.so.0debian", "libddsc.so");
        NativeLibrary.SetDllImportResolver(typeof(Ddsc).Assembly, (name, _, _) => name == Library ? handle : 0);
        return handle;
    });

    /// <summary>Whether the library is 0.9 or later. It has no function that tells its version.</summary>
    public static bool IsAfterVersion08 => NativeLibrary.TryGetExport(Handle.Value, "dds_qset_data_representation", out _);

    /// <summary>11 does not export the function, and writes to standard error itself.</summary>
    public static bool TakesLogSink => NativeLibrary.TryGetExport(Handle.Value, nameof(dds_set_log_sink), out _);

    /// <summary>Call this before anything else here.</summary>
    /// <exception cref="TransportException">The library is not installed.</exception>
    public static void Load() => _ = Handle.Value;

    public static nint Find(params string[] files)
    {
        var cause = $"{Versions} (libddsc) was not found";
        foreach (var file in files)
        {
            if (!NativeLibrary.TryLoad(file, out var handle))
                continue;
            if (Array.Find(Telltales, name => !NativeLibrary.TryGetExport(handle, name, out _)) is not { } lacking)
                return handle;
            cause = $"{file} is not a version that macbs can use, as it lacks {lacking}; it needs {Versions}";
        }
        throw new TransportException(
            $"{cause}. On Debian 12, run 'sudo apt install libddsc0debian'. "
            + "With ROS 2, run 'sudo apt install ros-$ROS_DISTRO-cyclonedds' and source its setup file");
    }

    /// <summary>Passes on a handle or a count, and throws on an error code.</summary>
    public static int Check(int result, string action) =>
        result >= 0 ? result : throw new TransportException($"Cyclone DDS could not {action}: {Marshal.PtrToStringUTF8(dds_strretcode(result))}");

    public static long Nanoseconds(TimeSpan span) => Math.Max(0, span.Ticks) * TimeSpan.NanosecondsPerTick;

    [LibraryImport(Library)]
    public static partial nint dds_strretcode(int code);

    [LibraryImport(Library)]
    public static partial void dds_set_log_sink(delegate* unmanaged<nint, LogData*, void> sink, nint argument);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int dds_create_domain(uint domain, string configuration);

    [LibraryImport(Library)]
    public static partial int dds_create_participant(uint domain, nint qos, nint listener);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int dds_create_topic(int participant, in TopicDescriptor descriptor, string name, nint qos, nint listener);

    [LibraryImport(Library)]
    public static partial int dds_create_writer(int participant, int topic, nint qos, nint listener);

    [LibraryImport(Library)]
    public static partial int dds_create_reader(int participant, int topic, nint qos, nint listener);

    [LibraryImport(Library)]
    public static partial int dds_delete(int entity);

    [LibraryImport(Library)]
    public static partial int dds_get_guid(int entity, Span<byte> guid);

    [LibraryImport(Library)]
    public static partial MatchData* dds_get_matched_subscription_data(int writer, ulong reader);

    [LibraryImport(Library)]
    public static partial MatchData* dds_get_matched_publication_data(int reader, ulong writer);

    [LibraryImport(Library)]
    public static partial void dds_builtintopic_free_endpoint(MatchData* endpoint);

    [LibraryImport(Library)]
    public static partial int dds_get_instance_handle(int entity, out ulong handle);

    [LibraryImport(Library)]
    public static partial int dds_get_matched_subscriptions(int writer, ulong* readers, nuint capacity);

    [LibraryImport(Library)]
    public static partial int dds_get_matched_publications(int reader, ulong* writers, nuint capacity);

    [LibraryImport(Library)]
    public static partial int dds_write(int writer, void* sample);

    [LibraryImport(Library)]
    public static partial int dds_takecdr(int reader, out nint serdata, uint capacity, out SampleInfo info, uint states);

    [LibraryImport(Library)]
    public static partial uint ddsi_serdata_size(nint serdata);

    [LibraryImport(Library)]
    public static partial void ddsi_serdata_to_ser(nint serdata, nuint offset, nuint size, Span<byte> buffer);

    [LibraryImport(Library)]
    public static partial void ddsi_serdata_unref(nint serdata);

    [LibraryImport(Library)]
    public static partial int dds_create_waitset(int owner);

    [LibraryImport(Library)]
    public static partial int dds_create_readcondition(int reader, uint states);

    [LibraryImport(Library)]
    public static partial int dds_create_guardcondition(int participant);

    [LibraryImport(Library)]
    public static partial int dds_set_guardcondition(int condition, [MarshalAs(UnmanagedType.U1)] bool triggered);

    [LibraryImport(Library)]
    public static partial int dds_waitset_attach(int waitset, int entity, nint token);

    [LibraryImport(Library)]
    public static partial int dds_waitset_wait(int waitset, Span<nint> tokens, nuint capacity, long nanoseconds);

    [LibraryImport(Library)]
    public static partial nint dds_create_qos();

    [LibraryImport(Library)]
    public static partial void dds_delete_qos(nint qos);

    [LibraryImport(Library)]
    public static partial void dds_qset_userdata(nint qos, ReadOnlySpan<byte> value, nuint size);

    [LibraryImport(Library)]
    public static partial void dds_qset_reliability(nint qos, int kind, long maxBlockingNanoseconds);

    [LibraryImport(Library)]
    public static partial void dds_qset_durability(nint qos, int kind);

    [LibraryImport(Library)]
    public static partial void dds_qset_history(nint qos, int kind, int depth);

    [LibraryImport(Library)]
    public static partial void dds_qset_durability_service(nint qos, long cleanupDelay, int historyKind, int depth, int samples, int instances, int samplesEach);

    [LibraryImport(Library)]
    public static partial void dds_qset_writer_data_lifecycle(nint qos, [MarshalAs(UnmanagedType.U1)] bool autoDispose);

    [LibraryImport(Library)]
    public static partial void dds_qset_lifespan(nint qos, long nanoseconds);

    [LibraryImport(Library)]
    public static partial byte dds_qget_reliability(nint qos, out int kind, out long maxBlockingNanoseconds);

    [LibraryImport(Library)]
    public static partial byte dds_qget_durability(nint qos, out int kind);

    [LibraryImport(Library)]
    public static partial int dds_take_mask(int reader, MatchData** samples, SampleInfo* infos, nuint capacity, uint most, uint states);

    [LibraryImport(Library)]
    public static partial int dds_return_loan(int reader, MatchData** samples, int count);

    /// <summary><c>dds_topic_descriptor_t</c>. The rest of it is read only under flags that we leave off.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 128)]
    public struct TopicDescriptor
    {
        public uint Size, Alignment, Flags, KeyCount;
        public byte* TypeName;
        public nint Keys;
        public uint OpCount;
        public uint* Ops;
    }

    /// <summary>The start of <c>dds_sample_info_t</c>, and room for the rest.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 128)]
    public struct SampleInfo
    {
        public int SampleState, ViewState, InstanceState;
        public byte HasData;
        public long SentAt;
        public ulong Instance, Writer;
    }

    /// <summary><c>dds_builtintopic_endpoint_t</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct MatchData
    {
        public Guid Id, Participant;
        public ulong ParticipantInstance;
        public nint TopicName, TypeName, Qos;

        /// <summary>Frees an endpoint's description, and returns its participant. Null for null.</summary>
        public static Guid? TakeParticipant(MatchData* endpoint)
        {
            if (endpoint is null)
                return null;
            var participant = endpoint->Participant;
            dds_builtintopic_free_endpoint(endpoint);
            return participant;
        }
    }

    /// <summary>The start of <c>dds_log_data_t</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct LogData
    {
        public uint Priority, Domain;
        public nint File;
        public uint Line;
        public nint Function, Message;
    }
}
