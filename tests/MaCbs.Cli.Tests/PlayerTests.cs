using System.Collections.Concurrent;
using System.Globalization;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace MaCbs.Cli.Tests;

/// <summary>The pages of <c>--html</c> in a browser. Every test also fails on a script's error, and on a request for anything but the page.</summary>
public abstract class PlayerTests(SystemBrowser browser) : CommandTest, IAsyncLifetime
{
    [Collection(nameof(Chromium))]
    public sealed class InChromium(Chromium browser) : PlayerTests(browser);

    [Collection(nameof(Firefox))]
    public sealed class InFirefox(Firefox browser) : PlayerTests(browser);

    private const string Hostile = "</script><img src=x onerror=alert(1)><!-- ${x} &amp;";
    private const string Blue = "1f6fd6", Orange = "e8590c", Driving = "2f74d0", Waiting = "f0a020", Rejected = "d0182f";

    // Two rooms of 3 m by 3 m, and a passage in which robots cannot pass each other.
    private const string Floor = """
        ...@@@@...
        ..........
        ...@@@@...
        """;

    private readonly ConcurrentQueue<string> faults = [];
    private IPage page;

    public static TheoryData<string> Commands => ["plan", "sim"];

    private ILocator Map => page.Locator("main canvas");

    private ILocator Rows => page.Locator(".timelines button");

    public async Task InitializeAsync()
    {
        page = await browser.Browser.NewPageAsync(new() { Offline = true, ViewportSize = new() { Width = 1200, Height = 600 } });
        page.PageError += (_, error) => faults.Enqueue(error);
        page.Console += (_, message) => faults.Enqueue(message.Text);
        page.Request += (_, request) =>
        {
            if (!request.IsNavigationRequest && !request.Url.StartsWith("data:", StringComparison.Ordinal))
                faults.Enqueue(request.Url);
        };
    }

    public async Task DisposeAsync()
    {
        await page.CloseAsync();
        Assert.Empty(faults);
    }

    [Fact]
    public async Task A_run_shows_where_the_time_went_and_where_robots_waited()
    {
        await OpenSwap("sim");
        var plain = await Map.ScreenshotAsync();

        await page.GetByLabel("Heat map of waiting").CheckAsync();

        await Expect(page.Locator(".spent")).ToContainTextAsync("giving way");
        Assert.NotEqual(plain, await Map.ScreenshotAsync());
    }

    [Theory, MemberData(nameof(Commands))]
    public async Task It_plays_pauses_and_stops_with_the_robots_on_their_goals(string command)
    {
        await OpenSwap(command);
        var (west, east) = (await Find(Blue), await Find(Orange));

        await page.GetByTitle("Speed").SelectOptionAsync("1");
        await Press("Play");
        await Expect(page.Locator("#clock")).Not.ToContainTextAsync("0.0 of");
        await Press("Pause");
        var paused = await Time();
        await page.EvaluateAsync("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))");
        Assert.Equal(paused, await Time());

        await page.GetByTitle("Speed").SelectOptionAsync("64");
        await Press("Play");
        await Expect(page.Locator("#play")).ToHaveTextAsync("Play", new() { Timeout = 30_000 });
        Assert.Equal(east.X, (await Find(Blue)).X, 4.0);
        Assert.Equal(west.X, (await Find(Orange)).X, 4.0);
    }

    [Theory, MemberData(nameof(Commands))]
    public async Task The_slider_and_the_keys_scrub(string command)
    {
        await OpenSwap(command);
        var start = await Find(Blue);

        await page.GetByTitle("Time").ClickAsync();
        var middle = await Time();
        Assert.Equal(await End() / 2, middle, 0.5);
        await page.Keyboard.PressAsync("ArrowLeft");
        Assert.Equal(middle - 1, await Time(), 1e-6);
        await page.Keyboard.PressAsync("End");
        Assert.True((await Find(Blue)).X > start.X + 400);
        await page.Keyboard.PressAsync("Home");
        Assert.Equal(start, await Find(Blue));

        await page.Keyboard.PressAsync("Space");
        await Expect(page.Locator("#play")).ToHaveTextAsync("Pause");
    }

