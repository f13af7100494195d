using System.Globalization;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace MaCbs.Cli.Tests;

/// <summary>Jobs on the live page.</summary>
public abstract class LiveJobsTests(SystemBrowser browser) : LivePageTest(browser)
{
    [Collection(nameof(Chromium))]
    public sealed class InChromium(Chromium browser) : LiveJobsTests(browser);

    [Collection(nameof(Firefox))]
    public sealed class InFirefox(Firefox browser) : LiveJobsTests(browser);

    private ILocator Places => Page.Locator("#stops [name=place]");

    [Fact]
    public async Task A_job_of_three_stops_gets_a_receipt_is_confirmed_and_is_found_with_its_history_once_done()
    {
        await Open();
        await GoTo("new");
        await Expect(Page.Locator("#stations option")).ToHaveTextAsync(["racks (group)", "shelf (station)", $"{ServedFleet.Odd} (station)"]);
        await Places.Nth(0).FillAsync("shelf");
        await Places.Nth(1).FillAsync("shelf");
        await Page.GetByRole(AriaRole.Button, new() { Name = "Give job" }).ClickAsync();
        await Expect(Notices).ToContainTextAsync("Two stops in a row are both at shelf");
        Assert.Empty(await Commands());

        await Places.Nth(1).FillAsync("");
        await ClickMap(8, 4);
        await Press("Add a stop");
        await Places.Nth(2).FillAsync("racks");
        await Page.Locator("[name=confirm]").Nth(1).CheckAsync();
        await Page.FillAsync("[name=due]", "2037-01-15T12:00");
        await Page.FillAsync("[name=label]", "order-7");
        await Page.CheckAsync("[name=urgent]");
        await Press("Give job");

        await Expect(Notices).ToContainTextAsync($"Job order-7 is queued: shelf → {ServedFleet.Odd} → racks");
        await Expect(Page.Locator("[name=urgent]")).Not.ToBeCheckedAsync();
        var job = (await Served.Ask("GET", "/api/jobs/order-7")).Json;
        Assert.Equal(1, job.GetProperty("priority").GetInt32());
        Assert.Equal(DateTimeOffset.Parse("2037-01-15T12:00", CultureInfo.InvariantCulture), job.GetProperty("due").GetDateTimeOffset());

        await GoTo("robots");
        await Expect(Rows.Filter(new() { HasText = "order-7" })).ToContainTextAsync("awaits confirmation");
        await GoTo("attention");
        await Expect(Rows).ToContainTextAsync($"waits at {ServedFleet.Odd}");
        await Expect(Page).ToHaveTitleAsync("(1) Fleet");
        await Press("Confirm");
        await Pick("jobs", "order-7");
        await Expect(Activity).ToHaveTextAsync("done");
        await Expect(Details).ToContainTextAsync("on time");
        await Expect(Details.Locator(".history")).ToContainTextAsync("by MACBS_HTTP_TOKEN");
        await Expect(Details.Locator(".spent")).ToContainTextAsync("Waiting for a person");
    }

    [Fact]
    public async Task A_robot_that_dwells_says_so_and_its_cancelled_job_says_that_it_may_have_the_load()
    {
        await Open();
        await Submit("long", """{"place": "shelf", "dwell": 3000}""", """, "robot": "r1" """);
        await Expect(Rows.First).ToContainTextAsync("at a stop");
        await Pick("jobs", "long");

        await Press("Cancel");
        await Press("Cancel the job");

        await Expect(Page.Locator(".notice.warning")).ToContainTextAsync("r1 may still have the load");
        await Press("Back");
        await Page.SelectOptionAsync("#jobs [name=state]", "cancelled");
        await Expect(Rows).ToContainTextAsync("cancelledr1 may still have the load");
    }

