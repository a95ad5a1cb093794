using System.Globalization;
using System.Text.RegularExpressions;
using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets.Published;

/// <summary>TID and KADID, whose files are named by three numbers: reference, type and level.</summary>
internal static partial class NumberedSets
{
    private const string KadidList = "names_with_mos.txt";
    private const int Tid2008Rows = 25 * 17 * 4;

    public static PublishedSet Tid2013 { get; } = Tid("2013", other: "2008");

    public static PublishedSet Tid2008 { get; } = Tid("2008", other: "2013");

    public static PublishedSet Kadid { get; } = new()
    {
        Name = "kadid",
        Title = "KADID-10k",
        Publisher = "the University of Konstanz (Lin, Hosu and Saupe), database.mmsp-kn.de",
        Layout = "dmos.csv and images/",
        LabelFiles = ["dmos.csv", KadidList],
        ImageFolders = ["images"],
        ReferenceFolders = ["images"],
        Owns = path => path.EndsWith(KadidList, StringComparison.OrdinalIgnoreCase)
            ? Numbered(path).Count > 0
            : LabelFile.HasColumns(path, "dist_img", "ref_img", "dmos") && Numbered(path).Count > 0,

        // The column is called dmos, but higher is better.
        Read = labels => labels.IsNamed(KadidList)
            ? labels.ReadList(row => Describe(row, ".png"))
            : labels.ReadColumns(Sheet.Read(labels.Path), ["dist_img", "dmos"], row => Describe(row, ".png")),
    };

    private static PublishedSet Tid(string year, string other) => new()
    {
        Name = $"tid{year}",
        Title = $"TID{year}",
        Publisher = $"Ponomarenko and others, ponomarenko.info/tid{year}.htm",
        Layout = "mos_with_names.txt, distorted_images/ and reference_images/",
        LabelFiles = ["mos_with_names.txt"],
        ImageFolders = ["distorted_images"],
        ReferenceFolders = ["reference_images"],
        SimilarSet = $"tid{other}",
        Owns = path => CanBeTid(year, path),
        Read = labels => labels.ReadList(row => Describe(row, ".BMP")),
    };

    /// <summary>TID2008 stops at type 17 and level 4. So may a part of TID2013: then the folder tells.</summary>
    private static bool CanBeTid(string year, string path)
    {
        var names = Numbered(path);
        if (names.Any(name => Number(name, "type") > 17 || Number(name, "level") > 4))
            return year == "2013";
        if (ImageNames.Parts(path).Select(Wording.Key).LastOrDefault(part => part.Contains("tid20")) is { } folder)
            return folder.Contains(year);
        return names.Count == Tid2008Rows ? year == "2008" : names.Count > 0;
    }

    private static List<Match> Numbered(string path) =>
    [
        .. Sheet.Read(path).Rows.SelectMany(row => row.Cells, (_, cell) => Name().Match(cell.Text))
            .Where(name => name.Success),
    ];

    private static RatedImage? Describe(LabelRow row, string referenceExtension)
    {
        var name = Name().Match(row.Name(0));
        if (!name.Success)
            return row.Reject($"{Wording.Quote(row.Name(0))} is not a name like I01_02_3{referenceExtension}");
        var reference = $"I{name.Groups["reference"].Value}{referenceExtension}";
        return row.Image() with
        {
            Reference = reference,
            Group = reference,
            Type = name.Groups["type"].Value,
            Level = Number(name, "level"),
        };
    }

    private static int Number(Match name, string part) =>
        int.Parse(name.Groups[part].Value, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^[iI](?<reference>[0-9]{2})_(?<type>[0-9]{2})_(?<level>[0-9]{1,2})\.\w+$")]
    private static partial Regex Name();
}
