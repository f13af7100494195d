using System.Text.Json;
using MaCbs.Fleet;
using MaCbs.Fleet.Sites;
using MaCbs.Formats.Json;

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

    /// <summary>Writes the members of all that changes only with the maps or the site, for one floor.</summary>
    public static void WriteFloor(Utf8JsonWriter json, Site site, FleetPlanner planner, long revision)
    {
        json.WriteNumber("revision", revision);
        json.WriteObjects("stations", site.Places.Where(place => place.Kind == PlaceKind.Station), place =>
        {
            json.WriteString("name", place.Name);
            if (place.Floor != "")
                json.WriteString("floor", place.Floor);
        });
        json.WriteFloor(planner);
        json.WriteSite(planner);
        json.WriteObjects("types", planner.Terrains.Typed.Append(planner.Terrains.Default), terrain =>
        {
            json.WriteString("name", terrain.Type.Name);
            json.WriteShape(terrain.Type);
            json.WriteBoolean("hasLayout", terrain.Type.Layout is not null);
        });
    }
}