    [Theory, MemberData(nameof(Commands))]
    public async Task The_wheel_zooms_on_the_pointer_and_a_drag_moves_the_floor(string command)
    {
        await OpenSwap(command);
        var whole = await Find(Blue);

        await page.Mouse.MoveAsync(whole.X, whole.Y);
        await page.Mouse.WheelAsync(0, -347);
        await page.WaitForFunctionAsync("view.scale > 100");
        var near = await Find(Blue);
        Assert.Equal(4, near.Pixels / whole.Pixels, 0.5);
        Assert.Equal(whole.X, near.X, 4.0);

        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(whole.X + 100, whole.Y);
        await page.Mouse.UpAsync();
        Assert.Equal(near.X + 100, (await Find(Blue)).X, 2.0);

        await Press("All");
        Assert.Equal(whole, await Find(Blue));
        await Press("−");
        Assert.Equal(0.25, (await Find(Blue)).Pixels / whole.Pixels, 0.1);
    }

    [Theory, MemberData(nameof(Commands))]
    public async Task A_click_picks_a_robot_on_the_map_or_in_the_list(string command)
    {
        await OpenSwap(command);
        var east = await Find(Orange);

        await page.Mouse.ClickAsync(east.X, east.Y);
        await Expect(page.GetByRole(AriaRole.Button, new() { Pressed = true })).ToHaveTextAsync("east");
        await Expect(page.Locator("#note")).ToContainTextAsync("east drives for");

        await Rows.GetByText("west").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Button, new() { Pressed = true })).ToHaveTextAsync("west");
        await page.Keyboard.PressAsync("Escape");
        await Expect(page.Locator("#note")).ToContainTextAsync("2 robots.");
    }

    [Theory, MemberData(nameof(Commands))]
    public async Task The_timeline_shows_the_wait_at_the_passage_and_leads_to_it(string command)
    {
        await OpenSwap(command);
        await page.GetByTitle("Order").SelectOptionAsync("Most waiting");
        var (second, first) = (Rows.Nth(0).Locator("canvas"), Rows.Nth(1).Locator("canvas"));
        var (wait, secondsPerPixel) = (await Find(Waiting, second), await End() / await second.EvaluateAsync<double>("bar => bar.width"));

        // At 0.5 m/s, the 7 m between the rooms' middles take 14 s. The second robot spends some of that in getting out of the way.
        Assert.InRange((await Find(Driving, first)).Pixels * secondsPerPixel, 13, 20);
        Assert.InRange(wait.Pixels * secondsPerPixel, 5, 14);
        Assert.InRange((await Find(Waiting, first)).Pixels * secondsPerPixel, 0, 4);

        await second.ClickAsync(new() { Position = new() { X = wait.X, Y = 5 } });
        var ring = await Find(Waiting);
        await page.Keyboard.PressAsync("ArrowRight");
        Assert.True(ring.Pixels > 0);
        Assert.Equal(ring, await Find(Waiting));
    }

    [Theory, MemberData(nameof(Commands))]
    public async Task A_rejected_robot_stands_out_and_its_name_stays_text(string command)
    {
        await OpenMission(command, $"{{name: west, start: [1.5, 1.5, 0], goal: [2.5, 1.5, 0]}}, {{name: '{Hostile}', start: [8.5, 1.5, 0], goal: [5, 0.5, 0]}}");

        await Expect(page.Locator("#note")).ToContainTextAsync("2 robots, 1 rejected");
        await Expect(Rows).ToHaveTextAsync([Hostile, "west"]);
        Assert.True((await Find(Rejected)).Pixels > 0);
        await Rows.First.ClickAsync();
        await Expect(page.Locator("#note")).ToContainTextAsync($"{Hostile} was rejected: ");
        await Expect(page.Locator("img")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task A_robot_whose_goal_is_taken_for_good_is_not_done_and_waits_to_the_end()
    {
        await OpenMission("sim", "{name: west, start: [1.5, 1.5, 0], goal: [2, 1.5, 0]}, {name: east, start: [8.5, 1.5, 3.14], goal: [2, 1.5, 0]}");

        await Expect(page.Locator("#note")).ToContainTextAsync("2 robots, 1 not done");
        await Rows.GetByText("east").ClickAsync();
        await Expect(page.Locator("#note")).ToContainTextAsync("It is not done: ");
        Assert.InRange(await SecondsOf("east", "waiting"), 60, await End());
    }

    [Fact]
    public async Task A_robot_that_is_parked_or_charges_or_dwells_does_not_wait()
    {
        var (site, mission) = (Save("site.yaml", Hall.WorkSite), Save("mission.yaml", Hall.WorkMission));
        await Open("sim", "--fast", "--map", SaveMap(), "--site", site, "--mission", mission);

        await Expect(page.Locator(".key")).ToContainTextAsync("at a stop");
        Assert.InRange(await SecondsOf("worker", "at_stop"), 19, 22);
        Assert.InRange(await SecondsOf("flat", "charging"), 25, 28);
        foreach (var robot in (string[])["worker", "flat", "spare"])
            Assert.InRange(await SecondsOf(robot, "waiting"), 0, 2);
    }

    [Fact]
    public async Task A_solved_grid_is_played_in_steps_with_its_first_row_on_top()
    {
        var grid = Save("a.map", "type octile\nheight 2\nwidth 3\nmap\n...\n@.@\n");
        var agents = Save("a.scen", "version 1\n0\ta.map\t3\t2\t0\t0\t1\t1\t2\n0\ta.map\t3\t2\t2\t0\t0\t0\t2\n");
        await Open("solve", "--map", grid, "--scen", agents);

        await page.GetByTitle("Time").PressAsync("End");

        await Expect(page.Locator("#clock")).ToHaveTextAsync("3.0 of 3.0 steps");
        var (lower, upper) = (await Find(Blue), await Find(Orange));
        Assert.True(lower.Y > upper.Y && lower.X > upper.X);
    }

    [Fact]
    public async Task The_page_of_a_map_lists_zones_rules_whole_and_shows_the_chosen_types_floor()
    {
        var site = Save("site.yaml", """
            types: {narrow_aisle_picker: {robot_radius: 0.2}, wide_pallet_mover: {robot_radius: 0.6}}
            zones:
              slow: {polygon: [[0, 0], [3, 0], [3, 3], [0, 3]], max_speed: 0.25, capacity: 2, types: [narrow_aisle_picker, wide_pallet_mover]}
            """);
        await Open("map", "--map", SaveMap(), "--site", site);

        await Expect(page.Locator(".zones li")).ToHaveTextAsync("slow: 0.25 m/s, at most 2, for narrow_aisle_picker, wide_pallet_mover");
        Assert.Equal(0, (await Find("ffd699")).Pixels);
        await page.GetByTitle("Type").SelectOptionAsync("wide_pallet_mover");
        await Expect(page.Locator("#fact")).ToContainTextAsync("wide_pallet_mover, which needs 1.3 m");
        await page.WaitForFunctionAsync("""
            () => {
              const canvas = document.querySelector('main canvas');
              const { data: bytes } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
              return new Uint32Array(bytes.buffer).includes(0xff99d6ff);
            }
            """);
    }

    [Fact]
    public async Task A_steered_vehicle_is_played_along_its_arcs()
    {
        var site = Save("site.yaml", "{types: {car: {min_turning_radius: 0.5}}, robots: {west: {type: car}}}");
        var mission = Save("mission.yaml", "robots: [{name: west, start: [1.5, 0.8, 0], goal: [1.5, 2.2, 3.14]}]");
        await Open("plan", "--map", SaveMap(), "--site", site, "--mission", mission);

        var slips = await page.EvaluateAsync<double[]>("""
            Array.from({ length: 99 }, (_, step) => {
              const [from, to] = [step, step + 1].map(each => placeAt(data.robots[0], end * each / 100));
              return Math.abs(turnBetween(from.yaw, Math.atan2(to.y - from.y, to.x - from.x)));
            })
            """);

        Assert.InRange(slips.Max(), 0, 0.1);
    }

    [Fact]
    public async Task The_demo_writes_a_page_of_its_eight_robots()
    {
        await Open("demo", "--fast", "--picture", Path.Join(Folder, "demo.png"));

        await Expect(Rows).ToHaveCountAsync(8);
        Assert.True((await Find(Blue)).Pixels > 0);
    }

    [Fact]
    public async Task The_page_of_a_map_draws_its_roadmap_until_told_not_to()
    {
        await Open("map", "--map", SaveMap());
        Assert.True((await Find("2f74d0")).Pixels > 0);

        await page.GetByLabel("Roadmap").UncheckAsync();
        Assert.Equal(0, (await Find("2f74d0")).Pixels);
    }

    [Theory]
    [InlineData("map"), InlineData("plan")]
    public async Task A_page_draws_a_layout_with_its_unused_and_closed_edges(string command)
    {
        Save("graph.geojson", Testing.RouteGraph.Of("1,1.5 = 9,1.5", "1,1.5 > 1,0.5 > 9,0.5", "9,1.5 = 9,2.5"));
        var site = Save("site.yaml", "layout: graph.geojson\nzones: {spur: {edges: [104, 105], closed: true}}");
        var mission = Save("mission.yaml", "robots: [{name: a, start: [1, 1.5, 0], goal: [2, 1.5, 0]}]");
        var path = Path.Join(Folder, "page.html");
        string[] more = command == "plan" ? ["--mission", mission] : [];
        Run([command, "--map", SaveMap(), "--site", site, "--html", path, .. more]);

        await page.GotoAsync(new Uri(path).AbsoluteUri);

        var (used, unused, closed) = (await Find("8794a8"), await Find("e07a1f"), await Find("e37482"));
        Assert.All([used.Pixels, unused.Pixels, closed.Pixels], pixels => Assert.True(pixels > 0));
        Assert.True(closed.Y < used.Y && used.Y < unused.Y);
    }

    private string SaveMap()
    {
        var cells = Floor.Split('\n').SelectMany(row => Enumerable.Repeat(row.SelectMany(cell => Enumerable.Repeat(cell == '@' ? 0 : 254, 10)), 10));
        Save("floor.pgm", $"P2 100 30 255 {string.Join(' ', cells.SelectMany(row => row))}\n");
        return Save("floor.yaml", "{image: floor.pgm, resolution: 0.1, origin: [0, 0, 0], negate: 0, occupied_thresh: 0.65, free_thresh: 0.196}");
    }

    private Task OpenSwap(string command) =>
        OpenMission(command, "{name: west, start: [1.5, 1.5, 0], goal: [8.5, 1.5, 0]}, {name: east, start: [8.5, 1.5, 3.14], goal: [1.5, 1.5, 3.14]}");

    private Task OpenMission(string command, string robots) =>
        Open([command, "--map", SaveMap(), "--mission", Save("mission.yaml", $"robots: [{robots}]"), .. command == "sim" ? ["--fast"] : (string[])[]]);

    private async Task Open(params string[] arguments)
    {
        var path = Path.Join(Folder, "page.html");
        Assert.Equal("", Run([.. arguments, "--html", path]).Errors);
        await page.GotoAsync(new Uri(path).AbsoluteUri);
    }

    private Task Press(string button) => page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();

    private Task<double> SecondsOf(string robot, string state) =>
        page.EvaluateAsync<double>($"secondsOf(data.robots.find(robot => robot.name === '{robot}').spells, '{state}')");

    private async Task<double> Time() => double.Parse(await page.GetByTitle("Time").InputValueAsync(), CultureInfo.InvariantCulture);

    private async Task<double> End() => double.Parse(await page.GetByTitle("Time").GetAttributeAsync("max"), CultureInfo.InvariantCulture);

    /// <summary>How many pixels of a canvas, by default the map's, have exactly this colour, and their middle as the canvas is shown.</summary>
    private async Task<(float Pixels, float X, float Y)> Find(string colour, ILocator canvas = null)
    {
        var found = await (canvas ?? Map).EvaluateAsync<float[]>(
            """
            (canvas, colour) => {
              const { width, height, clientWidth, clientHeight } = canvas;
              const copy = new OffscreenCanvas(width, height).getContext('2d');
              copy.drawImage(canvas, 0, 0);
              const pixels = new DataView(copy.getImageData(0, 0, width, height).data.buffer);
              let [count, x, y] = [0, 0, 0];
              for (let at = 0; at < width * height; at++)
                if (pixels.getUint32(4 * at) === colour) [count, x, y] = [count + 1, x + at % width, y + Math.floor(at / width)];
              return [count, x / (count || 1) * clientWidth / width, y / (count || 1) * clientHeight / height];
            }
            """,
            (double)Convert.ToUInt32($"{colour}ff", 16));
        return (found[0], found[1], found[2]);
    }
}
