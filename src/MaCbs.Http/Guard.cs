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
    private readonly byte[]? token = settings.Token is null ? null : Digest(settings.Token);

    /// <summary>Null lets the request in.</summary>
    public Reply? Refusal(HttpRequest request, bool needsToken)
    {
        // A name that is not ours may be another site's that has been pointed at us.
        var host = request.Host.Host;
        if (!IPAddress.TryParse(host, out _) && !ownNames.Contains(host, StringComparer.OrdinalIgnoreCase))
            return Reply.Error(403, $"the host {Wording.Quote(host)} is not known here; add it to http_hosts");
        if (request.Headers.Origin is [_, ..] origins && !IsOurs(origins.ToString(), request))
            return Reply.Error(403, "requests from another site's page are refused");
        return needsToken && !HasToken(request) ? Reply.Error(401, $"send the header 'Authorization: Bearer' with the value of {HttpSettings.TokenVariable}") : null;
    }

    private static byte[] Digest(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    // Behind a proxy, the page's origin has the proxy's name and port.
    private bool IsOurs(string origin, HttpRequest request) => Uri.TryCreate(origin, UriKind.Absolute, out var uri)
        && (uri.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase) || settings.Hosts.Contains(uri.Host, StringComparer.OrdinalIgnoreCase));

    private bool HasToken(HttpRequest request)
    {
        var header = request.Headers.Authorization.ToString();
        return token is null
            || (header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) && CryptographicOperations.FixedTimeEquals(Digest(header[Scheme.Length..].Trim()), token));
    }
}
