using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Data.Files;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Report;

internal sealed class ReportCommand : BiqaCommand
{
    private readonly Argument<string[]> folders = new("RUN")
    {
        Description = "Folders that train or eval wrote.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> output = new("--output")
    {
        Description = "The page to write. By default, report.html in the first run.",
        HelpName = "FILE.html",
    };

    private readonly Option<ResultFormat> format =
        CommonOptions.Choice<ResultFormat>("--format", "How the table is printed.");

    public ReportCommand()
        : base(
            "report",
            "Write one HTML page of figures and charts for some runs, and print its table.",
            "biqa report runs/livec",
            "biqa report runs/resnet50 runs/resnet18 --output compare.html --format latex > table.tex")
    {
        Add(folders);
        Add(output);
        Add(format);
    }

    protected override ExitCode Run(ParseResult parsed)
    {
        var given = parsed.GetRequiredValue(folders);
        var page = parsed.GetValue(output) ?? Path.Combine(given[0], "report.html");
        if (Path.GetExtension(page).ToLowerInvariant() is not (".html" or ".htm"))
        {
            throw new BiqaException(
                $"--output {page} must end in .html. For the table alone, choose a --format and redirect the output.");
        }

        var runs = ReportedRun.ReadAll(given);
        OutputPath.Check([OutputPath.Report(page) with { Option = output.Name }], inputs: []);
        var thumbnails = new Thumbnails();
        var table = new ResultTable(runs);
        AtomicFile.WriteText(page, ReportPage.Render(runs, thumbnails, table));

        table.Write(parsed.InvocationConfiguration.Output, parsed.GetValue(format));

        foreach (var (name, warning) in runs.SelectMany(run => run.Warnings.Select(warning => (run.Name, warning))))
            Messages.Warning($"{name}: {warning}");
        foreach (var cause in table.Comparisons.LeftOut)
            Messages.Note($"note: {cause}");
        if (thumbnails.Unreadable.Count > 0)
            Messages.Note($"note: no thumbnail could be made of {Wording.List(thumbnails.Unreadable, 2)}.");
        Messages.Note($"Wrote {page}");
        return ExitCode.Done;
    }
}
