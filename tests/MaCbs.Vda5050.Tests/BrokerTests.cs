using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MaCbs.Formats;
using MaCbs.Formats.Parameters;
using MaCbs.Formats.Sites;
using MaCbs.Vda5050.Mqtt;

namespace MaCbs.Vda5050.Tests;

/// <summary>The link to a real mosquitto on loopback, and the settings that lead to it.</summary>
public sealed class BrokerTests : IDisposable
{
    private const string Password = "s3cret pass@word";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("macbs-mqtt-");
    private readonly int port = FreePort();
    private Process mosquitto;

    public void Dispose()
    {
        StopBroker();
        folder.Delete(recursive: true);
    }

    [Fact]
    public void Tls_with_a_login_and_a_certificate_carries_messages_also_after_the_broker_is_killed()
    {
        StartBroker();
        using var link = Link("ca", Password);
        Await(link, news => news is ConnectionChange { Fault: null });

        StopBroker();
        Await(link, news => news is ConnectionChange { Fault: not null });
        StartBroker();
        Await(link, news => news is ConnectionChange { Fault: null });
        link.Publish("echo", [1, 2, 3, 4, 5, 6, 7]);

        Assert.Equal([1, 2, 3, 4, 5], ((Delivery)Await(link, news => news is Delivery)).Payload);
    }

    [Theory]
    [InlineData("leaf.pem issuer.pem", "ca.pem")]
    [InlineData("leaf.pem issuer.pem ca.pem", "ca.pem")]
    [InlineData("leaf.key leaf.pem issuer.pem", "ca.pem")]
    [InlineData("leaf.pem", "ca.pem issuer.pem")]
    public void A_certificate_from_an_intermediate_authority_is_taken_by_a_broker_that_trusts_only_the_root(
        string certificateFile, string authorityFile)
    {
        StartBroker();
        Bundle("client.pem", certificateFile);
        Bundle("bundle.pem", authorityFile);
        Bundle("client.key", "leaf.key");

        using var link = Link("bundle", Password, hasKeyFile: !certificateFile.Contains("key"));

        Assert.Equal(new ConnectionChange(null), Await(link, IsAnswer));
    }

    [Fact]
    public void A_certificate_without_its_intermediate_authority_is_not()
    {
        StartBroker();
        Bundle("client.pem", "leaf.pem");
        Bundle("client.key", "leaf.key");

        using var link = Link("ca", Password);

        Assert.NotEqual(new ConnectionChange(null), Await(link, IsAnswer));
    }

    [Theory]
    [InlineData("ca", "wrong", "it refuses the login")]
    [InlineData("stranger", Password, "certificate")]
    public void A_wrong_password_or_authority_is_named(string authority, string password, string cause)
    {
        StartBroker();
        using var link = Link(authority, password);

        var refusal = (ConnectionChange)Await(link, IsAnswer);

        Assert.Contains(cause, refusal.Fault);
        Assert.DoesNotContain(password, refusal.Fault);
    }

    [Theory]
    [InlineData("mqtt://user:hunter2@127.0.0.1:1")]
    [InlineData("mqtts://user:hun@ter2/@127.0.0.1:1/and/a/path/that/makes/it/longer/than/any/quote")]
    public void A_login_in_the_address_is_refused_and_not_repeated(string address)
    {
        var fault = Assert.Throws<InputException>(() => Settings($"mqtt_broker:={address}"));

        Assert.Contains("no login in it", fault.Message);
        Assert.DoesNotContain("ter2", fault.Message);
    }

    [Fact]
    public void A_certificate_without_tls_is_refused() =>
        Assert.Contains("need TLS", Assert.Throws<InputException>(() => Settings("mqtt_broker:=mqtt://127.0.0.1:1", "mqtt_ca_file:=ca.pem")).Message);

