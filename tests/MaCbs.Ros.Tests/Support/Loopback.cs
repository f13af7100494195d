using System.Diagnostics;
using MaCbs.Ros.Dds;
using MaCbs.Ros.Transport;

namespace MaCbs.Ros.Tests;

/// <summary>Real DDS participants on loopback, in a namespace that no other test has.</summary>
internal sealed class Loopback : IDisposable
{
    /// <summary>Cyclone has one log for a process, so the tests that use it take turns.</summary>
    public const string Collection = "DDS";

    public static readonly DdsSettings Settings = new(Domain: 1 + (Environment.ProcessId % 100), DiscoveryRange.Loopback);

    private readonly List<DdsTransport> transports = [];

    public string Namespace { get; } = $"/test_{Guid.NewGuid():N}";

    public RecordedLog Log { get; } = new();

    public DdsTransport Join(string node, params string[] remappings)
    {
        transports.Add(new DdsTransport(new NodeNames(node, [$"__ns:={Namespace}", .. remappings]), Settings, Log.Logger));
        return transports[^1];
    }

    public void SpinUntil(Func<bool> condition, params ITransport[] nodes)
    {
        var waited = Stopwatch.StartNew();
        while (!condition())
        {
            Assert.True(waited.Elapsed < TimeSpan.FromSeconds(60), $"Gave up waiting. The log has:\n{string.Join('\n', Log.Lines)}");
            foreach (var node in nodes)
                node.SpinOnce(TimeSpan.FromMilliseconds(10));
        }
    }

    public void Dispose() => transports.ForEach(transport => transport.Dispose());
}
