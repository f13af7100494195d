namespace MaCbs.Formats;

/// <summary>A user's file or setting is wrong. The message is for that user: it names the place and the cause.</summary>
internal sealed class InputException(string message) : Exception(message)
{
    /// <summary>A fault in a whole file.</summary>
    public static InputException In(string path, string cause) => new($"{path}: {cause}");

    /// <summary>A fault on a line, counted from 1.</summary>
    public static InputException At(string path, long line, string cause) => new($"{path}:{line}: {cause}");
}
