using System.Globalization;
using System.Text.RegularExpressions;
using MaCbs.Formats;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace MaCbs.Http;

/// <summary>One request to a route, and its response. Each mistake in it is an <see cref="InputException"/>.</summary>
/// <param name="by">Who sent it, for a job's history.</param>
internal sealed partial class Call(Route route, HttpContext context, string by)
{
    private const int LongestValue = 200;

    public HttpContext Context => context;

    public string By => by;

    /// <summary>The name in the path, in which a slash is spelt %2F.</summary>
    public string Name => Part("name").Replace("%2F", "/", StringComparison.OrdinalIgnoreCase);

    public string Id => Part("id");

    /// <summary>Refuses a filter that would be without effect.</summary>
    public void CheckQuery()
    {
        string[] known = [.. route.Query.Select(parameter => parameter.Name)];
        foreach (var (key, values) in context.Request.Query.Where(_ => known is not []))
        {
            if (!known.Contains(key))
            {
                var advice = Wording.Suggestion(key, known) is { Length: > 0 } nearest ? nearest : $"; it takes {string.Join(", ", known)}";
                throw new InputException($"the query has the unknown key {Wording.Quote(key)}{advice}");
            }
            if (values is not [{ Length: <= LongestValue }])
                throw new InputException($"the query may have {key} once, with at most {LongestValue} characters");
        }
    }

    public async Task<YamlNode> ReadBody()
    {
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = route.MostBodyBytes;
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body, context.RequestAborted);
        return JsonNodes.Parse(body.ToArray(), "the body");
    }

    public async Task<YamlMapping> ReadKeys()
    {
        string[] known = [.. route.Body!.Properties.Select(member => member.Name)];
        var keys = (await ReadBody()).AsKeys("the request", known);
        return keys.Entries is [] ? throw new InputException($"the body must have {string.Join(" or ", known)}") : keys;
    }

    /// <summary>Null where it is left out or empty.</summary>
    public YamlScalar? Query(string name) => context.Request.Query[name] is [{ Length: > 0 } text]
        ? new YamlScalar(new Place("the query", 0), text, isPlain: false)
        : null;

    public long? Whole(string name, long most) => Query(name) switch
    {
        null => null,
        var given when long.TryParse(given.Text, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= most => number,
        var given => throw given.Mismatch(name, $"a whole number from 1 to {most}"),
    };

    /// <summary>An ISO 8601 time, or Unix seconds as the API gives them.</summary>
    public double? Time(string name) => Query(name) switch
    {
        null => null,
        var given when given.TryNumber() is not null => given.AsWithin(name, 0, Moments.Latest, "s since 1970"),
        var given => new YamlScalar(given.Place, LostPlus().Replace(given.Text, "+"), isPlain: false).AsMoment(name),
    };

    public Task Send(byte[] body) => Send(body, route.MediaType);

    public async Task Send(byte[] body, string mediaType)
    {
        context.Response.ContentType = mediaType == Route.Json ? Route.Json : $"{mediaType}; charset=utf-8";
        context.Response.ContentLength = body.Length;
        await context.Response.Body.WriteAsync(body);
    }

    // The plus of a time zone becomes a space unless it is escaped.
    [GeneratedRegex("(?<=:[0-9.]+) (?=[0-9:]+$)")]
    private static partial Regex LostPlus();

    private string Part(string name) => (string)context.Request.RouteValues[name]!;
}
