using System.Text.Json;
using MaCbs.Fleet.Jobs;
using MaCbs.Formats.Json;

namespace MaCbs.Formats.Jobs;

/// <summary>Writes the members of a job's JSON object.</summary>
internal static class JobJson
{
    /// <summary>As <see cref="JobReader"/> reads it.</summary>
    public static void WriteJob(this Utf8JsonWriter json, Job job)
    {
        json.WriteString("id", job.Id);
        json.WriteObjects("stops", job.Stops, json.WriteStop);
        json.WriteString("robot", job.Robot);
        json.WriteString("type", job.Type);
        json.WriteNumber("priority", job.Priority);
    }

    /// <summary>The job with its progress. <c>robot</c> is then the one that has it, and <c>asked_robot</c> the one that it names.</summary>
    public static void WriteRecord(this Utf8JsonWriter json, JobRecord record)
    {
        json.WriteString("id", record.Id);
        json.WriteString("state", record.State.Name());
        json.WriteString("robot", record.Robot);
        json.WriteString("awaits", record.Awaits == Awaited.Nothing ? null : record.Awaits.Name());
        json.WriteString("reason", record.Reason);
        json.WriteNumber("stops_done", record.StopsDone);
        json.WriteNumber("submitted", Math.Round(record.Submitted, 3));
        json.WriteNumberOrNull("started", record.Started is { } started ? Math.Round(started, 3) : null);
        json.WriteNumberOrNull("finished", record.Finished is { } finished ? Math.Round(finished, 3) : null);
        json.WriteObjects("stops", record.Job.Stops, json.WriteStop);
        json.WriteString("asked_robot", record.Job.Robot);
        json.WriteString("type", record.Job.Type);
        json.WriteNumber("priority", record.Job.Priority);
    }

    private static void WriteStop(this Utf8JsonWriter json, JobStop stop)
    {
        if (stop.Place is not null)
        {
            json.WriteString("place", stop.Place);
        }
        else
        {
            json.WritePropertyName("pose");
            json.WriteNumbers(stop.HasYaw ? [stop.Pose.X, stop.Pose.Y, stop.Pose.Yaw] : [stop.Pose.X, stop.Pose.Y]);
            if (stop.Floor != "")
                json.WriteString("floor", stop.Floor);
        }
        json.WriteNumber("dwell", stop.Dwell);
        json.WriteBoolean("confirm", stop.NeedsConfirmation);
        if (stop.Actions is [])
            return;
        json.WriteObjects("actions", stop.Actions, action =>
        {
            json.WriteString("type", action.Type);
            json.WritePropertyName("parameters");
            json.WriteRawValue(action.Parameters);
        });
    }
}
