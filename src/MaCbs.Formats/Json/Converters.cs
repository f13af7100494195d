using System.Text.Json;
using System.Text.Json.Serialization;
using MaCbs.Fleet;

namespace MaCbs.Formats.Json;

/// <summary>JSON has no infinity and no NaN, so those are written as null. Only a finite number is read.</summary>
internal sealed class NumberConverter : JsonConverter<double>
{
    public static double ReadNumber(ref Utf8JsonReader reader)
    {
        var number = reader.GetDouble();
        return double.IsFinite(number) ? number : throw new JsonException();
    }

    public static void WriteNumber(Utf8JsonWriter writer, double number)
    {
        if (double.IsFinite(number))
            writer.WriteNumberValue(number);
        else
            writer.WriteNullValue();
    }

    public override double Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
        ReadNumber(ref reader);

    public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
        WriteNumber(writer, value);
}

/// <summary>A value as an array of a fixed count of numbers.</summary>
internal abstract class CoordinatesConverter<T> : JsonConverter<T>
{
    protected static void ReadNumbers(ref Utf8JsonReader reader, scoped Span<double> numbers)
    {
        if (reader.TokenType != JsonTokenType.StartArray)
            throw new JsonException();
        foreach (ref var number in numbers)
        {
            reader.Read();
            number = NumberConverter.ReadNumber(ref reader);
        }
        reader.Read();
        if (reader.TokenType != JsonTokenType.EndArray)
            throw new JsonException();
    }

    protected static void WriteNumbers(Utf8JsonWriter writer, params ReadOnlySpan<double> numbers)
    {
        writer.WriteStartArray();
        foreach (var number in numbers)
            NumberConverter.WriteNumber(writer, number);
        writer.WriteEndArray();
    }
}

/// <summary><c>[x, y]</c>.</summary>
internal class PointConverter : CoordinatesConverter<Point>
{
    public override Point Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options)
    {
        Span<double> numbers = stackalloc double[2];
        ReadNumbers(ref reader, numbers);
        return new Point(numbers[0], numbers[1]);
    }

    public override void Write(Utf8JsonWriter writer, Point value, JsonSerializerOptions options) =>
        WriteNumbers(writer, value.X, value.Y);
}

/// <summary><c>[x, y]</c>, to the millimetre.</summary>
internal sealed class MillimetreConverter : PointConverter
{
    public static Point Round(Point point) => new(Math.Round(point.X, 3), Math.Round(point.Y, 3));

    public override void Write(Utf8JsonWriter writer, Point value, JsonSerializerOptions options) =>
        base.Write(writer, Round(value), options);
}

/// <summary><c>[x, y, yaw]</c>.</summary>
internal sealed class PoseConverter : CoordinatesConverter<Pose>
{
    public override Pose Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options)
    {
        Span<double> numbers = stackalloc double[3];
        ReadNumbers(ref reader, numbers);
        return new Pose(numbers[0], numbers[1], numbers[2]);
    }

    public override void Write(Utf8JsonWriter writer, Pose value, JsonSerializerOptions options) =>
        WriteNumbers(writer, value.X, value.Y, value.Yaw);
}