    [Fact]
    public async Task A_job_whose_robot_died_on_its_station_says_what_blocks_it_and_is_cleared_from_there()
    {
        await Open();
        await Served.Ask("PATCH", "/api/robots/hall%2Fr2", """{"in_service": false}""");
        await Submit("stuck", """{"place": "shelf", "confirm": true}""");
        await Served.WaitFor("/api/jobs/stuck", job => job.GetProperty("awaits").GetString() == "confirmation");
        await Served.Ask("PATCH", "/api/robots/hall%2Fr2", """{"in_service": true}""");
        Served.SwitchOff("r1");
        await GoTo("attention");

        await Press("Requeue");

        await Expect(Rows.Filter(new() { HasText = "stuckblocked" })).ToContainTextAsync("r1, which is held, is in the way");
        await Press("Remove r1");
        await Press("Remove from fleet");
        await Expect(Rows).ToContainTextAsync(["hall/r2 waits at shelf"]);
        await Expect(Rows).ToHaveCountAsync(1);
    }

    [Fact]
    public async Task Among_two_thousand_jobs_with_long_ids_any_is_found_and_told_from_the_next()
    {
        const string Start = "warehouse-north-outbound-2027-week-01-wave-0003-order-";
        const string End = "-for-the-evening-truck";
        await Open();
        await Submit("first", """{"place": "shelf", "confirm": true}""");
        await Served.WaitFor("/api/jobs/first", job => job.GetProperty("awaits").GetString() == "confirmation");
        await Served.Ask("PATCH", "/api/fleet", """{"paused": true}""");
        foreach (var batch in Enumerable.Range(1000, 2000).Chunk(1000))
        {
            var jobs = batch.Select(number => $$"""{"id": "{{Start}}{{number}}{{End}}", "stops": [{"place": "shelf"}]}""");
            await Served.Ask("POST", "/api/batches", $$"""{"jobs": [{{string.Join(',', jobs)}}]}""");
        }
        await GoTo("jobs");

        await Expect(Rows).ToHaveCountAsync(50);
        await Expect(Rows.First).ToContainTextAsync($"{Start}2999");
        var tail = Rows.First.Locator(".name span").Last;
        await Expect(tail).ToHaveTextAsync($"-2999{End}");
        await Expect(tail).ToBeInViewportAsync(new() { Ratio = 0.99f });
        await Press("Next");
        await Expect(Rows.First).ToContainTextAsync($"{Start}2949");
        await Press("Previous");
        await Expect(Rows.First).ToContainTextAsync($"{Start}2999");
        await Search("ORDER-1234");
        await Expect(Rows).ToHaveCountAsync(1);
        await Expect(Rows).ToContainTextAsync($"{Start}1234");
        await Search("");
        await Page.SelectOptionAsync("#jobs [name=state]", "running");
        await Expect(Rows).ToContainTextAsync(["first"]);
        await Page.SelectOptionAsync("#jobs [name=state]", "queued");
        await Expect(Page.Locator("#jobs footer")).ToContainTextAsync("1–50 of 2");
    }

    [Fact]
    public async Task A_job_whose_answer_was_lost_is_not_made_twice_and_a_list_that_fails_says_why()
    {
        await Open();
        await Page.EvaluateAsync("""
            () => { window.intercept = (path, method, send) => {
              if (method === 'POST') return send().then(() => Promise.reject(new TypeError('lost')));
              if (path.startsWith('api/jobs?')) return Response.json({ error: 'it is damaged' }, { status: 503 });
            }; }
            """);
        await GoTo("jobs");
        await Expect(Page.Locator("#jobs ul")).ToHaveTextAsync("The jobs cannot be listed: it is damaged");
        await Expect(Page.Locator("#banner")).ToBeHiddenAsync();
        await GoTo("new");
        await Places.First.FillAsync("shelf");
        await Press("Give job");
        await Expect(Notices).ToContainTextAsync("Give a job The planner did not answer");

        await Page.EvaluateAsync("() => { window.intercept = null; document.getElementById('give').requestSubmit(); }");

        await Expect(Page.Locator(".notice.good")).ToContainTextAsync("shelf");
        await Expect(Page.Locator(".notice.fault")).ToHaveCountAsync(0);
        await GoTo("jobs");
        await Expect(Rows).ToHaveCountAsync(1);
    }
}
