using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Formats.Json;

namespace MaCbs.Views.Pages;

internal static class PointWriting
{
    /// <summary>Writes a value that is a position, to the millimetre.</summary>
    public static void WritePoint(this Utf8JsonWriter json, Point point) =>
        json.WriteNumbers(Math.Round(point.X, 3), Math.Round(point.Y, 3));
}
