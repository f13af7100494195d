using System.Globalization;
using MaCbs.Formats;
using MaCbs.Formats.Text;
using Microsoft.AspNetCore.Http;

namespace MaCbs.Http;

/// <summary>Reads the parts of a request. Each mistake is an <see cref="InputException"/>.</summary>
internal static class Requests
{
    public static async Task<YamlNode> ReadBody(this HttpContext context)
    {
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body, context.RequestAborted);
        return JsonNodes.Parse(body.ToArray(), "the body");
    }

    public static async Task<YamlMapping> ReadKeys(this HttpContext context, params string[] known)
    {
        var keys = (await context.ReadBody()).AsKeys("the request", known);
        return keys.Entries is [] ? throw new InputException($"the body must have {string.Join(" or ", known)}") : keys;
    }

    public static string Part(this HttpContext context, string name) => (string)context.Request.RouteValues[name]!;

    /// <summary>A name in the path, in which a slash is spelt %2F.</summary>
    public static string Name(this HttpContext context) => context.Part("name").Replace("%2F", "/", StringComparison.OrdinalIgnoreCase);

    public static YamlScalar? Query(this HttpContext context, string name) =>
        context.Request.Query[name] is [.., { } text] ? new YamlScalar(new Place("the query", 0), text, isPlain: true) : null;

    public static long? Whole(this HttpContext context, string name, long most) => context.Query(name) switch
    {
        null => null,
        var given when long.TryParse(given.Text, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= most => number,
        var given => throw given.Mismatch(name, $"a whole number from 1 to {most}"),
    };
}
