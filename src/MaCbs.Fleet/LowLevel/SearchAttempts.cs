using MaCbs.Fleet.Graphs;

namespace MaCbs.Fleet.LowLevel;

/// <summary>Runs a search within a budget, and again more roughly if that runs out.</summary>
/// <remarks>
/// A fine search of a long trip through heavy traffic seldom ends in time, and then its work is lost. So the first
/// attempt's inflation grows with the trip, at a rate that is learnt so that about one first attempt in five runs out.
/// </remarks>
/// <param name="isRough">Whether the routes will soon be planned again, so that fine ones gain little.</param>
internal sealed class SearchAttempts(bool isRough)
{
    private const double RoughestFirst = 1.25;
    private const double Roughest = 2.5;
    private const double LeastRate = 1e-4;
    private const double MostRate = 1e-2;

    private readonly double finest = isRough ? 1.1 : 1.02;

    // What the first inflation grows by for each move of the trip.
    private double rate = LeastRate;

    /// <param name="moves">About the length of the trip.</param>
    public Ending? Run(SafeIntervalSearch search, Visit start, Destination destination, double toBeat, double moves)
    {
        var inflation = Math.Clamp(1 + (rate * moves), finest, RoughestFirst);
        var best = search.Run(start, destination, inflation, toBeat, 4 * Effort.Millisecond);
        if (search.RanOut || inflation > finest)
            rate = Math.Clamp(rate * (search.RanOut ? 1.08 : 0.98), LeastRate, MostRate);
        if (search.RanOut)
            best = search.Run(start, destination, inflation + (best is null && inflation >= RoughestFirst ? 0.6 : 0.25), best?.Cost ?? toBeat, 6 * Effort.Millisecond) ?? best;
        if (search.RanOut && best is null)
            best = search.Run(start, destination, Roughest, toBeat, 15 * Effort.Millisecond);
        return best;
    }
}
