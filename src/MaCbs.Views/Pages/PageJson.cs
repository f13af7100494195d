using System.Text.Json.Serialization;
using MaCbs.Formats.Json;

namespace MaCbs.Views.Pages;

/// <summary>
/// The data that the pages' scripts read. A member that is null is left out, unless it is marked otherwise.
/// </summary>
/// <remarks>The default encoder escapes '&lt;', so no name can end the script element that holds the data.</remarks>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    Converters = [typeof(NumberConverter), typeof(MillimetreConverter), typeof(PoseConverter)])]
[JsonSerializable(typeof(LiveFloor))]
[JsonSerializable(typeof(MapData))]
[JsonSerializable(typeof(PlayerData))]
internal sealed partial class PageJson : JsonSerializerContext;
