namespace MaCbs.Ros.Diagnosis;

/// <summary>Tells when to look at the graph again. The first look waits as long as the others, so that discovery can finish.</summary>
internal sealed class Pacer(TimeProvider time)
{
    public static readonly TimeSpan Period = TimeSpan.FromSeconds(4);

    private long startedAt = time.GetTimestamp();

    public bool IsDue => time.GetElapsedTime(startedAt) >= Period;

    public void Restart() => startedAt = time.GetTimestamp();
}
