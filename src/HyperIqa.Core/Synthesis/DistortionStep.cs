namespace HyperIqa.Core.Synthesis;

/// <summary>A distortion at a level. A list of them is written "noise-1+jpeg-3", in the order of applying.</summary>
internal readonly record struct DistortionStep(string Type, int Level)
{
    public const int LevelCount = 5;

    /// <summary>How the empty list is written.</summary>
    public const string None = "pristine";

    // The scoring-only tool reads sets, and has no distortions to ask for their names.
    private static readonly string[] Types =
    [
        "overexposure", "underexposure", "noise", "motion-blur", "gaussian-blur", "chromatic-aberration", "contrast",
        "jpeg", "jpeg2000", "vignetting", "defocus", "shake", "enlarging", "pixelation", "camera-underexposure",
        "camera-overexposure", "haze", "sensor-noise", "oversharpening", "compression", "flat-frame",
        "part-flat-frame", "caption", "watermark", "date-stamp", "border",
    ];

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
                || digit - '0' is < 1 or > LevelCount
                || Array.Find(Types, known => known.Equals(name, StringComparison.OrdinalIgnoreCase)) is not { } type)
            {
                return null;
            }
            steps.Add(new(type, digit - '0'));
        }
        return [.. steps];
    }

    public override string ToString() => $"{Type}-{Level}";
}
