using HyperIqa.Core.Regression;
using HyperIqa.Core.Synthesis.Copies;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Core.Methods.Kernel;

/// <summary>What a regression should give for an image.</summary>
/// <param name="Weight">Against a row of the first data set.</param>
internal readonly record struct Aim(double Weight, float[] Targets, Bound Bound = Bound.Exact);

/// <summary>Turns the way that a copy was made into targets. Outputs are in deviations of the ratings.</summary>
/// <param name="floor">The output for a worthless image.</param>
internal sealed class CopyTargets(double floor, double gradedWeight)
{
    /// <summary>A graded copy keeps its original's score up to the first MDSI, and none from the second.</summary>
    private const double UnharmedDistance = 0.17, WorthlessDistance = 0.48;

    /// <summary>From this MDSI on, a graded copy's fault has the severity 1.</summary>
    private const double RuinedDistance = 0.45;

    /// <summary>MDSI judges random damage less well than blur, noise and compression, so that counts less.</summary>
    private const double RandomDamageShare = 0.2;

    /// <summary>The least output of a sound picture, and the most that a style may cost a photo.</summary>
    private const double SoundOutput = 0.35, StyleCost = 0.75;

    /// <summary>A ruined picture's output is at most this share of the way from the floor to the mean.</summary>
    private const double RuinedShare = 0.3;

    /// <summary>A photo over this output has no faults. Nobody has said what the others have.</summary>
    private const double FaultlessOutput = -0.5;

    /// <summary>
    /// No scene resembles a picture that is broken up, blank or blocky, so that is wholly damaged at the first
    /// severity. Other faults, such as darkness or blur, only begin to count at the second.
    /// </summary>
    private const float DigitalSeverity = 0.75f, NaturalSeverity = 0.4f;

    /// <summary>The aim of the fault regression for an image with no fault.</summary>
    public static Aim Faultless(double weight) => new(weight, [0, .. CopyLabel.Sound.Severities], Bound.AtMost);

    /// <summary>Sound images count extra when faults are learnt, or those that resemble one would fail.</summary>
    public static Aim ForFaults(double output, bool isOfFirstSet) =>
        Faultless(output <= FaultlessOutput ? 0 : isOfFirstSet ? 4 : 1);

    /// <summary>Its targets are how damaged the copy is, and then the <see cref="FaultOutputs"/>.</summary>
    /// <param name="original">The output of the photo that it is made from.</param>
    public static Aim ForFaults(Copy copy, CopyLabel label, double original) => copy.Kind switch
    {
        CopyKind.Damaged or CopyKind.Captioned => Damaged(copy, label.Severities),
        CopyKind.Graded when label.Families is [] => Graded(label),
        CopyKind.Unchanged => ForFaults(original, copy.Row is not { Set: > 0 }),
        CopyKind.Styled or CopyKind.Isolated or CopyKind.Sound => Faultless(3),
        _ => Faultless(0),
    };

    /// <param name="original">The output of the photo that it is made from.</param>
    /// <param name="weight">Of that photo.</param>
    public Aim ForQuality(Copy copy, CopyLabel label, double original, double weight)
    {
        static Aim Of(double weight, double output, Bound bound = Bound.Exact) => new(weight, [(float)output], bound);
        var shown = copy.Row is null ? original : Math.Min(original, BestOutput(label.ShortSide));
        return copy.Kind switch
        {
            CopyKind.Unchanged => Of(0.3 * weight, shown),
            CopyKind.Graded => Of(
                gradedWeight * (label.Families is [] ? 1 : RandomDamageShare),
                double.Lerp(shown, floor, Share(label, WorthlessDistance))),
            CopyKind.Sound => Of(0.3, SoundOutput, Bound.AtLeast),
            CopyKind.Styled or CopyKind.Isolated => Of(
                0.1, Math.Min(original - StyleCost, SoundOutput), Bound.AtLeast),
            CopyKind.Damaged or CopyKind.Captioned => Of(
                IsDigital(copy.Family!.Fault) ? 0.02 : 0.1,
                double.Lerp(original, floor * (1 - RuinedShare), label.Severities.Max()),
                Bound.AtMost),
            _ => Of(0, original),
        };
    }

    private static bool IsDigital(Fault fault) => fault is Fault.Corrupted or Fault.Blank or Fault.Compressed;

    /// <summary>A thumbnail shows too little to be good: at 100 pixels it is a little under the mean at best.</summary>
    private static double BestOutput(int shortSide) =>
        shortSide >= 256 ? double.MaxValue : Math.Max(-0.45, -0.3 + (1.25 * Math.Log2(shortSide / 97.0)));

    /// <summary>How far a graded copy is from unharmed to an MDSI, from 0 to 1.</summary>
    private static double Share(CopyLabel label, double distance)
    {
        var measured = double.Lerp(label.Distance.Whole, label.Distance.Part, 0.75);
        return Math.Clamp((measured - UnharmedDistance) / (distance - UnharmedDistance), 0, 1);
    }

    /// <summary>The score already falls by degrees for these, so a strong one may be damage, but need not.</summary>
    private static Aim Graded(CopyLabel label)
    {
        var severity = (float)Share(label, RuinedDistance);
        return new(
            1, [0, .. label.Severities.Select(one => one * severity)],
            severity > NaturalSeverity ? Bound.AtLeast : Bound.AtMost);
    }

    /// <summary>A damaged drawing or pattern can look intended, so copies of rated photos count more.</summary>
    private static Aim Damaged(Copy copy, float[] severities)
    {
        var isFaint = copy.Family!.IsFaint || copy.Kind == CopyKind.Captioned;
        var digital = severities.Where((_, at) => isFaint || IsDigital(FaultOutputs.FaultAt(at))).Max();
        var natural = (severities.Max() - NaturalSeverity) / (1 - NaturalSeverity);
        var damage = Math.Clamp(Math.Max(digital / DigitalSeverity, natural), 0, 1);
        var weight = (isFaint ? 3 : 1) * (copy.Row is null ? 0.35 : 1);
        return new(weight, [damage, .. severities], damage > 0 ? Bound.AtLeast : Bound.AtMost);
    }
}
