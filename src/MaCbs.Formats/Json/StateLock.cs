namespace MaCbs.Formats.Json;

/// <summary>Keeps a state file, and the files beside it, to one planner. The system frees the lock however that planner ends.</summary>
internal sealed class StateLock : IDisposable
{
    // EWOULDBLOCK, which .NET passes on from flock.
    private const int HeldByAnother = 11;

    private readonly FileStream file;

    /// <param name="stateFile">Its path.</param>
    /// <param name="node">This planner's name, for the next that tries.</param>
    /// <exception cref="InputException">Another planner has it, or it cannot be made.</exception>
    public StateLock(string stateFile, string node)
    {
        // Users write /dev/null to mean no file, and root could replace that.
        if (Path.GetDirectoryName(Path.GetFullPath(stateFile)) == "/dev")
            throw InputException.In(stateFile, "it is a device; an empty state_file keeps no state");
        var stem = Path.ChangeExtension(Path.GetFullPath(stateFile), null);

        // A locked file cannot be read, so the owner's name has a file of its own.
        var ownerFile = $"{stem}.owner";
        file = UserFile.Access(stateFile, "lock", () =>
        {
            try
            {
                Directory.CreateDirectory(Path.GetDirectoryName(stem)!);
                return new FileStream($"{stem}.lock", FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException fault) when (fault.HResult == HeldByAnother)
            {
                var owner = new FileInfo(ownerFile) is { Exists: true, Length: > 0 } ? Wording.Printable(File.ReadAllText(ownerFile)) : "another planner";
                throw InputException.In(stateFile, $"it is in use by {owner}; stop that one, or give this one its own namespace or state_file");
            }
        });
        Sign(ownerFile, $"the planner {node}, process {Environment.ProcessId} on {Environment.MachineName}");
    }

    public void Dispose() => file.Dispose();

    private static void Sign(string path, string owner)
    {
        try
        {
            File.WriteAllText(path, owner);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // The lock holds without a name, and the planner reports a full disk when it first writes its state.
        }
    }
}
