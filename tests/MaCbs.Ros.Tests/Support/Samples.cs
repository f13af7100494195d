using System.Collections;
using MaCbs.Ros.Messages;
using ROS2;

namespace MaCbs.Ros.Tests;

internal static class Samples
{
    public static IEnumerable<Type> Types => typeof(IRosMessage).Assembly.GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(IRosMessage)));

    public static byte[] Encode(IRosMessage message)
    {
        var writer = new CdrWriter();
        writer.Message(message);
        return writer.Sample.ToArray();
    }

    public static IRosMessage Decode(Type type, byte[] sample)
    {
        var message = (IRosMessage)Activator.CreateInstance(type);
        var reader = new CdrReader(sample);
        message.Read(ref reader);
        return message;
    }

    /// <summary>A value with something of its own in every field, and from 0 to 3 elements in each sequence.</summary>
    public static object Random(Type type, Random random)
    {
        if (type == typeof(string))
            return new string(random.GetItems("abé/".AsSpan(), random.Next(9)));
        if (type.IsPrimitive)
            return Convert.ChangeType(random.Next(type == typeof(bool) ? 2 : 128), type, provider: null);

        var value = Activator.CreateInstance(type);
        foreach (var property in type.GetProperties())
        {
            switch (property.GetValue(value))
            {
                case Array array:
                    for (var i = 0; i < array.Length; i++)
                        array.SetValue(Random(property.PropertyType.GetElementType(), random), i);
                    break;
                case IList list:
                    for (var left = random.Next(4); left > 0; left--)
                        list.Add(Random(property.PropertyType.GenericTypeArguments[0], random));
                    break;
                default:
                    property.SetValue(value, Random(property.PropertyType, random));
                    break;
            }
        }
        return value;
    }
}
