using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace MaCbs.Cli.Tests;

/// <summary>The real node as systemd runs it: one process, with its map from a file and its API over TLS.</summary>
public sealed class OperatorTests : CommandTest
{
    private const string Site = "places:\n  shelf: {pose: [7.5, 11.3]}\n";

    private readonly int port = FreePort();

    [Fact]
    public async Task A_node_reloads_on_a_signal_and_is_restored_from_a_backup_made_while_it_ran()
    {
        using var client = Connect();
        var site = Save("site.yaml", Site);
        var node = await Start("live", site);
        try
        {
            await Until(client, "GET", "/health", null, HttpStatusCode.OK);
            await Until(client, "POST", "/api/robots", """{"name": "cart"}""", HttpStatusCode.Created);
            Save("site.yaml", Site + "  dock: {pose: [18.6, 5.0]}\n");
            Process.Start("sh", ["-c", $"kill -HUP {node.Id}"]).Dispose();
            await Until(client, "POST", "/api/jobs", """{"id": "j", "stops": [{"place": "dock"}]}""", HttpStatusCode.Created);
            Save("site.yaml", "places: [");
            Assert.Contains("site.yaml", await Until(client, "POST", "/api/site/reload", null, HttpStatusCode.UnprocessableEntity));
            await Until(client, "PATCH", "/api/fleet", """{"in_service": false}""", HttpStatusCode.OK);

            Assert.Equal(0, Backup("live", "copy"));
            Assert.Equal(2, Backup("live", "copy"));
        }
        finally
        {
            End(node);
        }
        Directory.Delete(Path.Join(Folder, "live"), recursive: true);
        var restored = await Start("copy", Save("site.yaml", Site));
        try
        {
            Assert.Contains("\"by\":\"MACBS_HTTP_TOKEN_WMS\"", await Until(client, "GET", "/api/jobs/j", null, HttpStatusCode.OK));
            Assert.Contains("\"in_service\":false", await Until(client, "GET", "/api/fleet", null, HttpStatusCode.OK));
            client.DefaultRequestHeaders.Add("Last-Event-ID", "0");
            using var events = new StreamReader(await client.GetStreamAsync("/api/events?fleet=false"));
            Assert.Equal([": start", "", "event: job"], [events.ReadLine(), events.ReadLine(), events.ReadLine()]);
        }
        finally
        {
            End(restored);
        }
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static void End(Process node)
    {
        node.Kill();
        node.WaitForExit();
        node.Dispose();
    }

    private static async Task<string> Until(HttpClient client, string method, string path, string body, HttpStatusCode status)
    {
        var clock = Stopwatch.StartNew();
        while (true)
        {
            using var request = new HttpRequestMessage(new HttpMethod(method), path) { Content = body is null ? null : new StringContent(body) };
            using var response = await client.SendAsync(request);
            var text = await response.Content.ReadAsStringAsync();
            if (response.StatusCode == status)
                return text;
            Assert.True(clock.Elapsed.TotalSeconds < 60, $"{method} {path}: {response.StatusCode} {text}");
            await Task.Delay(100);
        }
    }

    private int Backup(string from, string to) => Program.Run(
        ["backup", "--state-file", Path.Join(Folder, from, "state.json"), Path.Join(Folder, to)], TextWriter.Null, TextWriter.Null);

    private HttpClient Connect()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(1));
        Save("server.pem", $"{certificate.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}");
        var thumbprint = certificate.Thumbprint;
        var handler = new HttpClientHandler
        {
            UseProxy = false,
            ServerCertificateCustomValidationCallback = (_, shown, _, _) => shown.Thumbprint == thumbprint,
        };
        return new HttpClient(handler)
        {
            BaseAddress = new Uri($"https://127.0.0.1:{port}"),
            DefaultRequestHeaders = { Authorization = new("Bearer", "secret") },
        };
    }

    /// <summary>Returns once the node has said that it is ready.</summary>
    private async Task<Process> Start(string state, string site)
    {
        var socket = Path.Join(Folder, $"{state}.socket");
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        systemd.Bind(new UnixDomainSocketEndPoint(socket));
        string[] settings =
        [
            $"map_file:={DemoFiles.ExtractTo(Path.Join(Folder, $"{state}-demo")).Map}", $"site_file:={site}", $"http_port:={port}",
            $"state_file:={Folder}/{state}/state.json", $"http_certificate_file:={Folder}/server.pem",
        ];
        string[] arguments =
            [Path.Join(AppContext.BaseDirectory, "macbs.dll"), "node", "-r", $"__ns:=/operator{port}", .. settings.SelectMany(each => new[] { "-p", each })];
        var node = Process.Start(new ProcessStartInfo("dotnet", arguments)
        {
            Environment = { ["NOTIFY_SOCKET"] = socket, ["MACBS_HTTP_TOKEN_WMS"] = "secret", ["ROS_LOCALHOST_ONLY"] = "1" },
        });
        var word = new byte[64];
        var receiving = systemd.ReceiveAsync(word);
        await Task.WhenAny(receiving, node.WaitForExitAsync(), Task.Delay(TimeSpan.FromSeconds(60)));
        if (!receiving.IsCompletedSuccessfully)
            End(node);
        Assert.Equal("READY=1", Encoding.ASCII.GetString(word).TrimEnd('\0'));
        return node;
    }
}
