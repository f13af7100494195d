using System.ComponentModel;
using System.Text;
using MaCbs.Formats;
using MaCbs.Views.Pages;

namespace MaCbs.Http;

internal sealed record Access([property: Description("False for a token that may only read.")] bool MayCommand);

/// <summary>The routes of the live page itself.</summary>
internal static class PageRoutes
{
    public static IEnumerable<Route> All =>
    [
        new("GET /", "getPage", "The live page", call => call.Send(Encoding.UTF8.GetBytes(LivePage.Html)))
        {
            MediaType = "text/html",
            IsPublic = true,
        },
        new("GET /live/{name}", "getPagePart", "A script or the style sheet of the live page", SendPart)
        {
            MediaType = "text/*",
            IsPublic = true,
        },
        Route.Of("GET /api/access", "getAccess", "What the request's token may do", ShowAccess),
    ];

    private static Task<Access> ShowAccess(Call call) => Task.FromResult(new Access(!HttpSettings.OnlyReads(call.By)));

    private static Task SendPart(Call call) => LivePage.Parts.TryGetValue(call.Name, out var part)
        ? call.Send(Encoding.UTF8.GetBytes(part.Text), part.MediaType)
        : throw new Refusal(404, $"the live page has no part {Wording.Quote(call.Name)}");
}
