using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using MaCbs.Formats;
using MaCbs.Formats.Parameters;
using MaCbs.Formats.Text;
using MQTTnet;
using MQTTnet.Formatter;

namespace MaCbs.Vda5050.Mqtt;

/// <summary>Where a broker is, and how to log in to it. It is no record, so that nothing can print its password.</summary>
internal sealed class BrokerSettings(Uri address)
{
    public const string UserVariable = "MACBS_MQTT_USERNAME";
    public const string PasswordVariable = "MACBS_MQTT_PASSWORD";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private (string User, string? Password)? login;
    private X509Certificate2Collection? authorities;
    private SslStreamCertificateContext? identity;

    public string Address => $"{address.Scheme}://{address.Host}:{Port}";

    /// <summary>Whether a password would cross a network unencrypted.</summary>
    public bool ExposesPassword => login?.Password is not null && !UsesTls && !address.IsLoopback;

    private bool UsesTls => address.Scheme == "mqtts";

    private int Port => address.Port > 0 ? address.Port : UsesTls ? 8883 : 1883;

    /// <exception cref="InputException">A setting is missing or cannot be honoured, or a file cannot be read.</exception>
    public static BrokerSettings Of(ParameterSet parameters, Func<string, string?> environment)
    {
        var broker = parameters.Get(PlannerParameters.MqttBroker);
        if (broker == PlannerParameters.None)
            throw new InputException("set mqtt_broker, as in -p mqtt_broker:=mqtt://127.0.0.1:1883");
        var settings = new BrokerSettings(new Uri(broker)) { login = ReadLogin(parameters.PathOf(PlannerParameters.MqttCredentialsFile), environment) };
        var authority = parameters.PathOf(PlannerParameters.MqttCaFile);
        var own = parameters.PathOf(PlannerParameters.MqttCertificateFile);
        var key = parameters.PathOf(PlannerParameters.MqttKeyFile);
        if (!settings.UsesTls && authority + own + key != "")
            throw new InputException("mqtt_ca_file, mqtt_certificate_file and mqtt_key_file need TLS; begin mqtt_broker with mqtts://");
        if (own == "" && key != "")
            throw new InputException("mqtt_key_file needs mqtt_certificate_file");
        settings.authorities = authority == "" ? null : PemFile.ReadCertificates(authority);
        settings.identity = own == "" ? null : ReadIdentity(own, key, settings.authorities ?? []);
        return settings;
    }

    public MqttClientOptionsBuilder OptionsFor(string client)
    {
        var options = new MqttClientOptionsBuilder().WithTcpServer(address.DnsSafeHost, Port).WithProtocolVersion(MqttProtocolVersion.V311)
            .WithClientId(client).WithCleanSession().WithKeepAlivePeriod(Patience).WithTimeout(Patience);
        if (login is var (user, password))
            options.WithCredentials(user, password);
        if (UsesTls)
            options.WithStreamProvider(new TlsDialer(address.DnsSafeHost, authorities, identity));
        return options;
    }

    private static (string, string?)? ReadLogin(string path, Func<string, string?> environment)
    {
        var user = environment(UserVariable) ?? "";
        var password = environment(PasswordVariable) ?? "";
        if (path != "" && user + password != "")
            throw new InputException($"give the login either in mqtt_credentials_file or in {UserVariable} and {PasswordVariable}, and not in both");
        if (path == "" && user == "")
            return password == "" ? null : throw new InputException($"{PasswordVariable} needs {UserVariable}");
        if (path == "")
            return (user, password.NullIfEmpty());
        return TextFile.Read(path, 1).ReplaceLineEndings("\n").TrimEnd('\n').Split('\n') is [{ Length: > 0 } name, var secret]
            ? (name, secret)
            : throw InputException.In(path, "it must have two lines: the user's name, and then the password");
    }

    /// <summary>The file's first certificate, with a chain from the others in it and from the authorities.</summary>
    private static SslStreamCertificateContext ReadIdentity(
        string path, string keyPath, X509Certificate2Collection authorities)
    {
        var own = PemFile.ReadIdentity(path, keyPath);
        return SslStreamCertificateContext.Create(own, [.. PemFile.ReadCertificates(path), .. authorities], offline: true);
    }
}
