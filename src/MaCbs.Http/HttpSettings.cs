using System.Net;
using MaCbs.Formats;
using MaCbs.Formats.Parameters;

namespace MaCbs.Http;

/// <summary>Where the server listens, and whom it lets in.</summary>
/// <param name="Address">That of one interface, or of all.</param>
/// <param name="Port">0 takes any that is free.</param>
/// <param name="Token">Null asks for none.</param>
/// <param name="Hosts">The names that it may be reached by, besides addresses.</param>
internal sealed record HttpSettings(IPAddress Address, int Port, string? Token, IReadOnlyList<string> Hosts)
{
    public const string TokenVariable = "MACBS_HTTP_TOKEN";

    /// <exception cref="InputException">They would let anybody on the network command the robots.</exception>
    public static HttpSettings Of(ParameterSet parameters, Func<string, string?> variable)
    {
        var address = IPAddress.Parse(parameters.Get(PlannerParameters.HttpAddress));
        var token = variable(TokenVariable)?.Trim() is { Length: > 0 } given ? given : null;
        if (token is null && !IPAddress.IsLoopback(address))
            throw new InputException($"http_address {address} is not loopback, so set {TokenVariable} to a secret, or anybody on the network could command the robots");
        if (token?.Any(letter => letter is < '!' or > '~') == true)
            throw new InputException($"{TokenVariable} must be printable ASCII with no spaces, as it goes into a header");
        var named = parameters.Get(PlannerParameters.HttpHosts);
        var hosts = named == "auto" ? [] : named.Split(',', StringSplitOptions.TrimEntries);
        return new HttpSettings(address, parameters.Get(PlannerParameters.HttpPort), token, hosts);
    }

    public override string ToString() => $"{Address}:{Port}";
}
