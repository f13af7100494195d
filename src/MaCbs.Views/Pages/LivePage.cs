namespace MaCbs.Views.Pages;

/// <summary>The page that shows and steers a running fleet, through the HTTP API.</summary>
internal static class LivePage
{
    private static readonly string[] Scripts =
    [
        "view.js", "layout.js", "equipment.js", "site.js",
        "live-link.js", "live-clicks.js", "live-map.js", "live-jobs.js", "live.js",
    ];

    /// <summary>Each with the path that it is served at, and its media type.</summary>
    public static (string Path, string Text, string Type)[] Files =>
    [
        ("/", HtmlPage.Resource("live.html"), "text/html"),
        ("/live.css", HtmlPage.Resource("page.css") + HtmlPage.Resource("live.css"), "text/css"),
        ("/live.js", string.Concat(Scripts.Select(HtmlPage.Resource)), "text/javascript"),
    ];
}
