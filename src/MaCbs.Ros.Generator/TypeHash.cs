using System.Security.Cryptography;
using System.Text;

namespace MaCbs.Ros.Generator;

/// <summary>The hash by which ROS 2 tells versions of a type apart, from Iron on (REP 2011).</summary>
/// <remarks>It is taken of JSON that describes the type and all that it uses, so that text must be exact to the byte.</remarks>
internal static class TypeHash
{
    private const int Nested = 1, BoundedString = 21;
    private const int InArray = 48, InBoundedSequence = 96, InSequence = 144;

    private static readonly Dictionary<string, int> TypeIds = new()
    {
        ["int8"] = 2,
        ["uint8"] = 3,
        ["char"] = 3,
        ["int16"] = 4,
        ["uint16"] = 5,
        ["int32"] = 6,
        ["uint32"] = 7,
        ["int64"] = 8,
        ["uint64"] = 9,
        ["float32"] = 10,
        ["float64"] = 11,
        ["bool"] = 15,
        ["byte"] = 16,
        ["string"] = 17,
    };

    /// <param name="known">Every definition, by its full name.</param>
    /// <exception cref="FormatException">A field's type is not among them.</exception>
    public static string Of(MessageDefinition message, IReadOnlyDictionary<string, MessageDefinition> known)
    {
        var used = new SortedSet<string>(StringComparer.Ordinal);
        AddUsedBy(message);
        var others = string.Join(", ", used.Select(name => Describe(known[name])));
        var json = $$"""{"type_description": {{Describe(message)}}, "referenced_type_descriptions": [{{others}}]}""";
        return "RIHS01_" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(json)));

        void AddUsedBy(MessageDefinition user)
        {
            foreach (var name in user.Fields.Where(field => field.Type.IsMessage).Select(field => field.Type.RosName))
            {
                used.Add(name);
                AddUsedBy(known.GetValueOrDefault(name) ?? throw new FormatException($"unknown type '{name}'"));
            }
        }
    }

    private static string Describe(MessageDefinition message) =>
        $$"""{"type_name": "{{message.FullName}}", "fields": [{{string.Join(", ", message.Fields.Select(Describe))}}]}""";

    private static string Describe(Member field)
    {
        var element = field.Type.IsMessage ? Nested : field.StringBound is not null ? BoundedString : TypeIds[field.Type.RosName];
        var container = field switch
        {
            { ArrayLength: not null } => InArray,
            { SequenceBound: not null } => InBoundedSequence,
            { IsSequence: true } => InSequence,
            _ => 0,
        };
        var type = $"\"type_id\": {element + container}, \"capacity\": {field.ArrayLength ?? field.SequenceBound ?? 0}, "
            + $"\"string_capacity\": {field.StringBound ?? 0}, "
            + $"\"nested_type_name\": \"{(field.Type.IsMessage ? field.Type.RosName : "")}\"";
        return $"{{\"name\": \"{field.Name}\", \"type\": {{{type}}}}}";
    }
}
