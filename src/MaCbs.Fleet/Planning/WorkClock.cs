namespace MaCbs.Fleet.Planning;

/// <summary>A clock for a search on one thread that goes by the search's work, so that a seed repeats a run.</summary>
/// <remarks>The search reads its clock after each batch of work, and a batch takes about a quarter of a millisecond.</remarks>
internal sealed class WorkClock(Effort effort) : TimeProvider
{
    private const int ReadingsPerMillisecond = 4;

    private long readings;

    public override long TimestampFrequency => 1000 * ReadingsPerMillisecond;

    public override long GetTimestamp()
    {
        effort.Spend(Effort.Millisecond / ReadingsPerMillisecond);
        readings++;
        return readings;
    }
}
