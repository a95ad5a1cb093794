using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Predict;
using HyperIqa.Cli.Sources;

namespace HyperIqa.Cli.Diff;

internal sealed class DiffCommand : BiqaCommand
{
    private const string Mark = """\Aold,new,old_score,|"old_(mean|score)":|\nMean .* over \d+ pairs?: """;

    private readonly Argument<string> old = new("OLD")
    {
        Description = "A folder or a pattern of images, or a table of scores such as predict and compare write.",
    };

    private readonly Argument<string> @new = new("NEW")
    {
        Description = "The same for the new images. They are paired with the old by name, whatever the extension.",
    };

    private readonly Option<string[]> suffix = new("--suffix")
    {
        Description = "Pair names as if they did not end in this, such as _x4. It may be repeated.",
        HelpName = "TEXT",
    };

    private readonly Option<double?> maxMeanDrop = ParsedOption.Points(
        "--max-mean-drop", "Exit with 1 unless the 95 % interval rules out a larger mean drop.");

    private readonly Option<double?> maxDrop = ParsedOption.Points(
        "--max-drop", "Name the images that are more than this much worse, and exit with 1.");

    private readonly Option<bool> allowReshaping =
        Reshaping.Option("Pass an image that was turned or flipped, or has another shape or number of frames.");

    private readonly SideOptionSet options = new("the worst pairs side by side");

    public DiffCommand()
        : base(
            "diff",
            "Tell whether new images are better than the old ones of the same names.",
            "biqa diff before after --report diff.html",
            "biqa diff before after --max-mean-drop 1 --max-drop 10",
            "biqa diff bicubic upscaled --suffix _x4",
            "biqa diff old.csv new.csv --score-column psnr")
    {
        Add(old);
        Add(@new);
        Add(suffix);
        Add(maxMeanDrop);
        Add(maxDrop);
        Add(allowReshaping);
        options.AddTo(this);
    }

    protected override ExitCode Run(ParseResult parsed)
    {
        var (oldPath, newPath) = (parsed.GetRequiredValue(old), parsed.GetRequiredValue(@new));
        var request = options.Read(parsed);
        request.Prepare(Mark, oldPath, newPath);
        return new DiffRun(request, Side.Open(oldPath, request), Side.Open(newPath, request))
        {
            Suffixes = parsed.GetAll(suffix, "the end of the names, such as _x4"),
            MaxMeanDrop = parsed.GetValue(maxMeanDrop),
            MaxDrop = parsed.GetValue(maxDrop),
            AllowsReshaping = parsed.GetValue(allowReshaping),
        }.Run();
    }
}
