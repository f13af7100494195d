using System.Net;
using MQTTnet.Server;

namespace MaCbs.Simulation.Network.Vehicles;

/// <summary>An MQTT broker in this process, on a free port of loopback.</summary>
internal sealed class EmbeddedBroker : IDisposable
{
    private readonly MqttServer server;

    public EmbeddedBroker()
    {
        var options = new MqttServerOptionsBuilder().WithDefaultEndpoint().WithDefaultEndpointPort(0).WithMaxPendingMessagesPerClient(10_000)
            .WithDefaultEndpointBoundIPAddress(IPAddress.Loopback).WithDefaultEndpointBoundIPV6Address(IPAddress.None).Build();
        server = new MqttServerFactory().CreateMqttServer(options);
        server.StartAsync().GetAwaiter().GetResult();
        Address = new Uri($"mqtt://127.0.0.1:{options.DefaultEndpointOptions.Port}");
    }

    public Uri Address { get; }

    public void Dispose()
    {
        server.StopAsync().GetAwaiter().GetResult();
        server.Dispose();
    }
}
