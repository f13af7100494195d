using System.Text.Json.Serialization;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Json;

namespace MaCbs.Cli.Results;

/// <summary>
/// The files that <c>--out</c> and <c>--trace</c> name, which docs/files.md and docs/cli.md describe.
/// A member that is null is left out, unless it is marked otherwise.
/// </summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    Converters = [typeof(NumberConverter), typeof(PointConverter), typeof(PoseConverter)])]
[JsonSerializable(typeof(BenchResult))]
[JsonSerializable(typeof(DoctorResult))]
[JsonSerializable(typeof(MapResult))]
[JsonSerializable(typeof(RunResult))]
[JsonSerializable(typeof(SizesResult))]
[JsonSerializable(typeof(SolverResult))]
[JsonSerializable(typeof(TraceFrame))]
internal sealed partial class ResultJson : JsonSerializerContext;

/// <summary>A result's jobs, which keep their null members as the API's do.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    Converters = [typeof(SnakeCase<JobState>)])]
[JsonSerializable(typeof(JobView<double>))]
internal sealed partial class JobResultJson : JsonSerializerContext;
