using System.Collections.Concurrent;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace MaCbs.Cli.Tests;

/// <summary>The live page of a fleet of the test's own. Every test also fails on a script's error, and on a name that became markup.</summary>
public abstract class LivePageTest(SystemBrowser browser) : CommandTest, IAsyncLifetime
{
    // A test may set `intercept(path, method, send)` to stand between the page and the planner.
    private const string NoteCommands = """
        window.commands = [];
        const plainFetch = fetch;
        window.fetch = (path, options) => {
          if (options.method !== 'GET') commands.push(options.method);
          const send = () => plainFetch(path, options);
          return window.intercept?.(path, options.method, send) ?? send();
        };
        """;

    private readonly ConcurrentQueue<string> faults = [];

    protected IPage Page { get; private set; }

    protected ILocator Rows => Page.Locator("section.shown .row");

    protected ILocator Details => Page.Locator("#detail");

    /// <summary>What the robot or the job that is open is doing.</summary>
    protected ILocator Activity => Details.Locator("header .badge");

    protected ILocator Notices => Page.Locator(".notice");

    protected ILocator Map => Page.Locator("canvas");

    private protected ServedFleet Served { get; set; }

    public async Task InitializeAsync()
    {
        var context = await browser.Browser.NewContextAsync(new() { ViewportSize = new() { Width = 1000, Height = 700 } });
        await context.AddInitScriptAsync(NoteCommands);
        Page = await context.NewPageAsync();
        Page.PageError += (_, fault) => faults.Enqueue(fault);
    }

    public async Task DisposeAsync()
    {
        var images = await Page.Locator("img").CountAsync();
        await Page.Context.CloseAsync();
        Served?.Dispose();
        Assert.Empty(faults);
        Assert.Equal(0, images);
    }

    protected static async Task SignIn(IPage page, string token)
    {
        await page.FillAsync("#token", token);
        await page.PressAsync("#token", "Enter");
    }

    private protected async Task Open(ServedFleet fleet = null, string token = ServedFleet.Token)
    {
        Served = fleet ?? new ServedFleet();
        await Page.GotoAsync(Served.Server.Address);
        await SignIn(Page, token);
        await Page.WaitForFunctionAsync("() => document.querySelector('canvas').getContext('2d').getTransform().a > 1");
    }

    protected ILocator Button(string label) => Page.GetByRole(AriaRole.Button, new() { Name = label, Exact = true });

    /// <summary>By the keyboard, which no guard against double clicks and moving rows holds up.</summary>
    protected async Task Press(string label)
    {
        await Expect(Button(label)).ToBeEnabledAsync();
        await Button(label).PressAsync("Enter");
    }

    protected Task GoTo(string tab) => Page.Locator($"[aria-controls={tab}]").PressAsync("Enter");

    protected Task Search(string text) => Page.Locator("section.shown [name=q]").FillAsync(text);

    /// <summary>Opens a robot or a job from its list.</summary>
    protected async Task Pick(string tab, string name)
    {
        await GoTo(tab);
        await Rows.Locator($".summary:has([title='{name}'])").PressAsync("Enter");
    }

    protected Task<string[]> Commands() => Page.EvaluateAsync<string[]>("() => commands");

    protected async Task Submit(string id, string stops = """{"place": "shelf"}""", string more = "") =>
        Assert.Equal(201, (await Served.Ask("POST", "/api/jobs", $$"""{"id": "{{id}}", "stops": [{{stops}}]{{more}}}""")).Status);

    /// <summary>The point in the middle of the map, in metres, and the pixels of a metre.</summary>
    protected async Task<(double X, double Y, double Scale)> Outlook()
    {
        var view = await Page.EvaluateAsync<double[]>("() => import('/live/map.js').then(({ view }) => [view.x, view.y, view.scale])");
        return (view[0], view[1], view[2]);
    }

    protected async Task ClickMap(double x, double y)
    {
        var view = await Outlook();
        var box = await Map.BoundingBoxAsync();
        await Page.Mouse.ClickAsync(
            (float)(box.X + box.Width / 2 + (x - view.X) * view.Scale), (float)(box.Y + box.Height / 2 - (y - view.Y) * view.Scale));
    }
}
