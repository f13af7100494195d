using System.Runtime.InteropServices;
using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Rcl;

/// <summary>The functions of <c>native/macbs_rcl.c</c>.</summary>
internal static unsafe partial class Shim
{
    private const string Library = "macbs_rcl";

    private static readonly string FilePath = Path.Join(AppContext.BaseDirectory, $"lib{Library}.so");

    /// <summary>Whether colcon built this program for rcl.</summary>
    public static bool IsInstalled => File.Exists(FilePath);

    /// <summary>Call this before anything else here.</summary>
    /// <exception cref="TransportException">ROS 2 is not sourced.</exception>
    public static void Load()
    {
        try
        {
            _ = NativeLibrary.Load(FilePath);
        }
        catch (DllNotFoundException fault)
        {
            var cause = fault.Message.Trim().Split('\n')[^1];
            throw new TransportException($"ROS 2 could not be loaded ({cause}); source the workspace's install/setup.bash");
        }
    }

    /// <summary>Why the last call on this thread failed, without the place in rcl's source.</summary>
    public static string TakeError() => (Marshal.PtrToStringUTF8(macbs_take_error()) ?? "").Split(", at ")[0];

    /// <summary>Passes on what was opened, and throws on null.</summary>
    public static nint Check(nint opened, string action) =>
        opened != 0 ? opened : throw new TransportException($"rcl could not {action}: {TakeError()}");

    [LibraryImport(Library)]
    public static partial nint macbs_middleware();

    [LibraryImport(Library)]
    public static partial int macbs_has_discovery_ranges();

    [LibraryImport(Library)]
    public static partial nuint macbs_request_id_size();

    [LibraryImport(Library)]
    public static partial nint macbs_open_buffer();

    [LibraryImport(Library)]
    public static partial void macbs_close_buffer(nint buffer);

    [LibraryImport(Library)]
    public static partial byte* macbs_bytes_of(nint buffer, out nuint length);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint macbs_open_context(int count, string[] arguments);

    [LibraryImport(Library)]
    public static partial void macbs_close_context(nint context);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint macbs_open_node(nint context, string name, string space);

    [LibraryImport(Library)]
    public static partial void macbs_close_node(nint node);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint macbs_open_publisher(nint node, nint type, string topic, in NativeQos qos);

    [LibraryImport(Library)]
    public static partial void macbs_close_publisher(nint publisher, nint node);

    [LibraryImport(Library)]
    public static partial int macbs_publish(nint publisher, ReadOnlySpan<byte> bytes, nint length);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint macbs_open_subscription(nint node, nint type, string topic, in NativeQos qos);

    [LibraryImport(Library)]
    public static partial void macbs_close_subscription(nint subscription, nint node);

    [LibraryImport(Library)]
    public static partial int macbs_watch_subscription(nint subscription, nint callback, nint state);

    [LibraryImport(Library)]
    public static partial int macbs_take_message(nint subscription, nint buffer);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint macbs_open_service(nint node, nint type, string name, in NativeQos qos);

    [LibraryImport(Library)]
    public static partial void macbs_close_service(nint service, nint node);

    [LibraryImport(Library)]
    public static partial int macbs_watch_service(nint service, nint callback, nint state);

    [LibraryImport(Library)]
    public static partial int macbs_take_request(nint service, in NativeType type, Span<byte> id, nint buffer);

    [LibraryImport(Library)]
    public static partial int macbs_send_response(
        nint service, in NativeType type, ReadOnlySpan<byte> id, ReadOnlySpan<byte> bytes, nint length);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint macbs_open_client(nint node, nint type, string name, in NativeQos qos);

    [LibraryImport(Library)]
    public static partial void macbs_close_client(nint client, nint node);

    [LibraryImport(Library)]
    public static partial int macbs_watch_client(nint client, nint callback, nint state);

    [LibraryImport(Library)]
    public static partial int macbs_has_server(nint client, nint node);

    [LibraryImport(Library)]
    public static partial int macbs_send_request(
        nint client, in NativeType type, ReadOnlySpan<byte> bytes, nint length, out long call);

    [LibraryImport(Library)]
    public static partial int macbs_take_response(nint client, in NativeType type, out long call, nint buffer);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int macbs_visit_endpoints(
        nint node, string type, delegate* unmanaged<nint, nint, int, int, int, void> visit, nint state);

    [LibraryImport(Library)]
    private static partial nint macbs_take_error();
}

/// <summary><c>macbs_type</c>: a message's type support, and the functions that make and free its C structure.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct NativeType(nint Support, nint Create, nint Destroy);

/// <summary><c>macbs_qos</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct NativeQos(int IsReliable, int IsLatched, int Depth, int LifespanSeconds)
{
    public static NativeQos Of(Qos qos) => new(qos.IsReliable ? 1 : 0, qos.IsLatched ? 1 : 0, qos.Depth, qos.LifespanSeconds);
}
