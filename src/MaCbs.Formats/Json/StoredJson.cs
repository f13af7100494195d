using System.Text.Json.Serialization;

namespace MaCbs.Formats.Json;

/// <summary>
/// The files that a planner leaves for the next. A member with a default may be missing, and a null one is left out.
/// </summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    AllowDuplicateProperties = false,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters = [typeof(NumberConverter), typeof(PointConverter), typeof(PoseConverter)])]
[JsonSerializable(typeof(StoredFormat))]
[JsonSerializable(typeof(StoredState))]
[JsonSerializable(typeof(StoredZones))]
internal sealed partial class StoredJson : JsonSerializerContext;

/// <summary>The one member that every format of a stored file has.</summary>
internal sealed record StoredFormat(int Format);

/// <param name="Closed">By zone.</param>
internal sealed record StoredZones(int Format, IReadOnlyDictionary<string, bool> Closed);
