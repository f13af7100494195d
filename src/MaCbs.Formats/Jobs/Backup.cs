using MaCbs.Formats.Json;

namespace MaCbs.Formats.Jobs;

/// <summary>Copies a planner's files into a folder, under their own names, while it runs or not.</summary>
internal static class Backup
{
    private const int MaxMegabytes = 64;

    /// <summary>Returns the copies. The folder gets all of them, each checked first, or none.</summary>
    /// <exception cref="InputException">There is nothing to copy, a file is damaged, or the folder has an earlier copy.</exception>
    public static List<string> Make(string stateFile, string folder)
    {
        string[] names = [stateFile, ZoneFile.PathBeside(stateFile), JobDatabase.PathBeside(stateFile)];
        if (!names.Append($"{names[2]}-wal").Any(File.Exists))
            throw InputException.In(stateFile, "neither it nor a file beside it exists; give the planner's state_file");
        if (names.Append($"{names[2]}-wal").Select(name => CopyOf(name, folder)).FirstOrDefault(File.Exists) is { } earlier)
            throw InputException.In(earlier, "it exists, and is not written over; give a new folder");
        var draft = Path.Join(folder, $".draft-{Environment.ProcessId}");
        return UserFile.Access(folder, "write to", () =>
        {
            Directory.CreateDirectory(draft);
            try
            {
                CopyJobs(names[2], draft);
                CopyJson(names[1], draft, path => ZoneFile.Read(path));

                // Last, so that it is the newest word on where the robots may be.
                CopyJson(names[0], draft, path => StateFile.Read(path));
                var copies = names.Where(name => File.Exists(CopyOf(name, draft))).ToList();
                copies.ForEach(name => File.Move(CopyOf(name, draft), CopyOf(name, folder)));
                return copies.ConvertAll(name => CopyOf(name, folder));
            }
            finally
            {
                Directory.Delete(draft, recursive: true);
            }
        });
    }

    private static string CopyOf(string file, string folder) => Path.Join(folder, Path.GetFileName(file));

    private static void CopyJobs(string file, string folder)
    {
        if (!File.Exists(file) && !File.Exists($"{file}-wal"))
            return;
        try
        {
            JobDatabase.Copy(file, CopyOf(file, folder));
        }
        catch (Fleet.Jobs.JobStoreException fault)
        {
            throw new InputException(fault.Message);
        }
        Flush(CopyOf(file, folder));
    }

    /// <summary>A planner replaces these files whole, so any copy is of one moment.</summary>
    private static void CopyJson(string file, string folder, Action<string> check)
    {
        if (!File.Exists(file))
            return;
        check(file);
        File.WriteAllBytes(CopyOf(file, folder), UserFile.Read(file, MaxMegabytes));
        Flush(CopyOf(file, folder));
    }

    private static void Flush(string file)
    {
        using var stream = File.OpenWrite(file);
        stream.Flush(flushToDisk: true);
    }
}
