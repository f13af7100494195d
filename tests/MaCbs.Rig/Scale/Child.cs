using System.Diagnostics;

namespace MaCbs.Rig.Scale;

/// <summary>A program under measurement. Its standard error goes to a log, and it ends with the run.</summary>
internal sealed class Child : IDisposable
{
    private readonly string[] arguments;
    private Process process;
    private TimeSpan usedBefore;

    public Child(string name, string folder, params string[] command)
    {
        Name = name;
        LogPath = Path.Join(folder, $"{name}.log");
        arguments = ["-c", "exec \"$@\" 2>>\"$0\"", LogPath, .. command];
        process = Process.Start("sh", arguments);
    }

    public string Name { get; }

    public string LogPath { get; }

    public bool HasEnded => process.HasExited;

    public void StartMeasuring() => usedBefore = process.TotalProcessorTime;

    public string UseOver(double seconds)
    {
        process.Refresh();
        var cores = (process.TotalProcessorTime - usedBefore).TotalSeconds / seconds;
        return $"{Name}: {cores:0.00} of a core, and at most {process.PeakWorkingSet64 / 1e6:0} MB";
    }

    public void KillAndRestart()
    {
        Dispose();
        process = Process.Start("sh", arguments);
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
