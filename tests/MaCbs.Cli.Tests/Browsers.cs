using Microsoft.Playwright;

namespace MaCbs.Cli.Tests;

/// <summary>One of the system's browsers, headless, for all the tests of its collection. It can look up no host's name.</summary>
/// <remarks>A class of page tests is abstract, and has a subclass in each of the two collections.</remarks>
public abstract class SystemBrowser : IAsyncLifetime
{
    private IPlaywright playwright;

    public IBrowser Browser { get; private set; }

    public async Task InitializeAsync()
    {
        Assertions.SetDefaultExpectTimeout(30_000);
        playwright = await Playwright.CreateAsync();
        Browser = await Launch(playwright);
    }

    public async Task DisposeAsync()
    {
        if (Browser is not null)
            await Browser.DisposeAsync();
        playwright?.Dispose();
    }

    /// <summary>The program that a variable names, or else the first of these on the PATH.</summary>
    protected static string Find(string variable, params string[] names)
    {
        var folders = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator);
        var onPath = names.SelectMany(name => folders.Select(folder => Path.Join(folder, name)));
        return Environment.GetEnvironmentVariable(variable)
            ?? onPath.FirstOrDefault(File.Exists)
            ?? throw new FileNotFoundException($"these tests need {names[0]}; install it, or name it in {variable}");
    }

    protected abstract Task<IBrowser> Launch(IPlaywright playwright);
}

[CollectionDefinition(nameof(Chromium))]
public sealed class Chromium : SystemBrowser, ICollectionFixture<Chromium>
{
    protected override Task<IBrowser> Launch(IPlaywright playwright) => playwright.Chromium.LaunchAsync(new()
    {
        ExecutablePath = Find("MACBS_CHROMIUM", "chromium", "chromium-browser", "google-chrome"),

        // Chromium does not start as root with its sandbox on.
        ChromiumSandbox = !Environment.IsPrivilegedProcess,
        Args =
        [
            "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        ],
    });
}

[CollectionDefinition(nameof(Firefox))]
public sealed class Firefox : SystemBrowser, ICollectionFixture<Firefox>
{
    protected override Task<IBrowser> Launch(IPlaywright playwright) => playwright.Firefox.LaunchAsync(new()
    {
        // This channel speaks WebDriver BiDi, which needs no patched build.
        Channel = "moz-firefox",
        ExecutablePath = Find("MACBS_FIREFOX", "firefox-esr", "firefox"),
        FirefoxUserPrefs = new Dictionary<string, object>
        {
            ["network.dns.disabled"] = true,
            ["network.trr.mode"] = 5,
            ["network.proxy.type"] = 0,
            ["network.captive-portal-service.enabled"] = false,
            ["dom.push.connection.enabled"] = false,
            ["browser.region.network.url"] = "",

            // A process for each test's page would take longer to start than most tests take.
            ["fission.autostart"] = false,
            ["dom.ipc.processCount"] = 1,
            ["dom.ipc.keepProcessesAlive.web"] = 1,
            ["dom.ipc.processPrelaunch.enabled"] = false,
        },
    });
}
