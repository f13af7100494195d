using System.Text.Json;
using System.Text.Json.Nodes;
using ROS2;

namespace MaCbs.Ros.Tests;

/// <summary>Against bytes that ROS 2 Humble serialised, which lie outside the checkout.</summary>
public class HumbleVectorTests
{
    private const string Vectors = "../shared/data/cdr_vectors.jsonl";

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        UnmappedMemberHandling = System.Text.Json.Serialization.JsonUnmappedMemberHandling.Disallow,
    };

    private static readonly string? VectorFile = Find(new DirectoryInfo(AppContext.BaseDirectory));

    [VectorFact]
    public void Every_vector_is_written_and_read_as_Humble_does_it()
    {
        var lines = File.ReadAllLines(VectorFile);
        Assert.NotEmpty(lines);
        Assert.All(lines.Select(line => JsonNode.Parse(line)), vector =>
        {
            var type = Samples.Types.Single(type => type.FullName == ((string)vector["type"]).Replace('/', '.'));
            // ros2_dotnet adds an underscore to a property that would have its class's name.
            var value = vector["value"].ToJsonString().Replace("\"clock\"", "\"clock_\"");
            var expected = (IRosMessage)JsonSerializer.Deserialize(value, type, Json);

            Assert.Equal((string)vector["hex"], Convert.ToHexStringLower(Samples.Encode(expected)));
            Assert.Equivalent(expected, Samples.Decode(type, Convert.FromHexString((string)vector["hex"])), strict: true);
        });
    }

    private static string? Find(DirectoryInfo? folder) =>
        folder is null ? null
        : !File.Exists(Path.Combine(folder.FullName, "MaCbs.Ros.sln")) ? Find(folder.Parent)
        : Path.Combine(folder.FullName, Vectors) is var file && File.Exists(file) ? file : null;

    private sealed class VectorFactAttribute : FactAttribute
    {
        public VectorFactAttribute() => Skip = VectorFile is null ? $"{Vectors} is not there" : null;
    }
}
