namespace MaCbs.Ros.Generator;

/// <summary>The C# class of a message: the members that ros2_dotnet would give it, and its wire format behind an interface.</summary>
internal static class MessageClass
{
    public static string Source(MessageDefinition message, string typeHash)
    {
        string Each(Func<Member, string, string> line) =>
            string.Join("\n        ", message.Fields.Select(field => line(field, PropertyName(message, field))));

        return $$"""
            internal sealed class {{message.Name}} : global::ROS2.IRosMessage
            {
                internal static readonly MessageSchema WireSchema = new("{{message.FullName}}", "{{typeHash}}",
                [
                    {{Each((field, _) => Schema(field))}}
                ]);

                    {{string.Join("\n        ", message.Constants.Select(c => $"public const {c.Type.Name} {c.Name} = {c.Value};"))}}
                    {{Each(Property)}}

                MessageSchema global::ROS2.IRosMessage.Schema => WireSchema;

                void global::ROS2.IRosMessage.Read(ref CdrReader reader)
                {
                    {{Each(Read)}}
                }

                void global::ROS2.IRosMessage.Write(CdrWriter writer)
                {
                    {{Each(Write)}}
                }
            }


            """;
    }

    private static string PropertyName(MessageDefinition message, Member field)
    {
        var name = string.Concat(field.Name.Split('_').Select(word => word == "" ? "_" : char.ToUpperInvariant(word[0]) + word[1..]));
        return name == message.Name ? name + "_" : name;
    }

    private static string Schema(Member field)
    {
        var nested = field.Type.IsMessage ? $"{field.Type.Name}.WireSchema" : "null";
        return $"new({field.Type.Size}, {nested}, {(field.IsSequence ? "FieldSchema.Sequence" : field.ArrayLength ?? 1)}),";
    }

    private static string Property(Member field, string name) => field switch
    {
        { IsSequence: true } => $"public global::System.Collections.Generic.List<{field.Type.Name}> {name} {{ get; set; }} = new();",
        { ArrayLength: { } length } =>
            $"public const int {name}Length = {length}; public {field.Type.Name}[] {name} {{ get; set; }} = new {field.Type.Name}[{length}];",
        _ => $"public {field.Type.Name} {name} {{ get; set; }} = {field.Value ?? (field.Type.IsString ? "\"\"" : "new()")};",
    };

    private static string Read(Member field, string name) => field switch
    {
        { IsSequence: true, Type.Size: 0 } =>
            $"for (var left = reader.ObjectCount(); left > 0; left--) {name}.Add(reader.{Method(field.Type)}());",
        { IsSequence: true } or { ArrayLength: not null } => $"reader.Numbers<{field.Type.Name}>({name});",
        { Type.IsMessage: true } => $"((global::ROS2.IRosMessage){name}).Read(ref reader);",
        _ => $"{name} = reader.{Method(field.Type)}();",
    };

    private static string Write(Member field, string name)
    {
        var method = field.Type.IsMessage ? "Message" : Method(field.Type);
        return field switch
        {
            { IsSequence: true, Type.Size: 0 } => $"writer.Number({name}.Count); foreach (var item in {name}) writer.{method}(item);",
            { IsSequence: true } => $"writer.Numbers({name});",
            { ArrayLength: { } length } => $"writer.Numbers(CdrWriter.Fixed({name}, {length}));",
            _ => $"writer.{method}({name});",
        };
    }

    private static string Method(ElementType type) => type.IsString ? "String" : $"{(type.IsMessage ? "Message" : "Number")}<{type.Name}>";
}
