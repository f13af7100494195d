namespace MaCbs.Cli.Results;

/// <summary>The result of <c>macbs bench</c>.</summary>
internal sealed record BenchResult(bool Complete, int Runs, int Reused, int Skipped, IEnumerable<BenchMap> Maps);

internal sealed record BenchMap(string Map, IEnumerable<BenchScore> Settings, BenchAdvice? Recommended);

/// <summary>What a setting achieved: over all its runs, or within <see cref="ByAgents"/> at one count.</summary>
internal sealed record BenchScore(int Runs, int Solved, int Optimal, double MeanSeconds, double? CostOverBound)
{
    public string? Setting { get; init; }

    public IEnumerable<BenchScore>? ByAgents { get; init; }

    public int? Agents { get; init; }

    public double? MeanSecondsOnCommon { get; init; }
}

internal sealed record BenchAdvice(string Setting, string ParameterFile, IReadOnlyList<string> Evidence);
