using System.Globalization;
using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets.Published;

/// <summary>CSIQ, whose files are named reference.type.level.png.</summary>
internal static class CsiqSet
{
    public static PublishedSet Csiq { get; } = new()
    {
        Name = "csiq",
        Title = "CSIQ",
        Publisher = "Oklahoma State University (Larson and Chandler), vision.okstate.edu/csiq",
        Layout = "csiq.DMOS.xlsx or csiq_label.txt, dst_imgs/ or dst_imgs_all/, and src_imgs/",
        LabelFiles = ["csiq.DMOS.xlsx", "csiq.beta.xlsx", "csiq_label.txt"],
        ImageFolders = ["dst_imgs", "dst_imgs_all"],
        ReferenceFolders = ["src_imgs"],
        HigherIsBetter = false,
        LabelsComeApart = true,
        TypesHaveFolders = true,
        Read = labels => labels.HasExtension(".txt")
            ? labels.ReadList(row => Describe(row, row.Name(0)))
            : labels.ReadColumns(
                Sheet.Read(labels.Path, "all_by_image"), ["image", "dmos", "dst_type", "dst_lev"], ReadSheetRow),
    };

    private static RatedImage? ReadSheetRow(LabelRow row)
    {
        var type = Wording.Key(row.Text(2)) switch
        {
            "noise" => "AWGN",
            "blur" => "BLUR",
            "jpeg" => "JPEG",
            var same => same,
        };
        return Describe(row, $"{row.Text(0)}.{type}.{row.Text(3)}.png");
    }

    private static RatedImage? Describe(LabelRow row, string name)
    {
        if (Path.GetFileName(name).ToLowerInvariant().Split('.') is not [var scene, var type, var step, _]
            || scene.Length == 0 || type.Length == 0
            || !int.TryParse(step, NumberStyles.None, CultureInfo.InvariantCulture, out var level))
            return row.Reject($"{Wording.Quote(name)} is not a name like 1600.AWGN.1.png");
        var reference = $"{scene}.png";
        return new RatedImage(name, name, row.Number(1))
        {
            Reference = reference,
            Group = reference,
            Type = type,
            Level = level,
        };
    }
}
