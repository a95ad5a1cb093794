namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>A distortion at a level. A list of them is written "noise-1+jpeg-3", in the order of applying.</summary>
internal readonly record struct DistortionStep(Distortion Type, int Level)
{
    /// <summary>How the empty list is written.</summary>
    public const string None = "pristine";

    public static string Format(IReadOnlyList<DistortionStep> steps) =>
        steps.Count == 0 ? None : string.Join('+', steps);

    /// <returns>Null if the text is not what <see cref="Format"/> writes.</returns>
    public static DistortionStep[]? Parse(string text)
    {
        if (text.Equals(None, StringComparison.OrdinalIgnoreCase))
            return [];
        var steps = new List<DistortionStep>();
        foreach (var part in text.Split('+'))
        {
            if (part is not [.. var name, '-', var digit]
                || digit - '0' is < 1 or > Distortion.LevelCount
                || Distortion.Named(name) is not { } type)
            {
                return null;
            }
            steps.Add(new(type, digit - '0'));
        }
        return [.. steps];
    }

    public override string ToString() => $"{Type.Name}-{Level}";
}
