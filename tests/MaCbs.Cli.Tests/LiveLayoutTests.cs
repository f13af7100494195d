using MaCbs.Formats.Sites;
using MaCbs.Testing;
using static Microsoft.Playwright.Assertions;

namespace MaCbs.Cli.Tests;

public abstract class LiveLayoutTests(SystemBrowser browser) : CommandTest
{
    [Collection(nameof(Chromium))]
    public sealed class InChromium(Chromium browser) : LiveLayoutTests(browser);

    [Collection(nameof(Firefox))]
    public sealed class InFirefox(Firefox browser) : LiveLayoutTests(browser);

    [Fact]
    public async Task A_fleet_with_no_map_is_healthy_and_a_click_sends_a_robot_to_the_nearest_node()
    {
        Save("graph.geojson", RouteGraph.Of("1,1 = 3,4 = 8,4", "3,4 = 5,2.5"));
        using var fleet = new ServedFleet(layout: SiteFile.Read(Save("site.yaml", "layout: graph.geojson")).Layout);
        await fleet.WaitFor("/health", health => health.GetProperty("status").GetString() == "ok");
        var page = await browser.Browser.NewPageAsync();
        await page.GotoAsync(fleet.Server.Address);
        await page.FillAsync("#token", ServedFleet.Token);
        await page.GetByText("Connect", new() { Exact = true }).ClickAsync();
        await page.WaitForFunctionAsync("() => data?.layout.length === 6 && scene.robots.size === 2");

        await page.EvaluateAsync("() => { pick('r1'); setSending(true); clickMap(7, 3); }");

        var robot = await fleet.WaitFor("/api/robots/r1", each => each.GetProperty("state").GetString() == "arrived");
        Assert.Equal([8, 4, 0], robot.GetProperty("goal").EnumerateArray().Select(number => number.GetDouble()));
        await Expect(page.Locator("#banner")).Not.ToContainTextAsync("no map");
        await page.CloseAsync();
    }
}
