using System.ComponentModel;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization.Metadata;

namespace MaCbs.Http;

/// <summary>Makes the OpenAPI description of some routes from their types.</summary>
internal sealed class OpenApi
{
    private readonly JsonObject schemas = [];

    public static string Describe(IEnumerable<Route> routes)
    {
        var api = new OpenApi();
        var paths = routes.GroupBy(route => route.Path).Select(path => Member(path.Key, new JsonObject(
            path.Select(route => Member(route.Method.ToLowerInvariant(), api.OperationOf(route))))));
        var token = new JsonObject { ["type"] = "http", ["scheme"] = "bearer" };
        return new JsonObject
        {
            ["openapi"] = "3.1.0",
            ["info"] = new JsonObject
            {
                ["title"] = "macbs_ros",
                ["version"] = "1",
                ["description"] = "Jobs for a fleet of robots, and its state. docs/http.md has the limits.",
            },
            ["security"] = new JsonArray(new JsonObject { ["token"] = new JsonArray() }, new JsonObject()),
            ["paths"] = new JsonObject(paths),
            ["components"] = new JsonObject
            {
                ["securitySchemes"] = new JsonObject { ["token"] = token },
                ["schemas"] = api.schemas,
            },
        }.ToJsonString(new() { WriteIndented = true });
    }

    private static KeyValuePair<string, JsonNode?> Member(string name, JsonNode value) => new(name, value);

    private static JsonObject ParameterOf(Parameter parameter, string place) => new()
    {
        ["name"] = parameter.Name,
        ["in"] = place,
        ["required"] = place == "path",
        ["description"] = parameter.Description,
        ["schema"] = new JsonObject { ["type"] = parameter.Type },
    };

    private JsonObject OperationOf(Route route)
    {
        var inPath = route.Path.Split('/').Where(part => part.StartsWith('{'))
            .Select(part => new Parameter(part.Trim('{', '}'), "string", "Escaped as a part of a path."));
        var responses = route.Statuses.Select(status => Member($"{status}", Content("Done", route.MediaType, route.Result)));
        var operation = new JsonObject
        {
            ["operationId"] = route.Id,
            ["summary"] = route.Summary,
            ["parameters"] = new JsonArray(
            [
                .. inPath.Select(parameter => ParameterOf(parameter, "path")),
                .. route.Query.Select(parameter => ParameterOf(parameter, "query")),
                .. route.Headers.Select(parameter => ParameterOf(parameter, "header")),
            ]),
            ["responses"] = new JsonObject(responses) { ["default"] = Content("Refused", Route.Json, ApiJson.Default.Failure) },
        };
        if (route.Body is not null)
        {
            operation["requestBody"] = Content("JSON", Route.Json, route.Body);
            operation["requestBody"]!["required"] = true;
        }
        if (route.IsPublic)
            operation["security"] = new JsonArray();
        return operation;
    }

    private JsonObject Content(string description, string mediaType, JsonTypeInfo? type)
    {
        var schema = type is not null ? ReferenceTo(type)
            : mediaType == Route.Json ? new JsonObject { ["type"] = "object" }
            : new JsonObject { ["type"] = "string", ["format"] = "binary" };
        return new JsonObject
        {
            ["description"] = description,
            ["content"] = new JsonObject { [mediaType.Split(';')[0]] = new JsonObject { ["schema"] = schema } },
        };
    }

    private JsonObject ReferenceTo(JsonTypeInfo type)
    {
        var name = type.Type.Name.Split('`')[0];
        if (!schemas.ContainsKey(name))
        {
            var options = new JsonSchemaExporterOptions { TreatNullObliviousAsNonNullable = true, TransformSchemaNode = Adapt };
            schemas[name] = type.GetJsonSchemaAsNode(options);
        }
        return new JsonObject { ["$ref"] = $"#/components/schemas/{name}" };
    }

    /// <summary>Gives each record a name of its own, and spells out the types that generators of clients look for.</summary>
    private JsonObject Adapt(JsonSchemaExporterContext context, JsonNode node)
    {
        if (context.TypeInfo.Kind == JsonTypeInfoKind.Object && !context.Path.IsEmpty)
            return ReferenceTo(context.TypeInfo);
        var schema = node as JsonObject ?? [];
        schema.Remove("default");
        if (schema["enum"] is JsonArray members)
            schema["type"] = members.Contains(null) ? new JsonArray("string", "null") : "string";
        schema["type"] ??= new JsonArray("object", "null");
        if (context.TypeInfo.Type == typeof(double) || context.TypeInfo.Type == typeof(double?))
            schema["format"] = "double";
        if (context.TypeInfo.Type == typeof(long))
            schema["format"] = "int64";
        var attributes = context.PropertyInfo?.AttributeProvider?.GetCustomAttributes(typeof(DescriptionAttribute), inherit: true);
        if (attributes is [DescriptionAttribute described])
            schema["description"] = described.Description;
        return schema;
    }
}
