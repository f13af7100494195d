namespace MaCbs.Simulation;

/// <summary>Carries one robot's messages in one direction, and loses, delays and repeats them.</summary>
internal sealed class RadioLink<T>(Mishaps mishaps, Random random)
{
    private readonly PriorityQueue<T, double> underWay = new();

    public void Send(T message, double now)
    {
        for (var copies = random.NextDouble() < mishaps.Repeats ? 2 : 1; copies > 0; copies--)
        {
            if (random.NextDouble() >= mishaps.Loss)
                underWay.Enqueue(message, now + (random.NextDouble() * mishaps.LongestDelay));
        }
    }

    public bool TryReceive(double now, out T message) => underWay.TryPeek(out message!, out var due) && due <= now && underWay.TryDequeue(out message!, out _);
}
