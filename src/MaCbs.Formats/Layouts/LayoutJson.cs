using System.Text.Json;
using System.Text.Json.Serialization;
using MaCbs.Formats.Json;

namespace MaCbs.Formats.Layouts;

/// <summary>The layouts that are exported, and an action's parameters. A member that is null is left out.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    Converters = [typeof(NumberConverter), typeof(PointConverter)])]
[JsonSerializable(typeof(LifWriter.Document))]
[JsonSerializable(typeof(Nav2GraphWriter.FeatureCollection))]
[JsonSerializable(typeof(Dictionary<string, JsonElement>), TypeInfoPropertyName = "ActionParameters")]
internal sealed partial class LayoutJson : JsonSerializerContext;
