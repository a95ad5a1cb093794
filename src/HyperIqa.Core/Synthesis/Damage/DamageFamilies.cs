using static HyperIqa.Fault;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>The table behind <see cref="DamageFamily.All"/>.</summary>
internal static class DamageFamilies
{
    public static DamageFamily[] List() =>
    [
        AtReferenceSize(CameraDamage.Defocus),
        AtReferenceSize(CameraDamage.Shake),
        AtReferenceSize(CameraDamage.Enlarging),
        AtReferenceSize(CameraDamage.Pixelation) with { CanBePartial = true },
        new("double-image", Blurry, BlurDamage.DoubleImage) { IsFaint = true },
        new("echoes", Blurry, BlurDamage.Echoes) { IsFaint = true },
        new("zoom-blur", Blurry, BlurDamage.Zoom),
        new("rotation-blur", Blurry, BlurDamage.Rotation),
        new("random-kernel", Blurry, BlurDamage.RandomKernel),
        new("wet-lens", Blurry, BlurDamage.WetLens),
        new("smeared-lens", Blurry, BlurDamage.SmearedLens),
        new("rank-filter", Blurry, BlurDamage.RankFilter),

        CameraDamage.Underexposure,
        new("uneven-darkness", Dark, LightDamage.UnevenDarkness),
        new("flicker", Dark, LightDamage.Flicker) { IsFaint = true },

        CameraDamage.Overexposure with { OnlyRecolours = true },
        new("flare", Overexposed, LightDamage.Flare),
        new("light-leak", Overexposed, LightDamage.LightLeak),
        new("bloom", Overexposed, LightDamage.Bloom),

        CameraDamage.LostContrast,
        new("fog", LowContrast, LightDamage.Fog),

        AtMostReferenceSize(CameraDamage.Noise),
        new("impulses", Noisy, InterferenceDamage.Impulses) { CanBePartial = true },
        new("correlated-noise", Noisy, InterferenceDamage.CorrelatedNoise) { CanBePartial = true },
        new("static", Noisy, InterferenceDamage.Static) { CanBePartial = true },

        AtMostReferenceSize(CameraDamage.Compression),
        new("repeated-jpeg", Compressed, CodecDamage.RepeatedJpeg),
        new("webp", Compressed, CodecDamage.WebP),
        new("jpeg-2000", Compressed, CodecDamage.Jpeg2000),
        new("posterising", Compressed, QuantisationDamage.Posterise) { OnlyRecolours = true, IsFaint = true },
        new("tiny-palette", Compressed, QuantisationDamage.TinyPalette) { OnlyRecolours = true },
        new("dither", Compressed, QuantisationDamage.Dither),

        AtMostReferenceSize(CameraDamage.Oversharpening),
        new("halos", Oversharpened, FilterDamage.Halos),
        new("ringing", Oversharpened, FilterDamage.Ringing),

        CameraDamage.FlatFrame,
        CameraDamage.PartFlatFrame,
        new("cut-download", Blank, CodecDamage.CutDownload) { IsFaint = true },

        new("jpeg-byte-errors", Corrupted, CodecDamage.JpegByteErrors),
        new("jpeg-shift", Corrupted, CodecDamage.JpegShift),
        new("stream-smear", Corrupted, CodecDamage.StreamSmear),
        new("motion-drift", Corrupted, CodecDamage.MotionDrift),
        new("prediction-errors", Corrupted, CodecDamage.PredictionErrors),
        new("shuffled-blocks", Corrupted, BlockDamage.Shuffle) { CanBePartial = true },
        new("lost-blocks", Corrupted, BlockDamage.Lose) { CanBePartial = true },
        new("block-operations", Corrupted, BlockDamage.RandomOperations) { CanBePartial = true },
        new("pasted-rectangles", Corrupted, BlockDamage.PasteRectangles),
        new("memory-pattern", Corrupted, BlockDamage.MemoryPattern),
        new("stray-triangles", Corrupted, BlockDamage.StrayTriangles),
        new("wrong-stride", Corrupted, LayoutDamage.WrongStride) { CanBePartial = true },
        new("wrong-pixel-format", Corrupted, LayoutDamage.WrongPixelFormat),
        new("row-shifts", Corrupted, LayoutDamage.RowShifts) { CanBePartial = true },
        new("interlacing", Corrupted, LayoutDamage.Interlacing) { CanBePartial = true },
        new("misregistration", Corrupted, LayoutDamage.Misregistration) { CanBePartial = true },
        new("feed-slips", Corrupted, LayoutDamage.FeedSlips),
        new("sorted-pixels", Corrupted, LayoutDamage.SortedPixels) { CanBePartial = true },
        new("smooth-warp", Corrupted, WarpDamage.Smooth) { CanBePartial = true },
        new("waves", Corrupted, WarpDamage.Waves) { CanBePartial = true },
        new("swirls", Corrupted, WarpDamage.Swirls),
        new("scattered-pixels", Corrupted, WarpDamage.Scatter) { CanBePartial = true },
        new("cells", Corrupted, WarpDamage.Cells) { CanBePartial = true },
        new("gratings", Corrupted, InterferenceDamage.Gratings) { CanBePartial = true },
        new("banding", Corrupted, InterferenceDamage.Banding) { CanBePartial = true },
        new("scan-lines", Corrupted, InterferenceDamage.ScanLines) { CanBePartial = true },
        new("dead-lines", Corrupted, InterferenceDamage.DeadLines) { CanBePartial = true },
        new("blotches", Corrupted, InterferenceDamage.Blotches),
        new("scratches", Corrupted, InterferenceDamage.Scratches),
        new("halftone", Corrupted, QuantisationDamage.Halftone),
        new("photocopy", Corrupted, QuantisationDamage.Photocopy),
        new("edge-filter", Corrupted, FilterDamage.EdgeFilter) { CanBePartial = true },
        new("spectrum-mask", Corrupted, FilterDamage.SpectrumMask) { CanBePartial = true },
        new("tone-curves", Corrupted, ColourDamage.ToneCurves) { OnlyRecolours = true, CanBePartial = true },
        new("colour-matrix", Corrupted, ColourDamage.ColourMatrix) { OnlyRecolours = true, CanBePartial = true },
        new("clipped-colours", Corrupted, ColourDamage.ClippedColours) { OnlyRecolours = true },
        new("bit-operations", Corrupted, ColourDamage.BitOperations) { OnlyRecolours = true, CanBePartial = true },

        new("finger", Obstructed, ObstructionDamage.Finger),
        new("strap", Obstructed, ObstructionDamage.Strap),
        new("occluder", Obstructed, ObstructionDamage.Occluder),
        new("dirt", Obstructed, ObstructionDamage.Dirt),
        new("mesh", Obstructed, ObstructionDamage.Mesh),

        new("channel-gains", ColourCast, ColourDamage.ChannelGains) { OnlyRecolours = true },
        new("lost-channel", ColourCast, ColourDamage.LostChannel) { OnlyRecolours = true },
        new("colour-wash", ColourCast, ColourDamage.ColourWash) { OnlyRecolours = true },
    ];

    /// <summary>Applies a blur to a resized copy, unless the image is near the size that its lengths suit.</summary>
    private static DamageFamily AtReferenceSize(DamageFamily family) => family with
    {
        Operation = (image, strength, random) => image.WhileResized(
            image.Scale() is > 0.7f and < 1.2f ? 1 : 1 / image.Scale(), copy => family.Apply(copy, strength, random)),
    };

    /// <inheritdoc cref="PixelOperations.AtMostReferenceSize"/>
    private static DamageFamily AtMostReferenceSize(DamageFamily family) => family with
    {
        Operation = (image, strength, random) =>
            image.AtMostReferenceSize(copy => family.Apply(copy, strength, random)),
    };
}
