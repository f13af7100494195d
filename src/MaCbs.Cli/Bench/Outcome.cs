using MaCbs.Formats;
using MaCbs.Search;

namespace MaCbs.Cli.Bench;

/// <summary>How one run ended.</summary>
/// <param name="Status">A search's status, <see cref="Rejected"/> or <see cref="Skipped"/>.</param>
/// <param name="Cost">The sum of costs in time steps, or null without a solution.</param>
/// <param name="TripSeconds">The robots' mean forecast trip, for a solved mission.</param>
internal sealed record Outcome(string Status, long? Cost, long LowerBound, double Seconds, SearchStatistics Work, double? TripSeconds = null)
{
    /// <summary>A mission in which some robot got no route.</summary>
    public const string Rejected = "rejected";

    /// <summary>Not run, since it failed with fewer agents.</summary>
    public const string Skipped = "skipped";

    public bool IsSolved => Cost is not null;

    public bool IsOptimal => Status == SearchStatus.Optimal.Name();

    /// <summary>Times are rounded as the CSV has them, so that a resumed sweep gives the same summary.</summary>
    public static Outcome Of(SearchResult result, TimeSpan elapsed) => new(
        result.Status.Name(), result.IsSolved ? result.SumOfCosts : null, result.LowerBound, Math.Round(elapsed.TotalSeconds, 6), result.Statistics);
}

/// <summary>One instance, with one number of agents and one setting.</summary>
internal sealed record Trial(Instance Instance, int Agents, Setting Setting);

/// <summary>A trial that has ended.</summary>
internal sealed record Result(Trial Trial, Outcome Outcome);
