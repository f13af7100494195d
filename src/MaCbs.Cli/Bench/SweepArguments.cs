using MaCbs.Formats;
using MaCbs.Formats.Parameters;
using MaCbs.Formats.Text;

namespace MaCbs.Cli.Bench;

/// <summary>Reads what to sweep from the command line.</summary>
internal static class SweepArguments
{
    private const int MostSettings = 10_000;
    private const int MostAgents = 100_000;
    private const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

    /// <summary>Numbers and ranges FIRST:LAST:STEP between commas, in rising order.</summary>
    public static IReadOnlyList<int> AgentCounts(string text, string option = "--agents")
    {
        var fault = new InputException($"{option} must be numbers from 1 to {MostAgents} such as 5,10,20, or FIRST:LAST:STEP such as 5:40:5, but is {Wording.Quote(text)}");
        int Number(string word) => int.TryParse(word, out var number) && number is > 0 and <= MostAgents ? number : throw fault;

        return [.. text.Split(',').SelectMany(item => Array.ConvertAll(item.Split(':'), Number) switch
        {
            [var one] => [one],
            [var first, var last, var step] when first <= last => Enumerable.Range(0, ((last - first) / step) + 1).Select(i => first + (i * step)),
            _ => throw fault,
        }).Distinct().Order()];
    }

    /// <summary>What is worth trying on a user's own map. The present values come first, and what <c>-p</c> fixes is left alone.</summary>
    public static IEnumerable<string> Usual(ParameterSet given, IEnumerable<string> fixedNames)
    {
        (Parameter Parameter, string Values)[] usual = [(PlannerParameters.Suboptimality, "1,1.1,1.5"), (PlannerParameters.MergeBound, "auto,10,inf")];
        return usual.Where(axis => !fixedNames.Contains(axis.Parameter.Name)).Select(axis => $"{axis.Parameter.Name}:={given[axis.Parameter]},{axis.Values}");
    }

    /// <summary>Every combination of the values in arguments of the form <c>name:=a,b,c</c>, with the rest as given.</summary>
    public static IReadOnlyList<Setting> Settings(ParameterSet given, IEnumerable<string> sweeps)
    {
        var axes = sweeps.SelectMany(Values).GroupBy(value => value.Name).Select(axis => axis.ToList()).ToList();
        if (axes.Aggregate(1.0, (count, axis) => count * axis.Count) > MostSettings)
            throw new InputException($"--sweep gives more than {MostSettings} combinations");
        IEnumerable<IEnumerable<ParameterSetting>> combinations =
            [PlannerParameters.All.Select(parameter => new ParameterSetting(parameter.Name, given[parameter], "--sweep"))];
        foreach (var axis in axes)
            combinations = combinations.SelectMany(earlier => axis.Select(earlier.Append));
        List<ParameterSet> sets = [.. combinations.Select(values => ParameterSet.Load(values, fault => throw new InputException(fault)))];

        List<Parameter> swept = [.. axes.Select(axis => PlannerParameters.Find(axis[0].Name)!)];
        return swept.Except(Setting.Relevant).FirstOrDefault() is { } idle
            ? throw new InputException($"--sweep: {idle.Name} concerns only the node, and changes no plan")
            : [.. sets.Select(set => new Setting(set, swept)).DistinctBy(setting => setting.Label)];
    }

    private static IEnumerable<ParameterSetting> Values(string argument)
    {
        var source = $"--sweep {Wording.Quote(argument)}";
        return argument.Split(":=", 2, Tidy) is [var name, var list] && list.Trim('[', ']').Split(',', Tidy) is [_, ..] values
            ? values.Select(value => new ParameterSetting(name, ParameterValue.From(YamlReader.ReadValue(value, source)), source))
            : throw InputException.In(source, "write it as name:=value,value");
    }
}
