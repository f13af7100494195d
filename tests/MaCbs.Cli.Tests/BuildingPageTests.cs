using System.Collections.Concurrent;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace MaCbs.Cli.Tests;

/// <summary>The pages on the demo's building. Every test also fails on a script's error.</summary>
public abstract class BuildingPageTests(SystemBrowser browser) : CommandTest, IAsyncLifetime
{
    [Collection(nameof(Chromium))]
    public sealed class InChromium(Chromium browser) : BuildingPageTests(browser);

    [Collection(nameof(Firefox))]
    public sealed class InFirefox(Firefox browser) : BuildingPageTests(browser);

    private readonly ConcurrentQueue<string> faults = [];
    private IPage page;

    private ILocator Chooser => page.Locator("#floor");

    private string PagePath => Path.Join(Folder, "page.html");

    public async Task InitializeAsync()
    {
        page = await browser.Browser.NewPageAsync();
        page.PageError += (_, error) => faults.Enqueue(error);
    }

    public async Task DisposeAsync()
    {
        await page.CloseAsync();
        Assert.Empty(faults);
    }

    [Fact]
    public async Task The_demo_does_its_jobs_and_its_player_follows_a_robot_through_a_ride()
    {
        var answer = Run("demo", "--building", "--fast", "--html", PagePath, "--picture", Path.Join(Folder, "b.png"));
        Assert.Equal((0, ""), (answer.ExitCode, answer.Errors));
        Assert.Equal(0, answer.Json.GetProperty("contacts").GetInt32());
        await page.GotoAsync(new Uri(PagePath).AbsoluteUri);
        Assert.Equal("porter1,porter2,porter3", await Evaluate("robotsInSight().map(([robot]) => robot.name)"));

        await page.Locator(".timelines .name", new() { HasText = "porter4" }).ClickAsync();
        await Expect(Chooser).ToHaveValueAsync("first");
        Assert.Equal("porter4", await Evaluate("robotsInSight().map(([robot]) => robot.name)"));

        // It leaves the cabin through doors that are drawn open, on the floor that the page has gone to.
        await page.EvaluateAsync("() => show(picked.spells.find(spell => spell.state === 'riding').to + 0.3)");
        await Expect(Chooser).Not.ToHaveValueAsync("first");
        Assert.Contains("open", await Evaluate("data.lifts.map(({ seen }) => seen.floor === data.name && seen.doors)"));
        await Expect(page.Locator(".key")).ToContainTextAsync("riding");
    }

    [Fact]
    public async Task The_map_page_has_each_floors_own_survey()
    {
        Assert.Equal(0, Run("map", "--site", DemoFiles.ExtractTo(Folder).ClinicSite, "--html", PagePath).ExitCode);
        await page.GotoAsync(new Uri(PagePath).AbsoluteUri);
        var ground = await page.Locator("aside").InnerTextAsync();

        await Chooser.SelectOptionAsync("second");

        await page.WaitForFunctionAsync("() => typeof view !== 'undefined' && data.name === 'second'");
        Assert.Equal("lab_door", await Evaluate("data.doors.map(door => door.name)"));
        Assert.NotEqual(ground, await page.Locator("aside").InnerTextAsync());
    }

    private Task<string> Evaluate(string script) => page.EvaluateAsync<string>($"() => String({script})");
}
