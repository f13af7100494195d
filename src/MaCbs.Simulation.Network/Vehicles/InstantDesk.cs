using System.Globalization;
using MaCbs.Fleet.Sites;
using MaCbs.Vda5050.Protocol;

namespace MaCbs.Simulation.Network.Vehicles;

/// <summary>Carries out a simulated vehicle's instant actions as its software would, and lists them.</summary>
internal sealed class InstantDesk(SimulatedVehicle vehicle, VehicleVoice voice)
{
    private const int StatesThatLibKeeps = 5;

    private readonly List<(ActionState Action, long State)> entries = [];
    private long states;

    public IEnumerable<ActionState> Listed => entries.Select(entry => entry.Action);

    private VehicleProfile Stack => vehicle.Stack;

    public void Take(Field action)
    {
        var (id, type) = (action["actionId"].OptionalText ?? "", action["actionType"].Text);
        var isListed = Listed.Any(each => each.Id == id);
        if (isListed && Stack == VehicleProfile.Isaac)
            return;
        var isNeedless = type == (vehicle.IsPaused ? "startPause" : "stopPause");
        var blocksWrongly = StackRules.BlocksWrongly(Stack, type, action["blockingType"].OptionalText);
        if (Stack == VehicleProfile.LibVda5050pp && (isListed || isNeedless || blocksWrongly))
        {
            vehicle.Report(new VehicleError("controlError", "WARNING", $"cannot take {type}", null, null, id));
            return;
        }
        var status = Objection(type, isNeedless) ?? "FINISHED";
        if (status == "FINISHED")
            Obey(type, action);
        entries.Add((new ActionState(id, type, status, null), states));
    }

    public void NoteState()
    {
        states++;
        if (Stack == VehicleProfile.Vda5050Lib)
            entries.RemoveAll(entry => entry.Action.HasEnded && states - entry.State >= StatesThatLibKeeps);
    }

    public void ClearEnded() => entries.RemoveAll(entry => entry.Action.HasEnded);

    /// <summary>The status of an action that is not carried out, or null.</summary>
    private string? Objection(string type, bool isNeedless) => (Stack, type) switch
    {
        _ when type == vehicle.Inability => "FAILED",
        (VehicleProfile.Vda5050Lib, _) when isNeedless => "FAILED",
        (VehicleProfile.Vda5050Lib or VehicleProfile.InOrbit, "cancelOrder") when !vehicle.HasOrder => "FAILED",
        (VehicleProfile.Isaac, "startPause") when !vehicle.HasOrder && !vehicle.IsPaused => "FAILED",
        (VehicleProfile.Isaac, "stopPause") when isNeedless => "FAILED",
        (VehicleProfile.Isaac, "stateRequest") => "WAITING",
        _ => null,
    };

    private void Obey(string type, Field action)
    {
        switch (type)
        {
            case "startPause" or "stopPause":
                vehicle.IsPaused = type == "startPause";
                break;
            case "startCharging" or "stopCharging":
                vehicle.IsCharging = type == "startCharging";
                break;
            case "cancelOrder":
                Cancel();
                break;
            case "initPosition" or "initializePosition":
                Localize(action["actionParameters"].Items);
                break;
            case "stateRequest":
                vehicle.Answer();
                break;
            case "factsheetRequest":
                voice.TellFacts();
                break;
            case "clearInstantActions":
                ClearEnded();
                break;
        }
    }

    private void Localize(List<Field> listed)
    {
        var parameters = listed.ToDictionary(each => each["key"].Text, each => each["value"]);
        var pose = new Fleet.Pose(Number("x"), Number("y"), Number("theta"));
        vehicle.Localize(parameters["mapId"].Text, pose, parameters["lastNodeId"].Text);

        double Number(string key) => Quirks.Of(Stack).NeedsTextValues
            ? double.Parse(parameters[key].Text, CultureInfo.InvariantCulture)
            : parameters[key].Number;
    }

    private void Cancel()
    {
        if (Stack == VehicleProfile.LibVda5050pp && vehicle.IsPaused)
            vehicle.Breakdown = "a cancel came while it was paused";
        if (Stack == VehicleProfile.Isaac && !vehicle.HasOrder && !vehicle.IsPaused)
            vehicle.Breakdown = "a cancel came while it had no order";
        vehicle.ClearOrder();
        vehicle.IsPaused &= Stack is not (VehicleProfile.Vda5050Lib or VehicleProfile.Isaac);
    }
}
