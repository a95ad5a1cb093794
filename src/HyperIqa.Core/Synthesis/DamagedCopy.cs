using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.ResNet;

namespace HyperIqa.Core.Synthesis;

/// <param name="Strength">See <see cref="CameraDamage.Apply"/>.</param>
internal readonly record struct DamageStep(DamageKind Kind, double Strength);

/// <summary>
/// Part of a well-rated training image, damaged as a camera or an upload might, or changed in a way that does no harm.
/// No rated set holds a black frame or a caption over blur. The labels come from the damage, and no person gave them.
/// </summary>
/// <param name="Number">With the seed, it fixes every random choice.</param>
/// <param name="Row">The index of the training row.</param>
internal sealed record DamagedCopy(int Number, int Row, DamageStep[] Steps, HarmlessStyle? Look, bool HasOverlay)
{
    private const double HarmlessShare = 0.22, SecondStepShare = 0.15;

    /// <summary>Copies come in many sizes, so that their size cannot pass for their damage.</summary>
    private const int MinSide = Windows.PatchSize, MaxSide = 480;

    /// <summary>Each kind, as often as it is to be drawn.</summary>
    private static readonly DamageKind[] Kinds =
    [
        .. new (DamageKind Kind, int Share)[]
        {
            (DamageKind.Defocus, 6), (DamageKind.Shake, 4), (DamageKind.Enlarging, 2), (DamageKind.Pixelation, 1),
            (DamageKind.Underexposure, 5), (DamageKind.Overexposure, 5), (DamageKind.LostContrast, 5),
            (DamageKind.SensorNoise, 5), (DamageKind.Oversharpening, 4), (DamageKind.Compression, 5),
            (DamageKind.FlatFrame, 2), (DamageKind.PartFlatFrame, 3),
        }.SelectMany(each => Enumerable.Repeat(each.Kind, each.Share)),
    ];

    /// <summary>What comes with other damage in real photos.</summary>
    private static readonly DamageKind[] SecondKinds =
        [DamageKind.Defocus, DamageKind.Shake, DamageKind.Underexposure, DamageKind.SensorNoise];

    /// <summary>Those that are most easily taken for a fault, as often as they are to be made.</summary>
    private static readonly HarmlessStyle[] MisleadingLooks =
    [
        HarmlessStyle.OnPlainBackground, HarmlessStyle.SoftBackground, HarmlessStyle.OnPlainBackground,
        HarmlessStyle.LowKey,
    ];

    /// <summary>Copies of the best third of the rows. Raising either count keeps the copies that it had.</summary>
    public static DamagedCopy[] Choose(Dataset dataset, int copies, int looks, int seed)
    {
        var sources = DistortionSeries.BestThird(dataset, "copy", seed);
        int Source(int number) => sources[number % sources.Length];
        return
        [
            .. Enumerable.Range(0, copies).Select(number => Draw(number, Source(number), seed)),
            .. Enumerable.Range(0, looks).Select(index => new DamagedCopy(
                ~index, Source(index), [], MisleadingLooks[index % MisleadingLooks.Length], HasOverlay: false)),
        ];
    }

    public RgbImage Make(RgbImage source, int seed)
    {
        var random = SeededRandom.For(seed, "copy pixels", Number);
        var side = MinSide + random.Next(MaxSide - MinSide + 1);
        int Side(int room) => Math.Min(room, Math.Max(MinSide, side - 32 + random.Next(64)));

        // Near the middle, where the subject is: a corner of a good photo may well be soft or flat.
        int Start(int room) => (room / 4) + random.Next((room / 2) + 1);
        var (width, height) = (Side(source.Width), Side(source.Height));
        var image = source.Crop(
            Start(source.Width - width), Start(source.Height - height), width, height, mirrored: random.Next(2) == 1);

        if (Look is { } look)
            image = HarmlessStyles.Apply(image, look, random.NextDouble);
        foreach (var step in Steps)
            image = CameraDamage.Apply(image, step.Kind, step.Strength, random.NextDouble);
        if (Steps is not [{ Kind: DamageKind.Compression }] && random.NextDouble() < 0.75)
            image = CameraDamage.Finish(image, random.NextDouble);
        return HasOverlay ? Overlays.Apply(image, random.NextDouble) : image;
    }

    private static DamagedCopy Draw(int number, int row, int seed)
    {
        var random = SeededRandom.For(seed, "copy", number);
        bool Chance(double share) => random.NextDouble() < share;
        T OneOf<T>(T[] choices) => choices[random.Next(choices.Length)];
        if (Chance(HarmlessShare))
        {
            var isPlain = Chance(0.55);
            return new(number, row, [], isPlain ? null : OneOf(Enum.GetValues<HarmlessStyle>()), Chance(
                isPlain ? 0.7 : 0.1));
        }

        var first = new DamageStep(OneOf(Kinds), 0.05 + (0.95 * random.NextDouble()));
        var second = new DamageStep(OneOf(SecondKinds), 0.1 + (0.4 * random.NextDouble()));
        var isAlone = !Chance(SecondStepShare)
            || DamageLabels.FaultOf(first.Kind) is Fault.Blank or Fault.Oversharpened;
        DamageStep[] steps = isAlone ? [first] : [.. new[] { first, second }.OrderBy(step => step.Kind)];
        var hasOverlay = Chance(DamageLabels.FaultOf(first.Kind) == Fault.Blurry ? 0.4 : 0.15);
        return new(number, row, steps, Chance(0.05) ? HarmlessStyle.BlackAndWhite : null, hasOverlay);
    }
}
