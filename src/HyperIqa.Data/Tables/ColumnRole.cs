namespace HyperIqa.Data.Tables;

/// <summary>What a column is for, and the names that it usually goes by.</summary>
/// <param name="Flag">The option that names the column, if the command has one.</param>
/// <param name="Names">Names as <see cref="Wording.Key"/> gives them, in groups from the surest to the least.</param>
internal sealed record ColumnRole(string What, string? Flag, params string[] Names)
{
    public static ColumnRole Image { get; } = new(
        "image",
        "--path-column",
        "path filepath imagepath imgpath distortedpath distpath distimg distimgpath distname distortedimage",
        "file filename image imagename imagefile imagefilename img imgname photo picture",
        "name imageid id");

    public static ColumnRole Mos { get; } = new(
        "score",
        "--mos-column",
        "mos dmos moszscore meanopinionscore",
        "score rating quality qualityscore meanscore meanrating grade",
        "label mean target");

    public static ColumnRole Prediction { get; } = new(
        "score",
        "--score-column",
        "prediction pred predicted predictedscore predictedmos predscore predmos",
        "score",
        "quality");

    public static ColumnRole Reference { get; } = new(
        "reference",
        "--reference-column",
        "reference ref refimg refimage refname refpath referencepath referenceimage");

    public static ColumnRole Group { get; } = new("group", "--group-column", "group groupid", "scene sceneid");

    public static ColumnRole Type { get; } = new(
        "type", "--type-column", "distortion distortiontype disttype", "type", "category");

    public static ColumnRole Level { get; } = new("level", null, "distortionlevel distlevel", "level");

    public static ColumnRole Split { get; } = new("split", "--split-column", "split", "set subset partition");

    public static ColumnRole Rater { get; } = new(
        "rater",
        "--rater-column",
        "rater raterid ratername annotator annotatorid observer observerid participant participantid",
        "worker workerid judge reviewer assessor evaluator voter respondent subjectid",
        "subject user userid username");

    /// <summary>The user's choice: a name, a number from 1, or "none".</summary>
    public string? Chosen { get; init; }

    public string Remedy => Flag is null
        ? $"Name the {What} column \"{Names[0].Split(' ')[0]}\" in a header."
        : $"Choose the {What} column with {Flag} NAME or NUMBER.";

    /// <summary>The columns of <paramref name="header"/> with a fitting name, grouped as <see cref="Names"/>.</summary>
    public List<int[]> Matches(SheetRow header)
    {
        var keys = header.Cells.Select(cell => Wording.Key(cell.Text)).ToList();
        var groups = Chosen is null ? Names.Select(names => names.Split(' ')) : [[Wording.Key(Chosen)]];
        return
        [
            .. groups
                .Select(names => Enumerable.Range(0, keys.Count).Where(at => names.Contains(keys[at])).ToArray())
                .Where(columns => columns.Length > 0),
        ];
    }
}
