using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace MaCbs.Cli.Tests;

public abstract class LivePageTests(SystemBrowser browser) : IAsyncLifetime, IDisposable
{
    [Collection(nameof(Chromium))]
    public sealed class InChromium(Chromium browser) : LivePageTests(browser);

    [Collection(nameof(Firefox))]
    public sealed class InFirefox(Firefox browser) : LivePageTests(browser);

    private const string NoteCommands = """
        window.commands = [];
        const plainFetch = fetch;
        window.fetch = (path, options) => {
          if (options.method !== 'GET') commands.push(options.method);
          return plainFetch(path, options);
        };
        """;

    private readonly ServedFleet fleet = new();
    private readonly List<string> faults = [];
    private IPage page;

    public async Task InitializeAsync()
    {
        page = await browser.Browser.NewPageAsync();
        page.PageError += (_, fault) => faults.Add(fault);
        page.Dialog += (_, dialog) =>
        {
            if (dialog.Type != DialogType.Confirm)
                faults.Add(dialog.Message);
        };
        await page.AddInitScriptAsync(NoteCommands);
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

    public void Dispose()
    {
        fleet.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public async Task A_job_is_given_and_cancelled_and_names_stay_text()
    {
        await Click("Pause all");
        await Expect(page.Locator("#states")).ToHaveTextAsync("2 paused");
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

    [Theory]
    [InlineData("#waits button:text('Resume')")]
    [InlineData("#hold:text('Resume')")]
    public async Task A_goal_from_before_a_long_downtime_is_resumed_with_one_click(string button)
    {
        fleet.GiveOldGoal("hall/r2", new Fleet.Pose(6, 2.5));
        await fleet.WaitFor("/api/robots/hall%2Fr2", robot => robot.GetProperty("goal_suspended").GetBoolean());
        await page.SelectOptionAsync("#robots", "hall/r2");

        await page.ClickAsync(button);

        await Expect(page.Locator("#details")).ToHaveTextAsync("arrived");
        await Expect(page.Locator("#hold")).ToHaveTextAsync("Pause");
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

    [Fact]
    public async Task A_double_click_acts_once_though_its_button_has_changed_or_its_row_has_gone()
    {
        var rows = page.Locator("#jobs li");
        await DoubleClick("Pause all", () => Expect(page.Locator("#pause")).ToHaveTextAsync("Resume all"));
        await DoubleClick("Give job", () => Expect(rows).ToHaveCountAsync(1));
        await Submit("second");
        await Expect(rows).ToHaveCountAsync(2);
        await DoubleClick("Cancel", () => Expect(rows).ToHaveCountAsync(1));

        await Expect(rows).ToContainTextAsync("second");
        Assert.Equal(["PATCH", "POST", "DELETE"], await page.EvaluateAsync<string[]>("commands"));
    }

    [Fact]
    public async Task A_click_on_a_row_that_has_just_slid_under_the_pointer_does_nothing()
    {
        await fleet.Ask("PATCH", "/api/fleet", """{"paused": true}""");
        await Submit("first");
        await Submit("second");
        await Expect(page.Locator("#jobs li")).ToHaveCountAsync(2);
        await Expect(page.Locator("#states")).ToHaveTextAsync("2 paused");
        await Button("Cancel").First.HoverAsync();

        // With the page's clock stopped, the click comes at once however slow this machine is.
        await page.EvaluateAsync("() => { const now = performance.now(); performance.now = () => now; }");
        await fleet.Ask("DELETE", "/api/jobs/first");
        await Expect(page.Locator("#jobs li:has(button:hover)")).ToContainTextAsync("second");
        await page.Mouse.DownAsync();
        await page.Mouse.UpAsync();

        await Expect(page.Locator("#answer")).ToContainTextAsync("nothing was done");
        Assert.Empty(await page.EvaluateAsync<string[]>("commands"));
    }

    [Fact]
    public async Task A_job_whose_answer_was_lost_is_not_made_twice()
    {
        await page.RouteAsync("**/api/jobs", async route =>
        {
            await fleet.Ask("POST", "/api/jobs", route.Request.PostData);
            await route.AbortAsync();
        }, new() { Times = 1 });
        await Click("Give job");
        await Expect(page.Locator("#answer")).ToContainTextAsync("did not answer");

        await page.EvalOnSelectorAsync("#give", "form => form.requestSubmit()");

        await Expect(page.Locator("#answer")).ToBeEmptyAsync();
        Assert.Equal(1, (await fleet.Ask("GET", "/api/jobs")).Json.GetProperty("jobs").GetArrayLength());
    }

    [Fact]
    public async Task A_robot_is_picked_before_its_latest_state_has_been_drawn()
    {
        await Expect(page.Locator("#states")).ToHaveTextAsync("2 idle");

        await page.EvaluateAsync(
            "() => { placeRobots(fleet.robots.map(({ drawn, ...robot }) => robot)); clickMap(1, 1); }");

        await Expect(page.Locator("#robots")).ToHaveValueAsync("r1");
    }

    [Fact]
    public async Task A_robot_is_freed_of_a_goal_that_it_has_reached_and_of_its_load()
    {
        await fleet.Ask("PUT", "/api/robots/r1/goal", """{"pose": [2, 1]}""");
        await fleet.Ask("PATCH", "/api/robots/r1", """{"loaded": true}""");
        await page.SelectOptionAsync("#robots", "r1");
        await Expect(page.Locator("#details")).ToContainTextAsync("arrived · loaded");

        await Click("Drop goal");
        await Click("It is empty");

        await Expect(page.Locator("#details")).ToHaveTextAsync("idle");
        await Expect(page.Locator("#empty")).ToBeHiddenAsync();
    }

    [Theory, InlineData(true), InlineData(false)]
    public async Task Removing_a_robot_takes_a_confirmation_and_is_refused_while_it_is_heard(bool isConfirmed)
    {
        page.Dialog += async (_, dialog) => await (isConfirmed ? dialog.AcceptAsync() : dialog.DismissAsync());
        await page.SelectOptionAsync("#robots", "hall/r2");

        await Click("Remove from fleet");

        Assert.Equal(isConfirmed ? ["DELETE"] : [], await page.EvaluateAsync<string[]>("commands"));
        if (isConfirmed)
            await Expect(page.Locator("#answer")).ToContainTextAsync("Refused: hall/r2 still sends its pose");
    }

    [Fact]
    public async Task The_page_works_on_and_says_why_while_the_jobs_cannot_be_listed()
    {
        await page.RouteAsync("**/api/jobs?*", route => route.FulfillAsync(
            new() { Status = 503, Json = new { error = "it is damaged" } }));
        await page.ReloadAsync();

        await Expect(page.Locator("#jobs-fault")).ToHaveTextAsync("The jobs cannot be listed: it is damaged");
        await Click("Pause all");
        await Expect(page.Locator("#states")).ToHaveTextAsync("2 paused");
        await Expect(page.Locator("#banner")).ToBeHiddenAsync();

        await page.UnrouteAllAsync();
        await Expect(page.Locator("#jobs-fault")).ToBeEmptyAsync();
    }

    private ILocator Button(string label) => page.GetByRole(AriaRole.Button, new() { Name = label, Exact = true });

    private Task Click(string label) => Button(label).ClickAsync();

    private async Task Submit(string id) =>
        Assert.Equal(
            201,
            (await fleet.Ask("POST", "/api/jobs", $$"""{"id": "{{id}}", "stops": [{"place": "shelf"}]}""")).Status);

    /// <summary>The second click comes once the page shows what the first has done.</summary>
    private async Task DoubleClick(string label, Func<Task> between)
    {
        await Button(label).First.ClickAsync();
        await between();
        await page.Mouse.DownAsync(new() { ClickCount = 2 });
        await page.Mouse.UpAsync(new() { ClickCount = 2 });
    }
}
