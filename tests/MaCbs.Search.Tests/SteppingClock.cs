namespace MaCbs.Search.Tests;

/// <summary>A clock that gains a millisecond each time it is read, so that a time limit is a repeatable amount of work.</summary>
internal sealed class SteppingClock : TimeProvider
{
    private long milliseconds;

    public override long TimestampFrequency => 1000;

    public override long GetTimestamp() => Interlocked.Increment(ref milliseconds);

    public static SearchOptions Limit(SearchOptions options, int readings) =>
        options with { Clock = new SteppingClock(), TimeLimit = TimeSpan.FromMilliseconds(readings) };
}
