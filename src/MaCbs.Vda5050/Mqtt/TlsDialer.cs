using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Channel;

namespace MaCbs.Vda5050.Mqtt;

/// <summary>Opens TLS to a broker. MQTTnet's own sends a client's certificate without the rest of its chain.</summary>
/// <param name="authorities">Null trusts this machine's.</param>
/// <param name="identity">Null for no client certificate.</param>
internal sealed class TlsDialer(
    string host, X509Certificate2Collection? authorities, SslStreamCertificateContext? identity)
    : IMqttClientStreamProvider
{
    public async Task<Stream> ConnectAsync(EndPoint brokerEndPoint, CancellationToken cancellationToken)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(brokerEndPoint, cancellationToken);
            var stream = new SslStream(new NetworkStream(socket, ownsSocket: true));
            await stream.AuthenticateAsClientAsync(NewOptions(), cancellationToken);
            return stream;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private SslClientAuthenticationOptions NewOptions()
    {
        // A site's own authority seldom publishes a list of revoked certificates.
        var policy = new X509ChainPolicy { RevocationMode = X509RevocationMode.NoCheck };
        if (authorities is not null)
        {
            policy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            policy.CustomTrustStore.AddRange(authorities);
        }
        return new() { TargetHost = host, ClientCertificateContext = identity, CertificateChainPolicy = policy };
    }
}
