using System.Text;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Core.Experiments.Competing;
using HyperIqa.Evaluation;
using static System.FormattableString;

namespace HyperIqa.Cli.Commands;

/// <summary>The pairs of a competition side by side: one HTML page that has no script and loads nothing.</summary>
internal sealed class GmadPage(Competition competition)
{
    private static readonly string Head = Html.Start("gMAD competition") + $"""
        <style>{Html.Asset("page.css")}{Html.Asset("pairs.css")}</style>
        <h1>gMAD competition</h1>

        """;

    private readonly Thumbnails pictures = new();

    /// <summary>The images that <see cref="Render"/> could not show.</summary>
    public IReadOnlyCollection<string> Unreadable => pictures.Unreadable;

    public string Render()
    {
        var agreement = competition.Srcc is { } srcc ? Invariant($" The SRCC between the sides is {srcc:0.000}.") : "";
        return Head + $"""
            <p>In each pair, the defender scores the two images alike, and the attacker finds the left one much better.
            If the left one looks clearly better, the attacker wins. If they look alike, or the right one looks better,
            the attacker is wrong.</p>
            <p class="note">Chosen from {competition.Images.Count} images.{agreement} Alike means within
            {Invariant($"{competition.Tolerance}")} standard deviations of the defender's scores.</p>
            <input type="checkbox" id="full"> <label for="full">Show each pixel, and scroll large images</label>
            {string.Concat(competition.Rounds.Select(Section))}</html>

            """;
    }

    private static string Verdict(string role, Verdicts side, int image) => Invariant(
        $"{role}: <b>{side.Scores[image]:G5}</b>, better than {side.Percentile(image):0}% of the images<br>");

    private string Section(Round round)
    {
        var page = new StringBuilder(
            $"<section>\n<h2>{Html.Escape(round.Attacker.Name)} attacks {Html.Escape(round.Defender.Name)}</h2>\n");
        foreach (var level in Enumerable.Range(1, competition.Levels))
        {
            var pair = round.Pairs.FirstOrDefault(each => each.Level == level);
            page.Append(Heading(level)).Append(pair is null
                ? "<p class=\"note\">The attacker parts no two images that the defender finds alike.</p>\n"
                : Pair(round, pair));
        }
        return page + "</section>\n";
    }

    private string Heading(int level)
    {
        var end = competition.Levels == 1 ? ""
            : level == 1 ? ", the defender's worst images"
            : level == competition.Levels ? ", the defender's best images"
            : "";
        return $"<h3>Level {level} of {competition.Levels}{end}</h3>\n";
    }

    private string Pair(Round round, GmadPair pair) =>
        $"<div class=\"pair\">\n{Figure(round, pair.Better)}{Figure(round, pair.Worse)}</div>\n";

    private string Figure(Round round, int image)
    {
        var name = Html.Escape(competition.Images[image].Name);
        var (picture, remark) = pictures.Large(competition.Images[image].Path, name);
        return $"<figure><div class=\"frame\">{picture}</div><figcaption>{Verdict("Attacker", round.Attacker, image)}"
            + $"{Verdict("Defender", round.Defender, image)}<small>{name}{remark}</small></figcaption></figure>\n";
    }
}
