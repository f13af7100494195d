using MaCbs.Fleet.Jobs;

namespace MaCbs.Http;

/// <summary>Ends a request with an error. Nothing has been changed.</summary>
internal sealed class Refusal(int status, string cause) : Exception(cause)
{
    public static Refusal NoMap => new(503, "there is no map yet");

    public int Status => status;

    /// <summary>Returns the fleet's answer if it is a success.</summary>
    public static Answer Unless(Answer answer) => answer.Verdict switch
    {
        Verdict.Invalid => throw new Refusal(400, answer.Reason),
        Verdict.Unknown => throw new Refusal(404, answer.Reason),
        Verdict.Conflict => throw new Refusal(409, answer.Reason),
        Verdict.Impossible => throw new Refusal(422, answer.Reason),
        Verdict.Unavailable => throw new Refusal(503, answer.Reason),
        _ => answer,
    };
}
