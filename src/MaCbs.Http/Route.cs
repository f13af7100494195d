using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace MaCbs.Http;

/// <summary>One operation of the API. The server and its OpenAPI description are both made from these.</summary>
/// <param name="Line">The method and the path, as in <c>GET /api/jobs/{id}</c>.</param>
/// <param name="Id">The name that a generated client gives it.</param>
/// <param name="Summary">For the description.</param>
/// <param name="Serve">Sends the response, or throws a <see cref="Refusal"/>.</param>
internal sealed record Route(string Line, string Id, string Summary, Func<Call, Task> Serve)
{
    public const string Json = "application/json";
    public const int UsualBodyBytes = 256 << 10;

    public string Method { get; } = Line.Split(' ')[0];

    public string Path { get; } = Line.Split(' ')[1];

    /// <summary>Whether it needs no token.</summary>
    public bool IsPublic { get; init; }

    public string MediaType { get; init; } = Json;

    /// <summary>Null where the response is no JSON of a fixed shape.</summary>
    public JsonTypeInfo? Result { get; init; }

    /// <summary>The statuses that come with the result.</summary>
    public IReadOnlyList<int> Statuses { get; init; } = [200];

    /// <summary>Its members are the only keys that a body may have.</summary>
    public JsonTypeInfo? Body { get; init; }

    public int MostBodyBytes { get; init; } = UsualBodyBytes;

    /// <summary>Where there are any, a query may have no other.</summary>
    public IReadOnlyList<Parameter> Query { get; init; } = [];

    public IReadOnlyList<Parameter> Headers { get; init; } = [];

    /// <summary>A route whose response is a <typeparamref name="T"/> as JSON.</summary>
    public static Route Of<T>(string line, string id, string summary, Func<Call, Task<T>> serve)
    {
        var type = (JsonTypeInfo<T>)ApiJson.Default.GetTypeInfo(typeof(T))!;
        return new Route(line, id, summary, Serve) { Result = type };

        async Task Serve(Call call) => await call.Send(JsonSerializer.SerializeToUtf8Bytes(await serve(call), type));
    }
}

/// <summary>A key of a query, or a header.</summary>
/// <param name="Name">As it is written.</param>
/// <param name="Type">That of JSON Schema.</param>
/// <param name="Description">For users.</param>
internal sealed record Parameter(string Name, string Type, string Description);
