using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;
using static HyperIqa.Core.Synthesis.Damage.DamageSymptom;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>The table behind <see cref="DamageFamily.All"/>.</summary>
internal static class DamageFamilies
{
    public static DamageFamily[] List() =>
    [
        new("defocus", Blurry, Camera(DamageKind.Defocus)),
        new("shake", Blurry, Camera(DamageKind.Shake)),
        new("enlarging", Blurry, Camera(DamageKind.Enlarging)),
        new("pixelation", Blurry, Camera(DamageKind.Pixelation)) { CanBePartial = true },
        new("double-image", Blurry, BlurDamage.DoubleImage),
        new("echoes", Blurry, BlurDamage.Echoes),
        new("zoom-blur", Blurry, BlurDamage.Zoom),
        new("rotation-blur", Blurry, BlurDamage.Rotation),
        new("random-kernel", Blurry, BlurDamage.RandomKernel),
        new("wet-lens", Blurry, BlurDamage.WetLens),
        new("smeared-lens", Blurry, BlurDamage.SmearedLens),
        new("rank-filter", Blurry, BlurDamage.RankFilter),

        new("underexposure", Dark, Camera(DamageKind.Underexposure)),
        new("uneven-darkness", Dark, LightDamage.UnevenDarkness),

        new("overexposure", Overexposed, Camera(DamageKind.Overexposure)) { OnlyRecolours = true },
        new("flare", Overexposed, LightDamage.Flare),
        new("light-leak", Overexposed, LightDamage.LightLeak),
        new("bloom", Overexposed, LightDamage.Bloom),

        new("lost-contrast", LowContrast, Camera(DamageKind.LostContrast)),
        new("fog", LowContrast, LightDamage.Fog),

        new("sensor-noise", Noisy, Camera(DamageKind.SensorNoise)),
        new("impulses", Noisy, InterferenceDamage.Impulses) { CanBePartial = true },
        new("correlated-noise", Noisy, InterferenceDamage.CorrelatedNoise) { CanBePartial = true },
        new("static", Noisy, InterferenceDamage.Static) { CanBePartial = true },

        new("compression", Compressed, Camera(DamageKind.Compression)),
        new("repeated-jpeg", Compressed, CodecDamage.RepeatedJpeg),
        new("webp", Compressed, CodecDamage.WebP),
        new("jpeg-2000", Compressed, CodecDamage.Jpeg2000),
        new("posterising", Compressed, QuantisationDamage.Posterise) { OnlyRecolours = true },
        new("tiny-palette", Compressed, QuantisationDamage.TinyPalette) { OnlyRecolours = true },
        new("dither", Compressed, QuantisationDamage.Dither),

        new("oversharpening", Oversharpened, Camera(DamageKind.Oversharpening)),
        new("halos", Oversharpened, FilterDamage.Halos),
        new("ringing", Oversharpened, FilterDamage.Ringing),

        new("flat-frame", Blank, Camera(DamageKind.FlatFrame)),
        new("part-flat-frame", Blank, Camera(DamageKind.PartFlatFrame)),
        new("cut-download", Blank, CodecDamage.CutDownload),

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

    private static Func<RgbImage, double, Func<double>, RgbImage> Camera(DamageKind kind) =>
        (image, strength, random) => ApplyCameraDamage(image, kind, strength, random);

    /// <summary><see cref="CameraDamage"/> sets its lengths for 500 pixels, so other sizes are resized.</summary>
    private static RgbImage ApplyCameraDamage(RgbImage image, DamageKind kind, double strength, Func<double> random)
    {
        return kind switch
        {
            DamageKind.Defocus or DamageKind.Shake or DamageKind.Enlarging or DamageKind.Pixelation =>
                image.WhileResized(image.Scale() is > 0.7f and < 1.2f ? 1 : 1 / image.Scale(), Apply),
            DamageKind.SensorNoise or DamageKind.Oversharpening or DamageKind.Compression =>
                image.AtMostReferenceSize(Apply),
            _ => Apply(image),
        };

        RgbImage Apply(RgbImage source) => CameraDamage.Apply(source, kind, strength, random);
    }
}
