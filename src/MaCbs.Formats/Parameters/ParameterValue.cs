using System.Globalization;
using MaCbs.Formats.Text;

namespace MaCbs.Formats.Parameters;

/// <summary>The types that our parameters have, numbered as in rcl_interfaces/ParameterType.</summary>
internal enum ParameterType : byte
{
    Bool = 1,
    Integer = 2,
    Double = 3,
    String = 4,
    StringArray = 9,
}

/// <summary>A typed value, as ROS 2 has them. Its text form is YAML that reads back as the same value.</summary>
internal abstract record ParameterValue
{
    private ParameterValue()
    {
    }

    /// <summary>Types a YAML value as rcl does. Null for a set of keys, or a list with anything but scalars in it.</summary>
    public static ParameterValue? From(YamlNode node) => node switch
    {
        YamlScalar { IsPlain: true } scalar when YamlScalars.Boolean(scalar.Text) is { } flag => new Bool(flag),
        YamlScalar { IsPlain: true } scalar when YamlScalars.Integer(scalar.Text) is { } whole => new Integer(whole),
        YamlScalar { IsPlain: true } scalar when YamlScalars.Real(scalar.Text) is { } real => new Real(real),
        YamlScalar scalar => new Text(scalar.Text),
        YamlSequence list when list.Items.All(item => item is YamlScalar) => new List([.. list.Items.Select(item => From(item)!)]),
        _ => null,
    };

    public sealed override string ToString() => this switch
    {
        Bool flag => flag.Value ? "true" : "false",
        Integer whole => whole.Value.ToString(CultureInfo.InvariantCulture),
        Real { Value: double.NaN } => ".nan",
        Real real when double.IsInfinity(real.Value) => real.Value > 0 ? ".inf" : "-.inf",
        Real real => real.Value.ToString(double.IsInteger(real.Value) && Math.Abs(real.Value) < 1e15 ? "0.0" : "R", CultureInfo.InvariantCulture),
        Text text => $"'{text.Value.Replace("'", "''", StringComparison.Ordinal)}'",
        _ => $"[{string.Join(", ", ((List)this).Items)}]",
    };

    public sealed record Bool(bool Value) : ParameterValue;

    public sealed record Integer(long Value) : ParameterValue;

    public sealed record Real(double Value) : ParameterValue;

    public sealed record Text(string Value) : ParameterValue;

    public sealed record List(IReadOnlyList<ParameterValue> Items) : ParameterValue
    {
        public bool Equals(List? other) => other is not null && Items.SequenceEqual(other.Items);

        public override int GetHashCode() => Items.Count;
    }
}
