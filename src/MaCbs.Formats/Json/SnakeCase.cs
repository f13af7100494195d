using System.Text.Json;
using System.Text.Json.Serialization;

namespace MaCbs.Formats.Json;

/// <summary>Spells an enum's members as in <c>out_of_service</c>.</summary>
internal sealed class SnakeCase<T>() : JsonStringEnumConverter<T>(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false)
    where T : struct, Enum;
