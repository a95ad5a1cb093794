using System.Text.Json;

namespace HyperIqa.Cli.Report;

/// <summary>The loss through one stage of one training.</summary>
internal sealed record TrainingCurve(string Stage, IReadOnlyList<TrainingCurve.Line> Points)
{
    private static readonly JsonSerializerOptions Strict = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <param name="log">A run's log, which need not be there yet.</param>
    public static IEnumerable<TrainingCurve> Read(string log) =>
        (File.Exists(log) ? File.ReadAllLines(log) : [])
            .Select((text, at) => Parse(text) ?? throw new BiqaException(
                $"{log}, line {at + 1}: this is not a line of a training log. Restore the file, or delete it."))
            .GroupBy(line => line.Stage, (stage, lines) => new TrainingCurve(stage, [.. lines]));

    private static Line? Parse(string text)
    {
        try
        {
            return JsonSerializer.Deserialize<Line>(text, Strict);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    internal sealed record Line(string Stage, int Step, double Loss);
}
