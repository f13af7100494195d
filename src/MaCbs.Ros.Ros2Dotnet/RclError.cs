using System.Runtime.InteropServices;

namespace MaCbs.Ros.Ros2Dotnet;

/// <summary>The error that rcl and the middleware keep for each thread.</summary>
/// <remarks>
/// rmw_cyclonedds reports success for a sample that it could only half decode, and leaves this as the one sign.
/// The rest of such a message is zeros, which in a map mean free floor.
/// </remarks>
internal static partial class RclError
{
    private const string Library = "rcutils";

    /// <summary>Clears this thread's error and returns its text, or null where there is none.</summary>
    public static string? Take()
    {
        if (!rcutils_error_is_set())
            return null;
        // The state begins with its message.
        var message = Marshal.PtrToStringUTF8(rcutils_get_error_state());
        rcutils_reset_error();
        return message;
    }

    [LibraryImport(Library)]
    [return: MarshalAs(UnmanagedType.U1)]
    private static partial bool rcutils_error_is_set();

    [LibraryImport(Library)]
    private static partial nint rcutils_get_error_state();

    [LibraryImport(Library)]
    private static partial void rcutils_reset_error();
}
