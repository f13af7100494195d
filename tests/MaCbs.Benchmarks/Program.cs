using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using MaCbs.Benchmarks;

if (args is ["ablation", var list, var seconds])
{
    Ablation.Run(list, double.Parse(seconds, provider: null));
    return;
}

if (args is ["fleets" or "merging" or "stages", var duration, _, ..])
{
    FleetAblation.Run(args[0], double.Parse(duration, provider: null), args[2..]);
    return;
}

if (args is ["assignment", var map, var period, _, ..])
{
    AssignmentRules.Run(map, double.Parse(period, provider: null), args[3..]);
    return;
}

if (args is ["due", var floor, var span, _, ..])
{
    AssignmentRules.RunWithDueTimes(floor, double.Parse(span, provider: null), args[3..]);
    return;
}

if (args is ["week", var total])
{
    using var week = new LongRun(int.Parse(total, provider: null));
    await week.Run();
    return;
}

if (args is ["lifts", var site, var fleet, var jobs])
{
    LiftRules.Run(site, int.Parse(fleet, provider: null), int.Parse(jobs, provider: null));
    return;
}

if (args is ["layout", var robots, var length])
{
    LargeLayout.Run(int.Parse(robots, provider: null), double.Parse(length, provider: null));
    return;
}

var config = DefaultConfig.Instance
    .AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
    .AddDiagnoser(MemoryDiagnoser.Default)
    .WithArtifactsPath(Path.Join("artifacts", "benchmarks"));
BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args.Length == 0 ? ["--filter", "*"] : args, config);
