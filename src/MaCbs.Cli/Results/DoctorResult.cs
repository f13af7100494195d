namespace MaCbs.Cli.Results;

/// <summary>The result of <c>macbs doctor</c>.</summary>
internal sealed record DoctorResult(IEnumerable<DoctorFinding> Findings);

internal sealed record DoctorFinding(string Verdict, string Subject, string Text);
