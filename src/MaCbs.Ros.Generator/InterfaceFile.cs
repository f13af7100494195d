using System.Text.RegularExpressions;

namespace MaCbs.Ros.Generator;

/// <summary>The messages that a .msg, .srv or .action file gives rise to, and the names of its services.</summary>
internal sealed partial record InterfaceFile(string Package, string Kind, List<MessageDefinition> Messages, List<string> Services)
{
    /// <exception cref="FormatException">It is not understood.</exception>
    public static InterfaceFile Parse(string package, string path, string text)
    {
        var name = Path.GetFileNameWithoutExtension(path);
        var file = new InterfaceFile(package, Path.GetExtension(path)[1..], [], []);
        switch (file.Kind, Array.ConvertAll(Divider().Split(text), part => part.Split('\n')))
        {
            case ("msg", [var message]):
                file.AddMessage(name, message);
                break;
            case ("srv", [var request, var response]):
                file.AddService(name, request, response);
                break;
            case ("action", [var goal, var result, var feedback]):
                file.AddAction(name, goal, result, feedback);
                break;
            default:
                throw new FormatException("a service has one line of '---', an action has two, and a message has none");
        }
        return file;
    }

    private void AddMessage(string name, string[] lines) => Messages.Add(MessageDefinition.Parse(Package, Kind, name, lines));

    private void AddAction(string name, string[] goal, string[] result, string[] feedback)
    {
        const string Id = "unique_identifier_msgs/UUID goal_id";
        var type = $"{Package}/action/{name}";
        AddMessage($"{name}_Goal", goal);
        AddMessage($"{name}_Result", result);
        AddMessage($"{name}_Feedback", feedback);
        AddMessage($"{name}_FeedbackMessage", [Id, $"{type}_Feedback feedback"]);
        AddService($"{name}_SendGoal", [Id, $"{type}_Goal goal"], ["bool accepted", "builtin_interfaces/Time stamp"]);
        AddService($"{name}_GetResult", [Id], ["int8 status", $"{type}_Result result"]);
    }

    private void AddService(string name, string[] request, string[] response)
    {
        AddMessage($"{name}_Request", request);
        AddMessage($"{name}_Response", response);
        Services.Add(name);
    }

    [GeneratedRegex(@"^\s*---\s*$", RegexOptions.Multiline)]
    private static partial Regex Divider();
}
