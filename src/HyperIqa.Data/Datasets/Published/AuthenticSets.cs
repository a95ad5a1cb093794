using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets.Published;

/// <summary>The sets of photos with the faults that they were taken with. They have no references.</summary>
internal static class AuthenticSets
{
    private const string KoniqScores = "koniq10k_scores_and_distributions.csv";
    private const string KoniqSets = "koniq10k_distributions_sets.csv";
    private const string BiqTrain = "Train (Images and MOS).csv";
    private const string BiqTest = "Test (Images and MOS).csv";

    // These were shown to train the people who rated LIVE Challenge.
    private const int LiveChallengePracticeImages = 7;

    public static PublishedSet Koniq { get; } = new()
    {
        Name = "koniq",
        Title = "KonIQ-10k",
        Publisher = "the University of Konstanz (Hosu, Lin, Sziranyi and Saupe), database.mmsp-kn.de",
        Layout = $"{KoniqScores} or {KoniqSets}, and 512x384/ or 1024x768/",
        LabelFiles = [KoniqSets, KoniqScores],
        ImageFolders = ["512x384", "1024x768"],
        LabelsComeApart = true,
        Read = ReadKoniq,
    };

    public static PublishedSet LiveChallenge { get; } = new()
    {
        Name = "livec",
        Title = "LIVE Challenge",
        Publisher = "the University of Texas at Austin (Ghadiyaram and Bovik), "
            + "live.ece.utexas.edu/research/ChallengeDB",
        Layout = "Data/AllImages_release.mat, Data/AllMOS_release.mat and Images/",
        LabelFiles = ["AllMOS_release.mat", "AllImages_release.mat"],
        LabelFolder = "Data",
        ImageFolders = ["Images"],
        Read = ReadLiveChallenge,
    };

    public static PublishedSet Bid { get; } = new()
    {
        Name = "bid",
        Title = "BID",
        Publisher = "the Federal University of Rio de Janeiro (Ciancio and others)",
        Layout = "DatabaseGrades.xls or .xlsx beside DatabaseImage0001.JPG and the other images",
        LabelFiles = ["DatabaseGrades.xls", "DatabaseGrades.xlsx"],
        ImageFolders = [],
        Read = labels => labels.ReadColumns(
            Sheet.Read(labels.Path), ["Image Number", "Average Subjective Grade"], ReadBidRow),
    };

    public static PublishedSet Spaq { get; } = new()
    {
        Name = "spaq",
        Title = "SPAQ",
        Publisher = "Fang, Zhu, Zeng, Ma and Wang, github.com/h4nwei/SPAQ",
        Layout = "Annotations/MOS and Image attribute scores.xlsx and TestImage/",
        LabelFiles = ["MOS and Image attribute scores.xlsx"],
        LabelFolder = "Annotations",
        ImageFolders = ["TestImage"],
        LabelsComeApart = true,
        Read = labels => labels.ReadColumns(Sheet.Read(labels.Path), ["Image name", "MOS"], row => row.Image()),
    };

    public static PublishedSet Biq2021 { get; } = new()
    {
        Name = "biq2021",
        Title = "BIQ2021",
        Publisher = "Ahmed and Asif, github.com/nisarahmedrana/BIQ2021",
        Layout = $"{BiqTrain}, {BiqTest} and Images/",
        LabelFiles = [BiqTrain, BiqTest],
        ImageFolders = ["Images"],
        Read = labels => [.. ReadBiq(labels, BiqTrain, Subset.Train), .. ReadBiq(labels, BiqTest, Subset.Test)],
    };

    private static List<RatedImage> ReadKoniq(LabelFile labels)
    {
        // Here MOS runs from 1 to 5. The papers use MOS_zscore, which the other file calls MOS.
        var sheet = Sheet.Read(labels.Path);
        if (labels.IsNamed(KoniqScores))
            return labels.ReadColumns(sheet, ["image_name", "MOS_zscore"], row => row.Image());
        return labels.ReadColumns(
            sheet,
            ["image_name", "MOS", "set"],
            row => row.Image() is var image && UserTable.ParseSubset(row.Text(2)) is { } subset
                ? image with { Subset = subset }
                : row.Reject($"the set {Wording.Quote(row.Text(2))} is not training, validation or test"));
    }

    private static IEnumerable<RatedImage> ReadLiveChallenge(LabelFile labels)
    {
        var names = MatFile.Read(labels.RequireBeside("AllImages_release.mat")).Texts("AllImages_release");
        var scores = MatFile.Read(labels.RequireBeside("AllMOS_release.mat")).Numbers("AllMOS_release");
        if (names.Count != scores.Length || names.Distinct().Count() != scores.Length)
        {
            throw new BiqaException(
                $"{labels.Folder} has {scores.Length} scores for {names.Distinct().Count()} names in {names.Count} "
                + "rows. Download both files again.");
        }
        return names.Zip(scores, (name, mos) => new RatedImage(name, name, mos)).Skip(LiveChallengePracticeImages);
    }

    private static RatedImage? ReadBidRow(LabelRow row)
    {
        if (row.IsBlank)
            return null;
        var number = row.Number(0, "image number");
        if (!double.IsInteger(number) || number is < 0 or > 9999)
            return row.Reject($"the image number {Wording.Quote(row.Text(0))} is not a whole number below 10000");
        var name = $"DatabaseImage{(int)number:D4}.JPG";
        return new RatedImage(name, name, row.Number(1));
    }

    private static List<RatedImage> ReadBiq(LabelFile labels, string list, Subset subset)
    {
        if (labels.Beside(list) is not { } path)
        {
            labels.Notes.Add($"{labels.Folder} has no {list}, so only the other list of BIQ2021 is read.");
            return [];
        }

        // A name such as "ss03 (954).jpg" starts with the part of the set, and the parts differ much in quality.
        return labels.ReadColumns(
            Sheet.Read(path),
            ["Image Name", "MOS"],
            row => row.Image() with { Subset = subset, Type = row.Name(0).Split(' ', '(')[0].ToLowerInvariant() });
    }
}
