using System.Net;
using System.Security.Cryptography;
using System.Text;
using MaCbs.Formats;
using Microsoft.AspNetCore.Http;

namespace MaCbs.Http;

/// <summary>Turns away requests that lack the token, that another site's page makes, or that come by a name which is not ours.</summary>
internal sealed class Guard(HttpSettings settings)
{
    private const string Scheme = "Bearer ";

    private readonly string[] ownNames = ["localhost", Dns.GetHostName(), $"{Dns.GetHostName()}.local", .. settings.Hosts];
    private readonly Dictionary<string, byte[]> digests = settings.Tokens.ToDictionary(token => token.Key, token => Digest(token.Value));

    /// <summary>Lets a request in, and returns who it is from.</summary>
    /// <exception cref="Refusal">It may not come in.</exception>
    public string Admit(HttpRequest request, bool needsToken)
    {
        // A name that is not ours may be another site's that has been pointed at us.
        var host = request.Host.Host;
        if (!IPAddress.TryParse(host, out _) && !ownNames.Contains(host, StringComparer.OrdinalIgnoreCase))
            throw new Refusal(403, $"the host {Wording.Quote(host)} is not known here; add it to http_hosts");
        if (request.Headers.Origin is [_, ..] origins && !IsOurs(origins.ToString(), request))
            throw new Refusal(403, "requests from another site's page are refused");
        if (!needsToken || digests.Count == 0)
            return "HTTP";
        var token = TokenOf(request)
            ?? throw new Refusal(401, $"send the header 'Authorization: Bearer' with the value of {HttpSettings.TokenVariable}");
        var onlyReads = HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);
        return !HttpSettings.OnlyReads(token) || onlyReads ? token : throw new Refusal(403, "this token may only read");
    }

    private static byte[] Digest(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    // Behind a proxy, the page's origin has the proxy's name and port.
    private bool IsOurs(string origin, HttpRequest request) => Uri.TryCreate(origin, UriKind.Absolute, out var uri)
        && (uri.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase) || settings.Hosts.Contains(uri.Host, StringComparer.OrdinalIgnoreCase));

    /// <summary>The name of the token that a request has, or null.</summary>
    private string? TokenOf(HttpRequest request)
    {
        var header = request.Headers.Authorization.ToString();
        if (!header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
            return null;
        var digest = Digest(header[Scheme.Length..].Trim());
        return digests.FirstOrDefault(token => CryptographicOperations.FixedTimeEquals(digest, token.Value)).Key;
    }
}
