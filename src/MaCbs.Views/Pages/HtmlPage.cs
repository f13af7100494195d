using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using MaCbs.Formats;

namespace MaCbs.Views.Pages;

/// <summary>Writes a page that needs no other file and no network: the styles, the floor's viewer, some scripts, and its data.</summary>
internal static class HtmlPage
{
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write<T>(string path, string title, string[] scripts, T data, JsonTypeInfo<T> type)
    {
        var head = $"""
            <!DOCTYPE html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{WebUtility.HtmlEncode(title)}</title>
            <style>{Resource("page.css")}</style>
            <main><canvas></canvas><output></output></main>
            <aside></aside>
            <script id="data" type="application/json">
            """;
        var tail = $"</script>\n<script>{Resource("view.js")}{string.Concat(scripts.Select(Resource))}</script>\n";
        UserFile.Write(path, stream =>
        {
            stream.Write(Encoding.UTF8.GetBytes(head));
            JsonSerializer.Serialize(stream, data, type);
            stream.Write(Encoding.UTF8.GetBytes(tail));
        });
    }

    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
