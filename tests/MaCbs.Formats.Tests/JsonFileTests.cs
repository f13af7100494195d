using System.Text.Json.Serialization;
using MaCbs.Fleet;
using MaCbs.Formats.Json;

namespace MaCbs.Formats.Tests;

public sealed partial class JsonFileTests : Scratch
{
    [Fact]
    public void A_number_that_is_not_finite_is_written_as_null()
    {
        var path = Path.Join(Folder, "numbers.json");
        var numbers = new Numbers(double.NaN, double.PositiveInfinity, new Pose(1.5, double.NaN));

        JsonFile.Write(path, numbers, NumbersJson.Default.Numbers);

        Assert.Equal("""{"Plain":null,"Optional":null,"Pose":[1.5,null,0]}""", File.ReadAllText(path).TrimEnd());
    }

    private sealed record Numbers(double Plain, double? Optional, Pose Pose);

    [JsonSourceGenerationOptions(Converters = [typeof(NumberConverter), typeof(PoseConverter)])]
    [JsonSerializable(typeof(Numbers))]
    private sealed partial class NumbersJson : JsonSerializerContext;
}
