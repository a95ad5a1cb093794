using System.Text.RegularExpressions;
using HyperIqa.Cli.Output;
using HyperIqa.Core.Experiments;
using HyperIqa.Data.Files;

namespace HyperIqa.Cli.Eval;

/// <summary>The --out of several models or data sets: the table in each format, and runs named SET/MODEL.</summary>
internal sealed class TableFolder
{
    private const int LongestName = 100;

    private static readonly (string Name, ResultFormat Format)[] Tables =
    [
        ("table.md", ResultFormat.Markdown), ("table.tex", ResultFormat.Latex), ("table.csv", ResultFormat.Csv),
        ("figures.json", ResultFormat.Json),
    ];

    private readonly string root;
    private readonly string[] sets, models;

    /// <summary>Throws if it would overwrite anything but a table over splits, whose command may be repeated.</summary>
    public TableFolder(string root, IReadOnlyList<TestedSet> sets, IEnumerable<string> models)
    {
        this.root = root;
        this.sets = FolderNames(
            sets.Select(set => $"{set.Name} {(set.Splits is [] ? DataSplit.Name(set.Side) : "splits")}"));
        this.models = FolderNames(models);
        if (sets[0].Splits is not [] && Directory.Exists(Path.Combine(root, this.sets[0])))
            return;
        TestFiles.RequireRoomIn(root);
        if (Tables.FirstOrDefault(table => Path.Exists(Path.Combine(root, table.Name))).Name is { } old)
            throw new BiqaException($"{root}: there is a {old} here already. Pass another --out.");
        foreach (var set in this.sets)
        {
            foreach (var model in this.models)
                TestFiles.RequireRoomIn(Path.Combine(root, set, model));
        }
    }

    public string Run(int set, int model) => Path.Combine(root, sets[set], models[model]);

    public void Write(ModelTable table)
    {
        Directory.CreateDirectory(Path.Combine(root, sets[0]));
        foreach (var (name, format) in Tables)
        {
            using var text = new StringWriter { NewLine = "\n" };
            table.Write(text, format);
            AtomicFile.WriteText(Path.Combine(root, name), text.ToString());
        }
    }

    /// <summary>Letters, digits, _ and - alone. They are numbered if any two would be alike.</summary>
    private static string[] FolderNames(IEnumerable<string> names)
    {
        string[] plain =
        [
            .. names.Select(name => Regex.Replace(name, @"\W+", "-").Trim('-'))
                .Select(name => name[Math.Max(0, name.Length - LongestName)..]),
        ];
        return plain.Contains("") || plain.Distinct(StringComparer.OrdinalIgnoreCase).Count() < plain.Length
            ? [.. plain.Select((name, at) => $"{at + 1}-{name}")]
            : plain;
    }
}
