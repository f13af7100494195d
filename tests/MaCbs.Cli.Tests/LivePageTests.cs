using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace MaCbs.Cli.Tests;

public sealed class LivePageTests(Chromium chromium) : IClassFixture<Chromium>, IAsyncLifetime, IDisposable
{
    private readonly ServedFleet fleet = new();
    private readonly List<string> faults = [];
    private IPage page;

    public async Task InitializeAsync()
    {
        SetDefaultExpectTimeout(30_000);
        page = await chromium.Browser.NewPageAsync();
        page.PageError += (_, fault) => faults.Add(fault);
        page.Dialog += (_, dialog) => faults.Add(dialog.Message);
        await page.GotoAsync(fleet.Server.Address);
        await Expect(page.Locator("#banner")).ToContainTextAsync("token");
        await page.FillAsync("#token", ServedFleet.Token);
        await Click("Connect");
        await Expect(page.Locator("#from option")).ToHaveCountAsync(2);
    }

    public async Task DisposeAsync()
    {
        await page.CloseAsync();
        Assert.Empty(faults);
    }

    public void Dispose() => fleet.Dispose();

    [Fact]
    public async Task A_job_is_given_and_cancelled_and_names_stay_text()
    {
        await Click("Pause all");
        await Expect(page.Locator("#states")).ToHaveTextAsync("2 held");
        await page.SelectOptionAsync("#to", ServedFleet.Odd);

        await Click("Give job");

        await Expect(page.Locator("#jobs li")).ToContainTextAsync($"shelf → {ServedFleet.Odd}, queued");
        await Expect(page.Locator("img")).ToHaveCountAsync(0);
        await Click("Cancel");
        await Expect(page.Locator("#jobs li")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task A_robot_is_picked_and_sent_with_the_mouse()
    {
        var canvas = page.Locator("main canvas");
        await Expect(page.Locator("#states")).ToHaveTextAsync("2 idle");
        await page.Locator("nav button", new() { HasText = "All" }).ClickAsync();
        await canvas.ClickAsync();
        await Expect(page.Locator("#robots")).ToHaveValueAsync("hall/r2");

        await Click("Send to…");
        var box = await canvas.BoundingBoxAsync();
        await canvas.ClickAsync(new() { Position = new() { X = box.Width * 0.7f, Y = box.Height / 2 } });

        await Expect(page.Locator("#details")).ToHaveTextAsync("arrived");
        Assert.Equal(7.1, (await fleet.Ask("GET", "/api/robots/hall%2Fr2")).Json.GetProperty("pose")[0].GetDouble(), 0.2);
    }

    [Fact]
    public async Task A_zone_is_closed()
    {
        await Click("Close");

        await Expect(page.Locator("#zones li span")).ToHaveTextAsync($"{ServedFleet.Odd}/door: closed");
    }

    [Fact]
    public async Task It_says_when_it_has_lost_the_planner_and_finds_the_next()
    {
        var port = fleet.Client.BaseAddress.Port;

        fleet.Dispose();
        await Expect(page.Locator("#banner")).ToContainTextAsync("Lost the planner");
        using var next = new ServedFleet(port);

        await Expect(page.Locator("#banner")).ToBeHiddenAsync();
    }

    private Task Click(string label) => page.GetByRole(AriaRole.Button, new() { Name = label, Exact = true }).ClickAsync();
}
