using System.Text.Json.Serialization;
using MaCbs.Simulation;

namespace MaCbs.Cli.Results;

/// <summary>The result of <c>macbs sim --sizes</c>.</summary>
internal sealed record SizesResult(IEnumerable<SizeResult> Sizes);

internal sealed record SizeResult(
    int Robots,
    int JobsDone,
    double JobsPerHour,
    double MeanWait,
    [property: JsonPropertyName("wait_95")] double Wait95,
    double? ShareOnTime,
    string? Mix)
{
    public static SizeResult Of(int robots, JobScore score, string mix) =>
        new(robots, score.Done, score.PerHour, score.MeanWait, score.Wait95, score.ShareOnTime, mix == "" ? null : mix);
}
