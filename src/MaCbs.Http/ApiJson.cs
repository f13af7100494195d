using System.ComponentModel;
using System.Text.Json.Serialization;
using MaCbs.Fleet.Execution;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Json;

namespace MaCbs.Http;

internal sealed record Failure([property: Description("The cause. Nothing has been changed.")] string Error);

internal sealed record Receipt([property: Description("What you should know, though it was done.")] string? Warning);

internal sealed record Health(string Status);

/// <summary>The types of the API.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    MaxDepth = 128,
    Converters =
    [
        typeof(SnakeCase<JobState>), typeof(SnakeCase<RobotState>), typeof(SnakeCase<DoorState>),
        typeof(SnakeCase<LiftMode>), typeof(SnakeCase<LiftSession>),
    ])]
[JsonSerializable(typeof(Access))]
[JsonSerializable(typeof(Batch))]
[JsonSerializable(typeof(BatchReceipt))]
[JsonSerializable(typeof(EquipmentAnswer))]
[JsonSerializable(typeof(EquipmentReports))]
[JsonSerializable(typeof(Failure))]
[JsonSerializable(typeof(FleetChange))]
[JsonSerializable(typeof(FleetStatus))]
[JsonSerializable(typeof(Health))]
[JsonSerializable(typeof(JobChange))]
[JsonSerializable(typeof(JobPage))]
[JsonSerializable(typeof(JobReason))]
[JsonSerializable(typeof(JobSpec<DateTimeOffset>), TypeInfoPropertyName = "Job")]
[JsonSerializable(typeof(JobView<DateTimeOffset>), TypeInfoPropertyName = "JobView")]
[JsonSerializable(typeof(NewGoal))]
[JsonSerializable(typeof(NewRobot))]
[JsonSerializable(typeof(Receipt))]
[JsonSerializable(typeof(Report))]
[JsonSerializable(typeof(RobotChange))]
[JsonSerializable(typeof(RobotDetail))]
[JsonSerializable(typeof(ZoneChange))]
internal sealed partial class ApiJson : JsonSerializerContext;
