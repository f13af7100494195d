using System.Net.Sockets;
using System.Text;
using System.Threading.RateLimiting;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using MaCbs.Views.Pages;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using ILogger = Serilog.ILogger;

namespace MaCbs.Http;

/// <summary>Serves the live page and the HTTP API on Kestrel.</summary>
/// <remarks>Make it on the thread that runs the fleet, and call <see cref="Drain"/> there often.</remarks>
internal sealed class WebServer : IDisposable
{
    public const int MostBodyBytes = 256 << 10;
    public const int RequestsPerSecond = 200;
    public const int Burst = 1000;

    private const int MostConnections = 1000;

    private readonly PartitionedRateLimiter<HttpContext> limiter = PartitionedRateLimiter.Create<HttpContext, string>(LimitFor);
    private readonly CancellationTokenSource stopping = new();
    private readonly List<JobRecord> untold = [];
    private readonly FleetGateway gateway;
    private readonly EventStream events;
    private readonly Guard guard;
    private readonly ILogger log;
    private readonly WebApplication application;

    /// <param name="wake">Any thread calls it when there is something for <see cref="Drain"/>.</param>
    /// <exception cref="InputException">It cannot listen there.</exception>
    public WebServer(HttpSettings settings, IFleetControls fleet, Action wake, ILogger log)
    {
        this.log = log;
        guard = new Guard(settings);
        gateway = new FleetGateway(fleet, wake, TimeProvider.System);
        var tally = new JobTally(fleet.Jobs.Board);
        var watch = new FleetWatch(gateway, tally);
        events = new EventStream(watch, stopping.Token);
        fleet.Jobs.Board.Changed += change =>
        {
            tally.Notice(change.Record);
            untold.Add(change.Record);
        };
        Routes =
        [
            .. Documents(),
            new("GET", "/api/events", events.Serve),
            .. new FleetRoutes(gateway, watch).All,
            .. new JobRoutes(gateway).All,
            .. new EquipmentRoutes(gateway).All,
        ];
        application = Build(settings);
        Start(settings);
    }

    public IReadOnlyList<Route> Routes { get; }

    public string Address => $"{application.Urls.Single()}/";

    /// <summary>Answers waiting questions, and passes on the changes to jobs, which by now are stored.</summary>
    public void Drain()
    {
        gateway.Drain();
        untold.ForEach(events.Tell);
        untold.Clear();
    }

    public void Dispose()
    {
        stopping.Cancel();
        using (var patience = new CancellationTokenSource(TimeSpan.FromSeconds(1)))
            application.StopAsync(patience.Token).GetAwaiter().GetResult();
        ((IDisposable)application).Dispose();
        limiter.Dispose();
        stopping.Dispose();
    }

    private static RateLimitPartition<string> LimitFor(HttpContext context) => RateLimitPartition.GetTokenBucketLimiter(
        context.Connection.RemoteIpAddress?.ToString() ?? "",
        _ => new() { TokenLimit = Burst, TokensPerPeriod = RequestsPerSecond / 10, ReplenishmentPeriod = TimeSpan.FromSeconds(0.1) });

    private static IEnumerable<Route> Documents()
    {
        using var description = new StreamReader(typeof(WebServer).Assembly.GetManifestResourceStream("openapi.json")!);
        (string Path, string Text, string Type)[] documents = [("/openapi.json", description.ReadToEnd(), "application/json"), .. LivePage.Files];
        return [.. documents.Select(document =>
        {
            var reply = Task.FromResult<Reply?>(new Reply(200, Encoding.UTF8.GetBytes(document.Text), $"{document.Type}; charset=utf-8"));
            return new Route("GET", document.Path, _ => reply, IsPublic: true);
        })];
    }

    private WebApplication Build(HttpSettings settings)
    {
        // The empty builder reads no file and no variable, so nothing but our settings decides where it listens.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = MostBodyBytes;
            kestrel.Limits.MaxConcurrentConnections = MostConnections;
            kestrel.Listen(settings.Address, settings.Port);
        });
        builder.Services.AddRoutingCore();
        builder.Services.AddSingleton<IHostLifetime>(new OwnersLifetime());
        var built = builder.Build();
        foreach (var route in Routes)
            built.MapMethods(route.Path, [route.Method], context => Serve(route, context));
        return built;
    }

    private void Start(HttpSettings settings)
    {
        try
        {
            application.StartAsync().GetAwaiter().GetResult();
        }
        catch (Exception fault) when (fault is IOException or SocketException)
        {
            throw new InputException($"cannot listen on {settings}: {fault.GetBaseException().Message}; choose another http_port or http_address");
        }
    }

    private async Task Serve(Route route, HttpContext context)
    {
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy = "default-src 'self'; img-src data:; frame-ancestors 'none'";
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        using var permit = limiter.AttemptAcquire(context);
        var reply = permit.IsAcquired
            ? guard.Refusal(context.Request, needsToken: !route.IsPublic) ?? await Answer(route, context)
            : Reply.Error(429, $"an address may send {RequestsPerSecond} requests a second");
        if (reply is not null)
            await reply.SendTo(context.Response);
    }

    private async Task<Reply?> Answer(Route route, HttpContext context)
    {
        try
        {
            return await route.Serve(context);
        }
        catch (InputException fault)
        {
            return Reply.Error(400, fault.Message);
        }
        catch (BadHttpRequestException fault)
        {
            return Reply.Error(fault.StatusCode, fault.StatusCode == 413 ? $"a body may have {MostBodyBytes} bytes" : fault.Message);
        }
        catch (Exception fault) when (fault is FleetBusyException or JobStoreException)
        {
            return Reply.Error(503, fault.Message);
        }
        catch (Exception fault) when (!context.RequestAborted.IsCancellationRequested && !context.Response.HasStarted)
        {
            log.Error(fault, "{Method:l} {Path:l} failed", route.Method, route.Path);
            return Reply.Error(500, "the planner failed to answer, and its log says why");
        }
    }

    /// <summary>Leaves the signals to whoever runs the fleet.</summary>
    private sealed class OwnersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
