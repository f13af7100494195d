using MaCbs.Formats.Sites;
using MaCbs.Testing;
using static Microsoft.Playwright.Assertions;

namespace MaCbs.Cli.Tests;

/// <summary>Robots on the live page.</summary>
public abstract class LiveRobotsTests(SystemBrowser browser) : LivePageTest(browser)
{
    [Collection(nameof(Chromium))]
    public sealed class InChromium(Chromium browser) : LiveRobotsTests(browser);

    [Collection(nameof(Firefox))]
    public sealed class InFirefox(Firefox browser) : LiveRobotsTests(browser);

    [Fact]
    public async Task A_robot_is_picked_and_sent_with_the_mouse_and_a_refusal_stays_until_it_is_dismissed()
    {
        await Open();
        await ClickMap(5, 2.5);
        await Expect(Details.Locator("h2")).ToHaveTextAsync("hall/r2");
        await Button("Send to…").ClickAsync();
        await ClickMap(6, 0.05);
        await Expect(Notices).ToContainTextAsync("Send hall/r2 to (");
        await Expect(Notices).ToContainTextAsync("Refused: ");

        await Button("Send to…").ClickAsync();
        await ClickMap(7, 2.5);

        await Expect(Activity).ToHaveTextAsync("arrived");
        Assert.Equal(7, (await Served.Ask("GET", "/api/robots/hall%2Fr2")).Json.GetProperty("pose")[0].GetDouble(), 0.2);
        await Expect(Notices).ToContainTextAsync("Refused: ");
        await Press("Dismiss");
        await Expect(Notices).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task A_robot_with_a_load_is_sent_to_a_place_by_name_and_freed_of_its_goal_its_job_and_its_load()
    {
        await Open();
        await Submit("carried", """{"pose": [2, 1]}, {"pose": [3, 1], "confirm": true}""", """, "robot": "r1" """);
        await Pick("robots", "r1");
        await Expect(Activity).ToHaveTextAsync("awaits confirmation");
        await Expect(Button("Drop goal")).ToBeDisabledAsync();
        await Details.Locator("[name=place]").FillAsync("shelf");
        await Press("Send");
        await Expect(Activity).ToHaveTextAsync("awaits a decision");
        await Served.WaitFor("/api/robots/r1", robot => robot.GetProperty("state").GetString() == "arrived");
        await Expect(Details).ToContainTextAsync("Goal3.00, 4.00 m");

        await Press("Drop goal");
        await Expect(Details).ToContainTextAsync("Goalnone");
        await Served.Ask("DELETE", "/api/jobs/carried");
        await Press("It is empty");

        await Expect(Button("It is empty")).ToBeDisabledAsync();
        await Expect(Activity).ToHaveTextAsync("idle");
    }

    [Fact]
    public async Task A_paused_robot_and_one_out_of_service_are_marked_in_the_list_and_on_the_map_and_are_no_faults()
    {
        await Open();

        await Pick("robots", "r1");
        await Press("Pause");
        await Pick("robots", "hall/r2");
        await Press("Out of service");
        await Press("Back");

        await Expect(Rows.Locator(".badge")).ToHaveTextAsync(["paused", "out of service"]);
        await Expect(Page.Locator("#needs")).ToHaveTextAsync("0");
        await Page.WaitForFunctionAsync("""
            () => {
              const canvas = document.querySelector('canvas');
              const pixels = new Uint32Array(canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.buffer);
              const [teal, dark, red] = [0xff8a7c0b, 0xff544034, 0xff2d16c8].map(colour => pixels.includes(colour));
              return teal && dark && !red;
            }
            """);
    }

    [Fact]
    public async Task An_old_goal_is_resumed_and_a_robot_that_is_heard_is_not_removed()
    {
        await Open();
        Served.GiveOldGoal("hall/r2", new Fleet.Pose(6, 2.5));
        await GoTo("attention");
        await Press("Resume");
        await Pick("robots", "hall/r2");
        await Expect(Activity).ToHaveTextAsync("arrived");

        await Button("Remove").ClickAsync();
        await Press("Keep it");
        Assert.Equal(["PATCH"], await Commands());
        await Press("Remove");
        await Press("Remove from fleet");

        await Expect(Notices).ToContainTextAsync("Remove hall/r2 Refused: hall/r2 still sends its pose");
    }

    [Fact]
    public async Task Of_a_thousand_robots_all_in_trouble_are_listed_and_the_map_goes_to_the_one_that_is_picked()
    {
        await Open(ServedFleet.Crowd(1000));
        await Expect(Page.Locator("#robots footer span")).ToContainTextAsync("1–50 of 1");
        await Search("bot987");
        await Pick("robots", "bot987");

        var view = await Outlook();
        Assert.Equal((27, 25), (view.X, view.Y));
        Assert.InRange(view.Scale, 20, 100);

        for (var number = 1; number <= 8; number++)
            Served.SwitchOff($"bot{number}");
        await GoTo("attention");
        await Expect(Rows).ToHaveCountAsync(8);
        await Rows.Filter(new() { HasText = "bot8" }).GetByText("Show").PressAsync("Enter");
        view = await Outlook();
        Assert.Equal((8, 1), (view.X, view.Y));
    }

    [Fact]
    public async Task With_a_layout_and_no_map_a_click_sends_a_robot_to_the_nearest_node()
    {
        Save("graph.geojson", RouteGraph.Of("1,1 = 3,4 = 8,4", "3,4 = 5,2.5"));
        await Open(new ServedFleet(layout: SiteFile.Read(Save("site.yaml", "layout: graph.geojson")).Layout));
        Assert.Equal(200, (await Served.Ask("GET", "/health")).Status);
        await Expect(Page.Locator("#banner")).ToBeHiddenAsync();
        await Pick("robots", "r1");
        await Press("All");

        await Press("Send to…");
        await ClickMap(7, 3);

        var robot = await Served.WaitFor("/api/robots/r1", each => each.GetProperty("state").GetString() == "arrived");
        Assert.Equal([8, 4, 0], robot.GetProperty("goal").EnumerateArray().Select(number => number.GetDouble()));
    }

    [Fact]
    public async Task In_a_building_a_robot_is_sent_to_the_floor_that_is_shown_and_followed_there()
    {
        await Open(ServedFleet.Clinic(Folder, "B"));
        var chooser = Page.Locator("#floor");
        await GoTo("attention");
        await Expect(Rows).ToContainTextAsync("The lift B has not been heard");
        await Expect(Page.Locator("#stations")).ToContainTextAsync("lab (station on second)");
        await Pick("robots", "porter4");
        await Shows("first");
        await Press("All");
        await chooser.SelectOptionAsync("second");
        await Shows("second");

        await Press("Send to…");
        await ClickMap(8, 6);
        await chooser.SelectOptionAsync("ground");

        await Expect(Activity).ToHaveTextAsync("arrived", new() { Timeout = 60_000 });
        await Shows("second");
        await Expect(chooser).ToHaveValueAsync("second");

        Task Shows(string floor) => Page.WaitForFunctionAsync("floor => data.name === floor", floor);
    }
}
