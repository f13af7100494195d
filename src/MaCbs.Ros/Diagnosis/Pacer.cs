namespace MaCbs.Ros.Diagnosis;

/// <summary>Tells when to look at the graph again. The first look waits as long as the others, so that discovery can finish.</summary>
/// <param name="period">Null for <see cref="Period"/>.</param>
internal sealed class Pacer(TimeProvider time, TimeSpan? period = null)
{
    public static readonly TimeSpan Period = TimeSpan.FromSeconds(4);

    private long startedAt = time.GetTimestamp();

    public bool IsDue => time.GetElapsedTime(startedAt) >= (period ?? Period);

    public void Restart() => startedAt = time.GetTimestamp();
}
