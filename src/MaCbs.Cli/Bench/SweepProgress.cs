using MaCbs.Formats;

namespace MaCbs.Cli.Bench;

/// <summary>Shows how far a sweep is: on a terminal one line that is drawn over, and elsewhere a line every few seconds.</summary>
internal sealed class SweepProgress(TextWriter output, bool isTerminal, TimeProvider clock)
{
    private readonly long start = clock.GetTimestamp();
    private TimeSpan next;

    public void Show(Trial running, int done, int total)
    {
        var elapsed = clock.GetElapsedTime(start);
        if (elapsed < next)
            return;
        next = elapsed + TimeSpan.FromSeconds(isTerminal ? 0.1 : 5);
        var line = Wording.Printable($"{done} of {Wording.Count(total, "run")} after {elapsed.TotalSeconds:0} s: "
            + $"{running.Instance.Map}, {running.Instance.Name}, {Wording.Count(running.Agents, "agent")}, {running.Setting.Label}");
        // With wrapping off, a long line is cut at the terminal's edge and can still be drawn over.
        output.Write(isTerminal ? $"\r\e[K\e[?7l{line}\e[?7h" : line + "\n");
    }

    public void Erase() => output.Write(isTerminal ? "\r\e[K" : "");
}
