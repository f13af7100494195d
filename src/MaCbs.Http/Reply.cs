using System.Text.Json;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats.Jobs;
using MaCbs.Formats.Text;
using Microsoft.AspNetCore.Http;

namespace MaCbs.Http;

/// <summary>A whole response.</summary>
internal sealed record Reply(int Status, byte[] Body, string ContentType = "application/json")
{
    public static Reply NoMap => Error(503, "there is no map yet");

    public static Reply Json(Action<Utf8JsonWriter> writeMembers, int status = 200) => new(status, JsonNodes.Object(writeMembers));

    public static Reply Error(int status, string cause) => Json(json => json.WriteString("error", cause), status);

    /// <param name="answer">The fleet's.</param>
    /// <param name="accepted">The status if something has changed.</param>
    public static Reply Of(Answer answer, int accepted = 200) => answer.Verdict switch
    {
        Verdict.Invalid => Error(400, answer.Reason),
        Verdict.Unknown => Error(404, answer.Reason),
        Verdict.Conflict => Error(409, answer.Reason),
        Verdict.Impossible => Error(422, answer.Reason),
        Verdict.Unavailable => Error(503, answer.Reason),
        _ when answer.Record is { } record => Json(json => json.WriteRecord(record), answer.Verdict == Verdict.Accepted ? accepted : 200),
        _ => Json(json => json.WriteString("warning", answer.Reason == "" ? null : answer.Reason)),
    };

    public async Task SendTo(HttpResponse response)
    {
        response.StatusCode = Status;
        response.ContentType = ContentType;
        response.ContentLength = Body.Length;
        if (Status == 401)
            response.Headers.WWWAuthenticate = "Bearer";
        if (Status is 429 or 503)
            response.Headers.RetryAfter = "1";
        await response.Body.WriteAsync(Body);
    }
}

/// <summary>One operation of the API.</summary>
/// <param name="Method">In capitals.</param>
/// <param name="Path">As in openapi.json.</param>
/// <param name="Serve">Returns null if it has sent the response itself.</param>
/// <param name="IsPublic">Whether it needs no token.</param>
internal sealed record Route(string Method, string Path, Func<HttpContext, Task<Reply?>> Serve, bool IsPublic = false);
