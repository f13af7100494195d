using System.Text;

namespace MaCbs.Cli.Bench;

/// <summary>A short name for some content, the same in every process.</summary>
/// <remarks>It is 64-bit FNV-1a. The runtime's own hashes would make the program need OpenSSL.</remarks>
internal static class Digest
{
    public static string Of(string text) => Of(Encoding.UTF8.GetBytes(text));

    public static string Of(ReadOnlySpan<byte> bytes)
    {
        var hash = 0xCBF29CE484222325;
        foreach (var next in bytes)
            hash = (hash ^ next) * 0x100000001B3;
        return $"{hash:x16}";
    }
}
