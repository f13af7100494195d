using System.Collections;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using MaCbs.Formats;
using MaCbs.Formats.Parameters;
using MaCbs.Formats.Text;

namespace MaCbs.Http;

/// <summary>Where the server listens, and whom it lets in.</summary>
/// <param name="Address">That of one interface, or of all.</param>
/// <param name="Port">0 takes any that is free.</param>
/// <param name="Tokens">By the name of its variable. With none, none is asked for.</param>
/// <param name="Hosts">The names that it may be reached by, besides addresses.</param>
internal sealed record HttpSettings(
    IPAddress Address, int Port, IReadOnlyDictionary<string, string> Tokens, IReadOnlyList<string> Hosts)
{
    public const string TokenVariable = "MACBS_HTTP_TOKEN";
    public const string ReadTokenVariable = "MACBS_HTTP_READ_TOKEN";

    /// <summary>Null serves without TLS.</summary>
    public X509Certificate2? Certificate { get; init; }

    public X509Certificate2Collection? Chain { get; init; }

    /// <exception cref="InputException">They would let anybody on the network command the robots, or a file is wrong.</exception>
    public static HttpSettings Of(ParameterSet parameters, IDictionary environment)
    {
        var address = IPAddress.Parse(parameters.Get(PlannerParameters.HttpAddress));
        var tokens = TokensIn(environment);
        if (tokens.Count == 0 && !IPAddress.IsLoopback(address))
            throw new InputException($"http_address {address} is not loopback, so set {TokenVariable} to a secret, or anybody on the network could command the robots");
        var named = parameters.Get(PlannerParameters.HttpHosts);
        var hosts = named == "auto" ? [] : named.Split(',', StringSplitOptions.TrimEntries);
        var certificate = parameters.PathOf(PlannerParameters.HttpCertificateFile);
        var key = parameters.PathOf(PlannerParameters.HttpKeyFile);
        if (certificate == "" && key != "")
            throw new InputException("http_key_file needs http_certificate_file");
        return new HttpSettings(address, parameters.Get(PlannerParameters.HttpPort), tokens, hosts)
        {
            Certificate = certificate == "" ? null : PemFile.ReadIdentity(certificate, key),
            Chain = certificate == "" ? null : PemFile.ReadCertificates(certificate),
        };
    }

    public static bool OnlyReads(string variable) => IsOfKind(variable, ReadTokenVariable);

    public override string ToString() => $"{Address}:{Port}";

    private static bool IsOfKind(string variable, string kind) =>
        variable == kind || variable.StartsWith($"{kind}_", StringComparison.Ordinal);

    private static Dictionary<string, string> TokensIn(IDictionary environment)
    {
        Dictionary<string, string> tokens = [];
        foreach (var name in environment.Keys.Cast<string>().Order(StringComparer.Ordinal))
        {
            var isOurs = IsOfKind(name, TokenVariable) || OnlyReads(name);
            if (!isOurs || ((string?)environment[name])?.Trim() is not { Length: > 0 } token)
                continue;
            if (name.EndsWith("_FILE", StringComparison.Ordinal))
                throw new InputException($"{name} would make a file's name the token; set {name[..^"_FILE".Length]} to the secret itself");
            if (!OnlyReads(name) && name.Split('_').Any(word => word is "READ" or "READONLY" or "RO"))
                throw new InputException($"{name} would be allowed to do everything; a token that may only read goes in {ReadTokenVariable}");
            if (token.Any(letter => letter is < '!' or > '~'))
                throw new InputException($"{name} must be printable ASCII with no spaces, as it goes into a header");
            if (tokens.FirstOrDefault(other => other.Value == token).Key is { } twin)
                throw new InputException($"{twin} and {name} have the same value; give each its own");
            tokens[name] = token;
        }
        return tokens;
    }
}
