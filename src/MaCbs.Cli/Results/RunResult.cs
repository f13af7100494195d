using System.Text.Json;
using System.Text.Json.Serialization;

namespace MaCbs.Cli.Results;

/// <summary>The result of a simulated run. The members about jobs are there only if it had some.</summary>
[JsonDerivedType(typeof(RandomGoalsResult))]
internal record RunResult
{
    public int GoalsReached { get; init; }

    public int GoalsTotal { get; init; }

    public double Seconds { get; init; }

    public int Contacts { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public double? ClosestApproach { get; init; }

    /// <summary>By the step of planning that served them.</summary>
    public Dictionary<string, long> GoalsServed { get; init; } = [];

    /// <summary>Those of robots that had somewhere to go, by what they were spent on.</summary>
    public Dictionary<string, double>? RobotSeconds { get; init; }

    /// <summary>All the others.</summary>
    public Dictionary<string, double>? RestSeconds { get; init; }

    public double? LowestCharge { get; init; }

    public int? JobsDone { get; init; }

    public double? JobsPerHour { get; init; }

    public double? MeanWait { get; init; }

    [JsonPropertyName("wait_95")]
    public double? Wait95 { get; init; }

    public double? ShareOnTime { get; init; }

    public IEnumerable<JsonElement>? Jobs { get; init; }
}

/// <summary>The result of a run with endless random goals.</summary>
internal sealed record RandomGoalsResult(
    double GoalsPerHour,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] double? IdealGoalsPerHour,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never), JsonPropertyName("seconds_to_plan_95")]
    double? SecondsToPlan95,
    IReadOnlyList<double> Megabytes) : RunResult;
