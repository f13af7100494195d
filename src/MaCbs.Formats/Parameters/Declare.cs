using System.Globalization;
using MaCbs.Formats.Text;
using MaCbs.Search;

namespace MaCbs.Formats.Parameters;

/// <summary>The kinds of parameter, each with the values that it accepts.</summary>
internal static class Declare
{
    public static Parameter<bool> Flag(string name, bool initial, string description, bool readOnly = false) => new(
        initial,
        (ParameterValue value, out bool flag) =>
        {
            flag = value is ParameterValue.Bool { Value: true };
            return value is ParameterValue.Bool;
        },
        flag => new ParameterValue.Bool(flag))
    {
        Name = name,
        Description = description,
        Allowed = "true or false",
        Type = ParameterType.Bool,
        IsReadOnly = readOnly,
    };

    public static Parameter<int> Whole(string name, int initial, int least, int most, string description, bool readOnly = false) => new(
        initial,
        (ParameterValue value, out int whole) =>
        {
            var number = NumberIn(value);
            whole = (int)number;
            return double.IsInteger(number) && number >= least && number <= most;
        },
        whole => new ParameterValue.Integer(whole))
    {
        Name = name,
        Description = description,
        Allowed = $"a whole number from {least} to {most}",
        Type = ParameterType.Integer,
        Range = (least, most),
        IsReadOnly = readOnly,
    };

    public static Parameter<double> Real(string name, double initial, double least, double most, string description, bool readOnly = false) => new(
        initial,
        (ParameterValue value, out double number) => (number = NumberIn(value)) >= least && number <= most,
        number => new ParameterValue.Real(number))
    {
        Name = name,
        Description = description,
        Allowed = string.Create(CultureInfo.InvariantCulture, $"a number from {least} to {most}"),
        Type = ParameterType.Double,
        Range = (least, most),
        IsReadOnly = readOnly,
    };

    /// <summary>A number, or null for 'auto', which is the default. Launch files pass either as text.</summary>
    public static Parameter<double?> RealOrAuto(string name, double least, double most, string description) => new(
        null,
        (ParameterValue value, out double? real) =>
        {
            var text = (value as ParameterValue.Text)?.Value.Trim();
            var number = text is null ? NumberIn(value) : YamlScalars.Real(text) ?? double.NaN;
            real = number == 0 || (number >= least && number <= most) ? number : null;
            return real is not null || "auto".Equals(text, StringComparison.OrdinalIgnoreCase);
        },
        real => real is { } number ? new ParameterValue.Real(number) : new ParameterValue.Text("auto"))
    {
        Name = name,
        Description = description,
        Allowed = string.Create(CultureInfo.InvariantCulture, $"0, a number from {least} to {most}, or auto"),
        Type = ParameterType.String,
        IsDynamicallyTyped = true,
    };

    /// <summary>A name or a path, which is set when the node starts.</summary>
    public static Parameter<string> Text(
        string name, string initial, string allowed, Func<string, bool> accepts, string description,
        bool readOnly = true) => new(
        initial,
        (ParameterValue value, out string text) =>
        {
            text = (value as ParameterValue.Text)?.Value ?? "";
            return value is ParameterValue.Text && accepts(text);
        },
        text => new ParameterValue.Text(text))
        {
            Name = name,
            Description = description,
            Allowed = allowed,
            Type = ParameterType.String,
            IsReadOnly = readOnly,
        };

    /// <summary>One of an enum's members, by its name in snake case and in any letter case.</summary>
    public static Parameter<T> Choice<T>(string name, T initial, string description, bool readOnly = false)
        where T : struct, Enum => new(
        initial,
        (ParameterValue value, out T choice) =>
        {
            var typed = (value as ParameterValue.Text)?.Value.Trim();
            var matches = Array.FindAll(Enum.GetValues<T>(), member => NameOf(member).Equals(typed, StringComparison.OrdinalIgnoreCase));
            choice = matches.FirstOrDefault();
            return matches.Length > 0;
        },
        choice => new ParameterValue.Text(NameOf(choice)))
        {
            Name = name,
            Description = description,
            Allowed = "one of " + string.Join(", ", Enum.GetValues<T>().Select(NameOf)),
            Type = ParameterType.String,
            IsReadOnly = readOnly,
        };

    /// <summary>A whole number, infinity or 'auto'. Launch files pass any of them as text.</summary>
    public static Parameter<MergeBound> Bound(string name, MergeBound initial, string description) => new(
        initial,
        (ParameterValue value, out MergeBound bound) =>
        {
            var text = (value as ParameterValue.Text)?.Value.Trim();
            var number = text is null ? NumberIn(value) : YamlScalars.Real(text) ?? double.NaN;
            var isBound = number >= 0 && Math.Floor(number) == number;
            bound = isBound ? MergeBound.After((int)Math.Min(number, int.MaxValue)) : MergeBound.Auto;
            return isBound || "auto".Equals(text, StringComparison.OrdinalIgnoreCase);
        },
        bound => bound == MergeBound.Never ? new ParameterValue.Real(double.PositiveInfinity)
            : bound.Conflicts is { } conflicts ? new ParameterValue.Integer(conflicts)
            : new ParameterValue.Text("auto"))
    {
        Name = name,
        Description = description,
        Allowed = "a whole number from 0, .inf or auto",
        Type = ParameterType.String,
        IsDynamicallyTyped = true,
    };

    /// <summary>A list of ROS namespaces. One name alone is a list of one, and empty names, rcl's way to an empty list, are dropped.</summary>
    public static Parameter<IReadOnlyList<string>> Namespaces(string name, string description, bool readOnly = false) => new(
        [],
        (ParameterValue value, out IReadOnlyList<string> names) =>
        {
            var items = (value as ParameterValue.List)?.Items ?? [value];
            names = [.. items.OfType<ParameterValue.Text>().Select(item => item.Value).Where(text => text.Length > 0)];
            return items.All(item => item is ParameterValue.Text)
                && names.All(IsNamespace)
                && names.DistinctBy(text => text.TrimStart('/')).Count() == names.Count;
        },
        names => new ParameterValue.List([.. names.Select(text => new ParameterValue.Text(text))]))
    {
        Name = name,
        Description = description,
        Allowed = "a list of different ROS namespaces (letters, digits and _, with no digit first)",
        Type = ParameterType.StringArray,
        IsReadOnly = readOnly,
    };

    public static bool IsNamespace(string text) => (text.StartsWith('/') ? text[1..] : text).Split('/')
        .All(token => token is [not (>= '0' and <= '9'), ..] && token.All(c => char.IsAsciiLetterOrDigit(c) || c == '_'));

    private static double NumberIn(ParameterValue value) => value switch
    {
        ParameterValue.Integer whole => whole.Value,
        ParameterValue.Real real => real.Value,
        _ => double.NaN,
    };

    // A word starts at a capital that follows a small letter, so AStarOd is astar_od.
    private static string NameOf<T>(T member)
        where T : struct, Enum
    {
        var name = Enum.GetName(member)!;
        return string.Concat(name.Select((c, i) => (i > 0 && char.IsUpper(c) && char.IsLower(name[i - 1]) ? "_" : "") + char.ToLowerInvariant(c)));
    }
}
