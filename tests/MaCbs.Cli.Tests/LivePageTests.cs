using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace MaCbs.Cli.Tests;

/// <summary>The live page as a whole: its link to the planner, its tokens, its guards and its layout.</summary>
public abstract class LivePageTests(SystemBrowser browser) : LivePageTest(browser)
{
    [Collection(nameof(Chromium))]
    public sealed class InChromium(Chromium browser) : LivePageTests(browser);

    [Collection(nameof(Firefox))]
    public sealed class InFirefox(Firefox browser) : LivePageTests(browser);

    private ILocator Banner => Page.Locator("#banner");

    [Fact]
    public async Task A_token_is_taken_as_typed_one_that_only_reads_commands_nothing_and_signing_out_forgets_it()
    {
        await Open(token: ServedFleet.ReadToken);
        await Expect(Page.Locator("#read-only")).ToBeVisibleAsync();
        await Pick("robots", "r1");
        await Expect(Activity).ToHaveTextAsync("idle");
        await Expect(Page.Locator("body > :not(dialog) .command:enabled")).ToHaveCountAsync(0);

        await Press("Sign out");
        await Expect(Page.Locator("#login")).ToBeVisibleAsync();
        await Expect(Rows).ToHaveCountAsync(0);
        await SignIn(Page, "sec reté");
        await Expect(Page.Locator("#login-fault")).ToContainTextAsync("no spaces");
        await SignIn(Page, "wrong");
        await Expect(Page.Locator("#login-fault")).ToContainTextAsync("not the planner’s");
        await SignIn(Page, ServedFleet.Token);

        await Expect(Button("Pause all")).ToBeEnabledAsync();
        await Expect(Page.Locator("#read-only")).ToBeHiddenAsync();
    }

    [Fact]
    public async Task As_many_tabs_as_a_browser_has_connections_all_load_their_maps_and_stay_live()
    {
        await Open();
        await Page.Context.AddInitScriptAsync($"sessionStorage.token = '{ServedFleet.Token}'");
        for (var more = 0; more < 5; more++)
        {
            var tab = await Page.Context.NewPageAsync();
            await tab.SetViewportSizeAsync(320, 320);
            await tab.GotoAsync(Served.Server.Address);
        }

        await Served.Ask("PATCH", "/api/fleet", """{"paused": true}""");

        foreach (var tab in Page.Context.Pages)
        {
            await Expect(tab.Locator("#link")).ToHaveTextAsync("Paused");
            await Expect(tab.Locator("nav")).ToBeAttachedAsync();
        }
    }

    [Fact]
    public async Task On_a_phone_a_failed_command_is_in_view_by_name_until_the_planner_is_back()
    {
        await Page.SetViewportSizeAsync(375, 667);
        await Open();
        await Pick("robots", "r1");
        await Details.GetByText("Remaining").ScrollIntoViewIfNeededAsync();
        var port = Served.Client.BaseAddress.Port;

        Served.Dispose();
        await Expect(Banner).ToContainTextAsync("Lost the planner");
        await Button("Pause all").ClickAsync();

        await Expect(Page.Locator(".notice.fault")).ToContainTextAsync("Pause all The planner did not answer");
        await Expect(Notices).ToBeInViewportAsync(new() { Ratio = 0.99f });
        Served = new ServedFleet(port);
        await Expect(Banner).ToBeHiddenAsync();
        await Expect(Page.Locator(".notice.fault")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task A_phone_and_a_tablet_have_buttons_for_a_finger_zones_one_tap_away_and_a_pinch_that_zooms()
    {
        await Page.SetViewportSizeAsync(375, 667);
        await Open();
        await Page.Locator("[aria-controls=zones]").ClickAsync();
        foreach (var (width, height) in ((int, int)[])[(820, 1180), (667, 375), (375, 667)])
        {
            await Page.SetViewportSizeAsync(width, height);
            await Expect(Button("Pause all")).ToBeInViewportAsync(new() { Ratio = 0.99f });
            await Expect(Button("Close")).ToBeInViewportAsync(new() { Ratio = 0.99f });
            var sizes = await Page.Locator("button:visible").EvaluateAllAsync<int[]>(
                "buttons => buttons.map(button => Math.min(button.offsetWidth, button.offsetHeight))");
            Assert.InRange(sizes.Min(), 44, 100);
        }
        await Button("Close").ClickAsync();
        await Expect(Rows).ToContainTextAsync($"{ServedFleet.Odd}/doorclosed");
        var before = await Outlook();

        await Map.EvaluateAsync("""
            canvas => {
              const { left, top, width, height } = canvas.getBoundingClientRect();
              const touch = (type, pointerId, aside) => canvas.dispatchEvent(new PointerEvent(type,
                { pointerId, pointerType: 'touch', buttons: 1, clientX: left + width / 2 + aside, clientY: top + height / 2 }));
              for (const [type, aside] of [['pointerdown', 30], ['pointermove', 90], ['pointerup', 90]]) {
                touch(type, 7, -aside);
                touch(type, 8, aside);
              }
            }
            """);

        var after = await Outlook();
        Assert.Equal(3, after.Scale / before.Scale, 0.05);
        Assert.Equal(before.X, after.X, 0.05);
    }

    [Fact]
    public async Task A_double_click_acts_once_though_its_button_has_changed()
    {
        await Open();

        // With the events' clock stopped, the second click comes at once however slow this machine is.
        await Page.EvaluateAsync("() => { Object.defineProperty(Event.prototype, 'timeStamp', { value: 0 }); }");
        await Button("Pause all").ClickAsync();
        await Expect(Button("Resume all")).ToBeVisibleAsync();
        await Page.Mouse.DownAsync(new() { ClickCount = 2 });
        await Page.Mouse.UpAsync(new() { ClickCount = 2 });

        Assert.Equal(["PATCH"], await Commands());
    }

    [Fact]
    public async Task No_row_moves_under_the_mouse_and_one_that_has_just_moved_under_a_finger_takes_no_click()
    {
        await Open();
        await GoTo("attention");
        await Served.Ask("PATCH", "/api/robots/r1", """{"loaded": true}""");
        await Expect(Rows).ToHaveCountAsync(1);
        await Served.Ask("PATCH", "/api/robots/hall%2Fr2", """{"loaded": true}""");
        await Expect(Rows).ToHaveCountAsync(2);
        var second = Rows.Filter(new() { HasText = "hall/r2" }).Locator(".command");
        var place = await second.BoundingBoxAsync();

        // With the page's clock stopped, no time passes however slow this machine is.
        await Page.EvaluateAsync("() => { const now = performance.now(); performance.now = () => now; }");
        await second.HoverAsync();
        await Served.Ask("PATCH", "/api/robots/r1", """{"loaded": false}""");
        await Expect(Page.Locator(".row[inert]")).ToContainTextAsync("r1");
        Assert.Equal(place.Y, (await second.BoundingBoxAsync()).Y);

        await Map.HoverAsync();
        await Expect(Rows).ToHaveCountAsync(1);
        await second.ClickAsync();
        await Expect(Notices).ToContainTextAsync("nothing was done");
        Assert.Empty(await Commands());
    }
}
