using Microsoft.Playwright;

namespace MaCbs.Cli.Tests;

/// <summary>The system's Chromium, headless: the one that MACBS_CHROMIUM names, or else the one on the PATH.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private IPlaywright playwright;

    public IBrowser Browser { get; private set; }

    public async Task InitializeAsync()
    {
        var folders = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator);
        var onPath = ((string[])["chromium", "chromium-browser", "google-chrome"]).SelectMany(name => folders.Select(folder => Path.Join(folder, name)));
        playwright = await Playwright.CreateAsync();
        Browser = await playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = Environment.GetEnvironmentVariable("MACBS_CHROMIUM") ?? onPath.FirstOrDefault(File.Exists)
                ?? throw new FileNotFoundException("these tests need Chromium; install it, or name it in MACBS_CHROMIUM"),
            // Chromium does not start as root with its sandbox on.
            ChromiumSandbox = !Environment.IsPrivilegedProcess,
            Args = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
        });
    }

    public async Task DisposeAsync()
    {
        if (Browser is not null)
            await Browser.DisposeAsync();
        playwright?.Dispose();
    }
}
