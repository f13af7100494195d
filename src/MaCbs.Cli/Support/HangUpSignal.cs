using System.Runtime.InteropServices;

namespace MaCbs.Cli;

/// <summary>Notes SIGHUP, which would otherwise end the process, for another thread to act on.</summary>
internal sealed class HangUpSignal : IDisposable
{
    private readonly PosixSignalRegistration registration;
    private bool hasCome;

    public HangUpSignal() => registration = PosixSignalRegistration.Create(PosixSignal.SIGHUP, context =>
    {
        context.Cancel = true;
        Volatile.Write(ref hasCome, true);
    });

    /// <summary>Whether it has come since the last call.</summary>
    public bool Take() => Interlocked.Exchange(ref hasCome, false);

    public void Dispose() => registration.Dispose();
}
