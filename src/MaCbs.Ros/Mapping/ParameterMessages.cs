using MaCbs.Formats.Parameters;
using Interfaces = rcl_interfaces.msg;

namespace MaCbs.Ros.Mapping;

/// <summary>Parameters' values and declarations, to and from the messages of rcl_interfaces.</summary>
internal static class ParameterMessages
{
    private const byte FirstArrayType = 5;

    public static Interfaces.ParameterValue ToMessage(this ParameterValue value) => value switch
    {
        ParameterValue.Bool flag => new() { Type = (byte)ParameterType.Bool, BoolValue = flag.Value },
        ParameterValue.Integer whole => new() { Type = (byte)ParameterType.Integer, IntegerValue = whole.Value },
        ParameterValue.Real real => new() { Type = (byte)ParameterType.Double, DoubleValue = real.Value },
        ParameterValue.Text text => new() { Type = (byte)ParameterType.String, StringValue = text.Value },
        _ => new()
        {
            Type = (byte)ParameterType.StringArray,
            StringArrayValue = [.. ((ParameterValue.List)value).Items.Cast<ParameterValue.Text>().Select(text => text.Value)],
        },
    };

    /// <summary>The value. An empty list may come with any array type, and a value that is not set counts as empty text.</summary>
    public static ParameterValue ToValue(this Interfaces.ParameterValue value) => (ParameterType)value.Type switch
    {
        ParameterType.Bool => new ParameterValue.Bool(value.BoolValue),
        ParameterType.Integer => new ParameterValue.Integer(value.IntegerValue),
        ParameterType.Double => new ParameterValue.Real(value.DoubleValue),
        _ when value.Type < FirstArrayType => new ParameterValue.Text(value.StringValue),
        _ => new ParameterValue.List(
        [
            .. value.ByteArrayValue.Select(item => new ParameterValue.Integer(item)),
            .. value.BoolArrayValue.Select(item => new ParameterValue.Bool(item)),
            .. value.IntegerArrayValue.Select(item => new ParameterValue.Integer(item)),
            .. value.DoubleArrayValue.Select(item => new ParameterValue.Real(item)),
            .. value.StringArrayValue.Select(item => new ParameterValue.Text(item)),
        ]),
    };

    public static Interfaces.ParameterDescriptor ToDescriptor(this Parameter parameter, ParameterValue value)
    {
        var descriptor = new Interfaces.ParameterDescriptor
        {
            Name = parameter.Name,
            Type = value.ToMessage().Type,
            Description = parameter.Description,
            AdditionalConstraints = parameter.Allowed,
            ReadOnly = parameter.IsReadOnly,
            DynamicTyping = parameter.IsDynamicallyTyped,
        };
        if (parameter is { Range: var (least, most), Type: ParameterType.Integer })
            descriptor.IntegerRange.Add(new() { FromValue = (long)least, ToValue = (long)most, Step = 1 });
        else if (parameter.Range is { } range)
            descriptor.FloatingPointRange.Add(new() { FromValue = range.Least, ToValue = range.Most });
        return descriptor;
    }
}