    [Theory]
    [InlineData("manufacturer: a/b, serial_number: 1, version: 2.0", "manufacturer must be 1 to 200 characters, without / + # or $")]
    [InlineData("manufacturer: a, serial_number: 1, version: 1.1", "version must be 2.0, 2.1 or 3.0")]
    [InlineData("manufacturer: a, serial: 1, version: 2.0", "did you mean 'serial_number'?")]
    [InlineData("manufacturer: a, serial_number: 1, version: 2.0, omit: [maxspeed]", "did you mean 'maxSpeed'?")]
    [InlineData("manufacturer: a, serial_number: 1, version: 3.0, topic: uagv/v2/acme/007", "'two' has the same vda5050 topic as 'one'")]
    public void A_mistake_in_a_vehicles_entry_is_named(string entry, string cause)
    {
        File.WriteAllText(In("site.yaml"), $"robots:\n  one: {{vda5050: {{manufacturer: acme, serial_number: 007, version: 2.1}}}}\n  two: {{vda5050: {{{entry}}}}}");

        var message = Assert.Throws<InputException>(() => SiteFile.Read(In("site.yaml"))).Message;

        Assert.Contains("site.yaml:3: ", message);
        Assert.Contains(cause, message);
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static BrokerSettings Settings(params string[] settings) =>
        BrokerSettings.Of(ParameterSet.Load(settings.Select(text => ParameterSetting.Parse(text)), fault => throw new InputException(fault)), _ => null);

    // The broker refuses connections until it has started.
    private static bool IsAnswer(BrokerEvent news) =>
        news is ConnectionChange change && change.Fault?.Contains("refused") != true;

    private static BrokerEvent Await(BrokerLink link, Func<BrokerEvent, bool> isWanted)
    {
        BrokerEvent found = null;
        Assert.True(SpinWait.SpinUntil(() => (found = link.Take().FirstOrDefault(isWanted)) is not null, TimeSpan.FromSeconds(60)));
        return found;
    }

    private string In(string name) => Path.Join(folder.FullName, name);

    private void Bundle(string name, string parts) =>
        File.WriteAllLines(In(name), [.. parts.Split(' ').Select(part => File.ReadAllText(In(part)))]);

    private BrokerLink Link(string authority, string password, bool hasKeyFile = true)
    {
        File.WriteAllText(In("login"), $"fleet\r\n{password}\r\n");
        var settings = Settings(
            $"mqtt_broker:=mqtts://127.0.0.1:{port}",
            $"mqtt_credentials_file:={In("login")}",
            $"mqtt_ca_file:={In($"{authority}.pem")}",
            $"mqtt_certificate_file:={In("client.pem")}",
            $"mqtt_key_file:={(hasKeyFile ? In("client.key") : "none")}");
        return new BrokerLink(settings.OptionsFor("test").Build(), ["echo"], mostBytes: 4, () => { });
    }

    private X509Certificate2 Certify(string name, X509Certificate2 authority, bool isIssuer = false)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(authority is null || isIssuer
            ? X509BasicConstraintsExtension.CreateForCertificateAuthority()
            : names.Build());
        var now = DateTimeOffset.UtcNow;
        var certificate = authority is null
            ? request.CreateSelfSigned(now.AddDays(-2), now.AddDays(2))
            : request.Create(authority, authority.NotBefore, authority.NotAfter, RandomNumberGenerator.GetBytes(8))
                .CopyWithPrivateKey(key);
        File.WriteAllText(In($"{name}.pem"), certificate.ExportCertificatePem());
        File.WriteAllText(In($"{name}.key"), key.ExportPkcs8PrivateKeyPem());
        return certificate;
    }

    private void StartBroker()
    {
        if (!File.Exists(In("broker.conf")))
            Configure();
        mosquitto = Process.Start("/usr/sbin/mosquitto", ["-c", In("broker.conf")]);
    }

    private void Configure()
    {
        using var authority = Certify("ca", null);
        Certify("stranger", null).Dispose();
        Certify("broker", authority).Dispose();
        Certify("client", authority).Dispose();
        using var issuer = Certify("issuer", authority, isIssuer: true);
        Certify("leaf", issuer).Dispose();
        using var hashing = Process.Start("mosquitto_passwd", ["-c", "-b", In("passwords"), "fleet", Password]);
        hashing.WaitForExit();
        File.WriteAllLines(In("broker.conf"),
        [
            $"user {Environment.UserName}", "log_dest none", $"password_file {In("passwords")}", $"listener {port} 127.0.0.1",
            $"cafile {In("ca.pem")}", $"certfile {In("broker.pem")}", $"keyfile {In("broker.key")}", "require_certificate true",
        ]);
    }

    private void StopBroker()
    {
        mosquitto?.Kill();
        mosquitto?.WaitForExit();
        mosquitto?.Dispose();
        mosquitto = null;
    }
}
