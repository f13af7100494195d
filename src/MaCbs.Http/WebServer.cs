using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using System.Threading.RateLimiting;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using ILogger = Serilog.ILogger;

namespace MaCbs.Http;

/// <summary>Serves the live page and the HTTP API on Kestrel.</summary>
/// <remarks>Make it on the thread that runs the fleet, and call <see cref="Drain"/> there often.</remarks>
internal sealed class WebServer : IDisposable
{
    public const int RequestsPerSecond = 200;
    public const int Burst = 1000;

    private const int MostConnections = 1000;

    private readonly PartitionedRateLimiter<HttpContext> limiter = PartitionedRateLimiter.Create<HttpContext, string>(LimitFor);
    private readonly CancellationTokenSource stopping = new();
    private readonly FleetGateway gateway;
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
        var watch = new FleetWatch(gateway, new JobTally(fleet.Jobs.Board));
        var events = new EventStream(gateway, watch, stopping.Token);
        fleet.Jobs.Board.Changed += events.Tell;
        var description = new Lazy<byte[]>(() => Encoding.UTF8.GetBytes(OpenApi.Describe(Routes!)));
        Routes =
        [
            .. PageRoutes.All,
            new("GET /openapi.json", "getOpenapiJson", "This description", call => call.Send(description.Value))
            {
                IsPublic = true,
            },
            events.Route,
            .. new FleetRoutes(gateway, watch).All,
            .. new JobRoutes(gateway).All,
            .. new ReportRoutes(gateway).All,
            .. new EquipmentRoutes(gateway).All,
        ];
        application = Build(settings);
        Start(settings);
    }

    public IReadOnlyList<Route> Routes { get; }

    public string Address => $"{application.Urls.Single()}/";

    /// <summary>Answers waiting questions.</summary>
    public void Drain() => gateway.Drain();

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

    private static async Task Refuse(HttpResponse response, Refusal refusal)
    {
        var body = JsonSerializer.SerializeToUtf8Bytes(new Failure(refusal.Message), ApiJson.Default.Failure);
        response.StatusCode = refusal.Status;
        response.ContentType = Route.Json;
        response.ContentLength = body.Length;
        if (refusal.Status == 401)
            response.Headers.WWWAuthenticate = "Bearer";
        if (refusal.Status is 429 or 503)
            response.Headers.RetryAfter = "1";
        await response.Body.WriteAsync(body);
    }

    private static Refusal NoRoute(List<Route> onPath, HttpContext context)
    {
        var request = context.Request;
        if (onPath is [])
            return new Refusal(404, $"there is no route {Wording.Quote(request.Path)}; /openapi.json lists them");
        var methods = string.Join(", ", onPath.Select(route => route.Method == "GET" ? "GET, HEAD" : route.Method));
        context.Response.Headers.Allow = methods;
        return new Refusal(405, $"{Wording.Quote(request.Path)} takes {methods}, and not {Wording.Quote(request.Method)}");
    }

    private WebApplication Build(HttpSettings settings)
    {
        // The empty builder reads no file and no variable, so nothing but our settings decides where it listens.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = Route.UsualBodyBytes;
            kestrel.Limits.MaxConcurrentConnections = MostConnections;
            kestrel.Listen(settings.Address, settings.Port, listener =>
            {
                if (settings.Certificate is not null)
                    listener.UseHttps(new HttpsConnectionAdapterOptions { ServerCertificate = settings.Certificate, ServerCertificateChain = settings.Chain });
            });
        });
        builder.Services.AddRoutingCore();
        builder.Services.AddSingleton<IHostLifetime>(new OwnersLifetime());
        var built = builder.Build();
        foreach (var path in Routes.GroupBy(route => route.Path))
            built.Map(path.Key, context => Serve([.. path], context));
        built.MapFallback("{*path}", context => Serve([], context));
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

    /// <param name="onPath">The routes that have the request's path, with any method.</param>
    private async Task Serve(List<Route> onPath, HttpContext context)
    {
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy = "default-src 'self'; img-src data:; frame-ancestors 'none'";
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        var method = HttpMethods.IsHead(context.Request.Method) ? "GET" : context.Request.Method;
        var route = onPath.Find(each => each.Method == method);
        try
        {
            using var permit = limiter.AttemptAcquire(context);
            if (!permit.IsAcquired)
                throw new Refusal(429, $"an address may send {RequestsPerSecond} requests a second");
            var by = guard.Admit(context.Request, needsToken: route is { IsPublic: false });
            var call = new Call(route ?? throw NoRoute(onPath, context), context, by);
            call.CheckQuery();
            await route.Serve(call);
            if (method != "GET" && !route.Path.StartsWith("/api/jobs", StringComparison.Ordinal) && route.Path != "/api/equipment")
                log.Information("{Method:l} {Path:l}, by {By:l}", method, Wording.Quote(context.Request.Path), by);
        }
        catch (Exception fault) when (!context.RequestAborted.IsCancellationRequested && !context.Response.HasStarted)
        {
            await Refuse(context.Response, RefusalFor(fault, route));
        }
    }

    private Refusal RefusalFor(Exception fault, Route? route)
    {
        switch (fault)
        {
            case Refusal refusal:
                return refusal;
            case InputException:
                return new Refusal(400, fault.Message);
            case BadHttpRequestException { StatusCode: 413 }:
                return new Refusal(413, $"a body may have {route!.MostBodyBytes} bytes");
            case BadHttpRequestException bad:
                return new Refusal(bad.StatusCode, bad.Message);
            case FleetBusyException or JobStoreException:
                return new Refusal(503, fault.Message);
            default:
                log.Error(fault, "{Route:l} failed", route?.Line);
                return new Refusal(500, "the planner failed to answer, and its log says why");
        }
    }

    /// <summary>Leaves the signals to whoever runs the fleet.</summary>
    private sealed class OwnersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
