using Serilog;

namespace MaCbs.Ros;

/// <summary>Warns of faults that can come with every message, at most once in a while for each source. Any thread may use it.</summary>
internal sealed class ThrottledLog(ILogger log, TimeProvider time)
{
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(5);

    private readonly Dictionary<string, (long Since, int Skipped)> sources = [];

    public void Warn(string source, string fault)
    {
        lock (sources)
        {
            if (sources.TryGetValue(source, out var last) && time.GetElapsedTime(last.Since) < Interval)
            {
                sources[source] = (last.Since, last.Skipped + 1);
                return;
            }
            sources[source] = (time.GetTimestamp(), 0);
            log.Warning("{Source:l}: {Fault:l}{More:l}", source, fault, last.Skipped > 0 ? $" (and {last.Skipped} more since the last warning)" : "");
        }
    }
}
