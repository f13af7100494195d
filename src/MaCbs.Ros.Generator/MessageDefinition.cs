using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp;

namespace MaCbs.Ros.Generator;

/// <summary>A field's element type.</summary>
/// <param name="Name">In C#.</param>
/// <param name="Size">The bytes of a number or a boolean, else 0.</param>
internal sealed record ElementType(string Name, int Size)
{
    /// <summary>Such as <c>uint8</c> or <c>std_msgs/msg/Header</c>.</summary>
    public string RosName { get; init; } = "";

    public bool IsString => Name == "string";

    public bool IsMessage => Size == 0 && !IsString;
}

/// <summary>A field or a constant. <paramref name="Value"/> is its default or its value, as a C# literal.</summary>
internal sealed record Member(ElementType Type, string Name, bool IsSequence = false, int? ArrayLength = null, string? Value = null)
{
    /// <summary>As in <c>string&lt;=9</c>. A bound changes nothing on the wire, but counts in the type's hash.</summary>
    public int? StringBound { get; init; }

    public int? SequenceBound { get; init; }
}

/// <summary>What a .msg file, or one part of a .srv or .action file, declares.</summary>
internal sealed partial record MessageDefinition(string Package, string Kind, string Name, List<Member> Constants, List<Member> Fields)
{
    public string FullName => $"{Package}/{Kind}/{Name}";

    /// <exception cref="FormatException">A line is not understood.</exception>
    public static MessageDefinition Parse(string package, string kind, string name, IEnumerable<string> lines)
    {
        var definition = new MessageDefinition(package, kind, name, [], []);
        foreach (var line in lines.Select(line => line.Split('#')[0].Trim()).Where(line => line != ""))
        {
            var parts = Declaration().Match(line) is { Success: true } match ? match.Groups : throw new FormatException($"cannot read '{line}'");
            var type = Resolve(parts["type"].Value, package);
            var member = new Member(
                type,
                parts["name"].Value,
                parts["sequence"].Success,
                Number(parts["length"]),
                parts["value"].Success ? Literal(type, parts["value"].Value) : null)
            {
                StringBound = Number(parts["characters"]),
                SequenceBound = Number(parts["elements"]),
            };
            if (member.Value is not null && (type.IsMessage || member.IsSequence || member.ArrayLength is not null))
                throw new FormatException($"only a single number, boolean or string can have a value: '{line}'");
            if (member.ArrayLength is not null && type.Size == 0)
                throw new FormatException($"only numbers and booleans can be in a fixed array: '{line}'");
            (parts["constant"].Success ? definition.Constants : definition.Fields).Add(member);
        }

        // DDS has no empty structures, so ROS gives such a message one byte.
        if (definition.Fields.Count == 0)
            definition.Fields.Add(new Member(Resolve("uint8", package), "structure_needs_at_least_one_member"));
        return definition;
    }

    private static int? Number(Group digits) => digits.Success ? int.Parse(digits.Value, CultureInfo.InvariantCulture) : null;

    private static ElementType Resolve(string type, string package)
    {
        var element = InCSharp(type, package);
        return element with { RosName = element.IsMessage ? element.Name["global::".Length..].Replace('.', '/') : type };
    }

    private static ElementType InCSharp(string type, string package) => type switch
    {
        "bool" => new("bool", 1),
        "byte" or "char" or "uint8" => new("byte", 1),
        "int8" => new("sbyte", 1),
        "int16" => new("short", 2),
        "uint16" => new("ushort", 2),
        "int32" => new("int", 4),
        "uint32" => new("uint", 4),
        "int64" => new("long", 8),
        "uint64" => new("ulong", 8),
        "float32" => new("float", 4),
        "float64" => new("double", 8),
        "string" => new("string", 0),
        _ when type.Split('/') is [var other, var name] => new($"global::{other}.msg.{name}", 0),
        _ when type.Split('/') is [var other, var kind, var name] => new($"global::{other}.{kind}.{name}", 0),
        _ when char.IsUpper(type[0]) => new($"global::{package}.msg.{type}", 0),
        _ => throw new FormatException($"unknown type '{type}'"),
    };

    private static string Literal(ElementType type, string value) => type.Name switch
    {
        "string" => SymbolDisplay.FormatLiteral(value.Trim('"', '\''), quote: true),
        "float" => value + "f",
        _ => value,
    };

    [GeneratedRegex(@"^(?<type>[\w/]+)(<=(?<characters>\d+))?(\[(?<length>\d+)\]|(?<sequence>\[(<=(?<elements>\d+))?\]))?"
        + @"\s+(?<name>\w+)((\s*(?<constant>=)\s*|\s+)(?<value>.+))?$")]
    private static partial Regex Declaration();
}
