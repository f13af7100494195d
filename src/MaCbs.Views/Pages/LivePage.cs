namespace MaCbs.Views.Pages;

/// <summary>The page that shows and steers a running fleet, through the HTTP API.</summary>
internal static class LivePage
{
    private const string Folder = "live/";

    /// <summary>The classic scripts that it shares with the other pages. Its own are modules.</summary>
    private static readonly string[] Drawing = ["view.js", "layout.js", "equipment.js", "site.js"];

    public static string Html => HtmlPage.Resource($"{Folder}index.html");

    /// <summary>Its scripts and its style sheet, by name.</summary>
    public static IReadOnlyDictionary<string, (string Text, string MediaType)> Parts { get; } = ReadParts();

    private static Dictionary<string, (string Text, string MediaType)> ReadParts()
    {
        var parts = typeof(LivePage).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Folder, StringComparison.Ordinal) && Path.GetExtension(name) == ".js")
            .ToDictionary(name => name[Folder.Length..], name => (HtmlPage.Resource(name), "text/javascript"));
        parts["drawing.js"] = (string.Concat(Drawing.Select(HtmlPage.Resource)), "text/javascript");
        parts["style.css"] = (HtmlPage.Resource($"{Folder}style.css"), "text/css");
        return parts;
    }
}
