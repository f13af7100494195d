using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using NSwag;
using NSwag.CodeGeneration.CSharp;
using NSwag.CodeGeneration.OperationNameGenerators;

namespace MaCbs.Cli.Tests;

public sealed class OpenApiTests : CommandTest
{
    private const string Integrator = """
        using System;
        using System.Linq;
        using System.Net.Http;
        using System.Net.ServerSentEvents;
        using System.Threading.Tasks;
        using Generated;

        public static class Integrator
        {
            public static async Task<string> Run(HttpClient http)
            {
                var api = new Client(http.BaseAddress.ToString(), http);
                var given = await api.GiveJobAsync(new JobSpec
                {
                    Id = "order 7",
                    Stops = [new StopView { Place = "shelf" }],
                    Due = new DateTimeOffset(2030, 1, 1, 0, 0, 0, TimeSpan.Zero),
                });
                using var events = await api.FollowEventsAsync(false, "0");
                await foreach (var item in SseParser.Create(events.Stream).EnumerateAsync())
                {
                    if (item.Data.Contains("\"state\":\"done\""))
                        break;
                }
                var found = (await api.FindJobsAsync(q: "der 7")).Jobs.Single();
                var history = (await api.GetJobAsync(found.Id)).History;
                return $"{given.State} {found.State} {found.On_time} {history.Last().Text}";
            }
        }
        """;

    [Fact]
    public async Task A_generated_client_gives_follows_and_finds_a_job()
    {
        using var fleet = new ServedFleet();
        fleet.Client.DefaultRequestHeaders.Authorization = new("Bearer", ServedFleet.Token);
        var document = await OpenApiDocument.FromJsonAsync(await fleet.Client.GetStringAsync("/openapi.json"));
        var settings = new CSharpClientGeneratorSettings
        {
            ClassName = "Client",
            GenerateOptionalParameters = true,
            OperationNameGenerator = new SingleClientFromOperationIdOperationNameGenerator(),
            CSharpGeneratorSettings = { Namespace = "Generated" },
        };

        var program = Compile(new CSharpClientGenerator(document, settings).GenerateFile(), Integrator);

        var run = (Task<string>)program.GetType("Integrator").GetMethod("Run").Invoke(null, [fleet.Client]);
        Assert.Equal("Queued Done True done", await run.WaitAsync(TimeSpan.FromSeconds(60)));
    }

    [Fact]
    public async Task Each_answer_keeps_to_its_schema()
    {
        using var fleet = ServedFleet.Clinic(Folder);
        const string Job = """
            {"id": "j", "robot": "porter1", "due": "2030-01-01T00:00:00Z", "metadata": {"a": [1]},
             "stops": [{"pose": [9, 6], "floor": "ground", "confirm": true, "actions": ["pick"]}]}
            """;
        var description = JsonNode.Parse(await fleet.Client.GetStringAsync("/openapi.json"));
        await Check("POST", "/api/jobs", Job);
        await Check("POST", "/api/jobs", "{}");
        await Check("POST", "/api/batches", $"{{\"jobs\": [{Job}]}}");
        await fleet.WaitFor("/api/jobs/j", job => job.GetProperty("awaits").GetString() == "confirmation");
        await Check("PATCH", "/api/jobs/{id}", """{"priority": 1}""");
        await Check("PATCH", "/api/fleet", """{"paused": true}""");

        var readable = fleet.Server.Routes.Where(route => route is { Method: "GET", Result: not null }).ToList();
        foreach (var route in readable)
            await Check("GET", route.Path, null);

        Assert.Contains(readable, route => route.Path == "/api/equipment");
        Assert.False(Evaluate(description, "GET", "/api/jobs/{id}", 200, JsonElement.Parse("""{"id": 3}""")).IsValid);

        async Task Check(string method, string path, string body)
        {
            var (status, json) = await fleet.Ask(method, path.Replace("{id}", "j").Replace("{name}", "porter1"), body);
            var result = Evaluate(description, method, path, status, json);
            Assert.True(result.IsValid, $"{method} {path}: {JsonSerializer.Serialize(result.Details.Where(each => each.HasErrors))}");
        }
    }

    private static EvaluationResults Evaluate(JsonNode description, string method, string path, int status, JsonElement answer)
    {
        var responses = description["paths"][path][method.ToLowerInvariant()]["responses"];
        var schema = (responses[$"{status}"] ?? responses["default"])["content"]["application/json"]["schema"].DeepClone();
        schema["$defs"] = description["components"]["schemas"].DeepClone();
        return JsonSchema.FromText(schema.ToJsonString().Replace("#/components/schemas/", "#/$defs/"))
            .Evaluate(answer, new EvaluationOptions { OutputFormat = OutputFormat.List });
    }

    private static Assembly Compile(params string[] sources)
    {
        var libraries = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path).Split('.')[0] is "System" or "netstandard" or "Newtonsoft");
        var compilation = CSharpCompilation.Create(
            "Integrator",
            sources.Select(source => CSharpSyntaxTree.ParseText(source)),
            libraries.Select(path => MetadataReference.CreateFromFile(path)),
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary));
        using var image = new MemoryStream();
        var result = compilation.Emit(image);
        Assert.Empty(result.Diagnostics.Where(each => each.Severity == DiagnosticSeverity.Error).Select(each => each.ToString()));
        return Assembly.Load(image.ToArray());
    }
}
