using MaCbs.Formats.Parameters;
using MaCbs.Ros.Mapping;
using Serilog;
using std_msgs.msg;

namespace MaCbs.Ros.Poses;

/// <summary>What all the pose inputs of one node share: its settings, its clock and its log.</summary>
internal sealed class PoseRules(ParameterSet parameters, TimeProvider time, ILogger log)
{
    /// <summary>A stamp that is farther off than this is from another clock altogether, such as a simulator's.</summary>
    public const double OtherClockSeconds = 3600;

    private long messages;
    private (double From, double Until) absence = (double.NaN, double.NaN);

    public PoseSource Source { get; } = parameters.Get(PlannerParameters.PoseSource);

    public string BaseFrame { get; } = parameters.Get(PlannerParameters.BaseFrame).TrimStart('/');

    public double Timeout { get; } = parameters.Get(PlannerParameters.PoseTimeout);

    public TimeProvider Time => time;

    public ThrottledLog Log { get; } = new(log, time);

    public double Now => time.Seconds();

    /// <summary>Dates a message that has just come: by its stamp where that is a past time of our clock, else by its arrival.</summary>
    public Moment Date(Header header)
    {
        var stamp = header.Stamp.ToSeconds();
        var now = Now;
        var age = stamp > 0 ? now - stamp : (double?)null;
        messages++;
        return new Moment(age is > 0 and < OtherClockSeconds ? stamp : now, messages, age);
    }

    /// <summary>A moment in the future is from before a reset of the clock, and so is stale too.</summary>
    public bool IsStale(Moment moment) => Math.Abs(Now - moment.Seconds) > Timeout;

    /// <summary>Notes that the node has read no poses from some time of its clock until now.</summary>
    public void NoteAbsence(double since) => absence = (since, Now);

    /// <summary>Whether a stale message may have come in time, and has only had to wait for the node.</summary>
    public bool HasWaited(Moment moment) =>
        moment.Seconds >= absence.From - Timeout && moment.Seconds <= absence.Until && Now - absence.Until <= Timeout;

    /// <summary>Whether a message was overtaken by the one in hand.</summary>
    public bool IsOvertaken(Moment moment, Moment? known) => known is { } last && moment.Seconds < last.Seconds && last.Seconds <= Now && !IsStale(last);
}

/// <summary>When a message was true, in the clock's seconds, and its place among all that the node has received.</summary>
/// <param name="Age">Seconds from its stamp to its arrival, or null where it has no stamp.</param>
internal readonly record struct Moment(double Seconds, long Number, double? Age);
