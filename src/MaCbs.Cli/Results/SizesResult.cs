using System.Text.Json.Serialization;
using MaCbs.Formats;
using MaCbs.Simulation;

namespace MaCbs.Cli.Results;

/// <summary>The result of <c>macbs sim --sizes</c>.</summary>
/// <param name="DemandPerHour">The rate at which the jobs came. Null where they all came at once.</param>
internal sealed record SizesResult(IReadOnlyList<SizeResult> Sizes, int JobsTotal, double? DemandPerHour);

internal sealed record SizeResult(
    int Robots,
    int JobsDone,
    double JobsPerHour,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] double? MeanWait,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never), JsonPropertyName("wait_95")] double? Wait95,
    double? ShareOnTime,
    string? Mix)
{
    public static SizeResult Of(int robots, JobScore score, string mix) =>
        new(robots, score.Done, score.PerHour, score.MeanWait, score.Wait95, score.ShareOnTime, mix.NullIfEmpty());
}
