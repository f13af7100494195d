using System.Net;
using System.Text;
using System.Text.Json;
using MaCbs.Formats;

namespace MaCbs.Views.Pages;

/// <summary>Writes a page that needs no other file and no network: the styles, the floor's viewer, some scripts, and its data.</summary>
internal static class HtmlPage
{
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void Write(string path, string title, string[] scripts, Action<Utf8JsonWriter> writeData) => UserFile.Write(path, stream =>
    {
        stream.Write(Encoding.UTF8.GetBytes($"""
            <!DOCTYPE html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{WebUtility.HtmlEncode(title)}</title>
            <style>{Resource("page.css")}</style>
            <main><canvas></canvas><output></output></main>
            <aside></aside>
            <script id="data" type="application/json">
            """));
        // The writer escapes '<', so no name can end the script.
        using (var json = new Utf8JsonWriter(stream))
        {
            json.WriteStartObject();
            writeData(json);
            json.WriteEndObject();
        }
        stream.Write(Encoding.UTF8.GetBytes($"</script>\n<script>{Resource("view.js")}{string.Concat(scripts.Select(Resource))}</script>\n"));
    });

    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
