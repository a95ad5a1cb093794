using System.Security;
using System.Text;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Core.Experiments;
using HyperIqa.Evaluation;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace HyperIqa.Cli.Report;

/// <summary>The charts of runs, as HTML figures or as an SVG file.</summary>
internal static class RunCharts
{
    /// <summary>Tells a <see cref="ScatterSheet"/> from a user's own drawing.</summary>
    public const string SheetMark = "<desc>Scatter plots by biqa eval</desc>";

    private const int MostDots = 2000, MostCurvePoints = 150, MostPictures = 20, PictureSide = 46;

    public static string Scatter(string id, TestSet test, LogisticCurve curve)
    {
        var count = test.Images.Count > MostDots ? $"{MostDots} of {test.Images.Count}" : $"{test.Images.Count}";
        return ScatterPlot(test, curve).ToFigure(id, $"{count} test images, and the fitted logistic curve.");
    }

    /// <summary>An SVG file with the scatter plot of each result. Over splits, it is that of the middle one.</summary>
    public static string ScatterSheet(IReadOnlyList<ReportedRun> runs)
    {
        const int Heading = 44, Height = Heading + Plot.Height;
        var columns = (int)Math.Ceiling(Math.Sqrt(runs.Count));
        var (width, height) = (columns * Plot.Width, (runs.Count + columns - 1) / columns * Height);
        var panels = runs.Select((run, at) =>
        {
            var test = run.Result!.Test;
            var curve = LogisticCurve.Fit(test.OrientedScores(), test.Mos());
            var srcc = Correlation.Spearman(test.OrientedScores(), test.Mos());
            var about = $"{run.SetTitle}{(test.Split is null ? "" : $", split {test.Split}")}: SRCC {srcc:0.000}";
            var name = run.Name + (run.Result.TrainedOnImages ? ResultCells.TrainedMark : "");
            return $"""
                <g transform="translate({at % columns * Plot.Width} {(at / columns * Height) + Heading})">
                <text x="{Plot.Width / 2}" y="-22" text-anchor="middle" font-size="16">{Text(name)}</text>
                <text x="{Plot.Width / 2}" y="-4" text-anchor="middle" font-size="13">{Text(about)}</text>
                {ScatterPlot(test, curve).Draw($"plot{at}")}</g>

                """;
        });
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"
            viewBox="0 0 {width} {height}" font-family="Arial">
            {SheetMark}
            <rect width="100%" height="100%" fill="white"/>
            {string.Concat(panels)}</svg>

            """;

        static string Text(string text) => SecurityElement.Escape(Messages.Printable(text));
    }

    private static Plot ScatterPlot(TestSet test, LogisticCurve curve)
    {
        var plot = new Plot(Titled("score", test.HigherScoreIsBetter), Titled("MOS", test.HigherMosIsBetter));
        var shown = Sample.Evenly(test.Images, MostDots);
        var dots = new ScatterSeries
        {
            MarkerType = MarkerType.Circle,
            MarkerSize = shown.Count > 500 ? 1.8 : 2.8,
            MarkerFill = OxyColor.FromAColor(130, Plot.Blue),
        };
        dots.Points.AddRange(shown.Select(image => new ScatterPoint(image.Score, image.Mos)));
        var (low, high) = (test.Images.Min(image => image.Score), test.Images.Max(image => image.Score));
        var line = new LineSeries { Color = Plot.Orange };
        line.Points.AddRange(
            Enumerable.Range(0, 101).Select(step => double.Lerp(low, high, step / 100.0))
                .Select(score => new DataPoint(score, curve.Apply(test.Oriented(score)))));
        plot.Model.Series.Add(dots);
        plot.Model.Series.Add(line);
        return plot;

        static string Titled(string name, bool higherIsBetter) => higherIsBetter ? name : $"{name}, lower is better";
    }

    /// <param name="curves">One stage of training: a curve for each split.</param>
    public static string Training(string id, IReadOnlyList<TrainingCurve> curves)
    {
        var plot = new Plot("step", "loss");
        foreach (var curve in curves)
        {
            var line = new LineSeries
            {
                Color = OxyColor.FromAColor(curves.Count > 1 ? (byte)120 : byte.MaxValue, Plot.Blue),
                StrokeThickness = 1.5,
                MarkerType = curve.Points.Count < 10 ? MarkerType.Circle : MarkerType.None,
                MarkerFill = Plot.Blue,
            };
            line.Points.AddRange(
                curve.Points.Chunk((curve.Points.Count + MostCurvePoints - 1) / MostCurvePoints)
                    .Select(near => new DataPoint(near.Average(p => p.Step), near.Average(p => p.Loss))));
            plot.Model.Series.Add(line);
        }
        return plot.ToFigure(
            id, $"Training loss in the {curves[0].Stage} stage{(curves.Count > 1 ? ", a line for each split" : "")}.");
    }

    /// <summary>Figure 5 of the paper, seen along one axis, with a thumbnail wherever one has room.</summary>
    /// <param name="upAxis">The principal axis that is drawn against the first, from 0.</param>
    public static string Weights(string id, TestSet test, int upAxis, Thumbnails thumbnails)
    {
        var plot = new Plot(Title(0), Title(upAxis), padding: 0.12);
        plot.Model.Axes.Add(new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Title = "MOS",
            Palette = OxyPalettes.Viridis(32),
            MinorTickSize = 0,
            AxisTitleDistance = 20,
            RenderAsImage = true,
        });
        var images = test.Images.Where(image => image.Weights is not null).ToList();
        var dots = new ScatterSeries { MarkerType = MarkerType.Circle, MarkerSize = 3.5 };
        dots.Points.AddRange(
            images.Select(image => new ScatterPoint(image.Weights![0], image.Weights[upAxis], value: image.Mos)));
        plot.Model.Series.Add(dots);
        return plot.ToFigure(
            id, $"The weights for {images.Count} test images, on principal axes 1 and {upAxis + 1}.", Pictures);

        string Title(int axis) => $"axis {axis + 1}, {test.WeightVariance![axis] * 100:0.#}% of the variance";

        string Pictures()
        {
            var (svg, taken) = (new StringBuilder(), new List<ScreenPoint>());
            foreach (var image in images.OrderByDescending(each => Math.Abs(each.Weights![upAxis])))
            {
                var place = plot.Place(image.Weights![0], image.Weights[upAxis]);
                if (taken.Count == MostPictures || taken.Any(other => other.DistanceTo(place) < 1.6 * PictureSide))
                    continue;
                taken.Add(place);
                if (thumbnails.Of(image.Path, 2 * PictureSide) is not { } uri)
                    continue;
                var (left, top) = (place.X - (PictureSide / 2), place.Y - (PictureSide / 2));
                svg.AppendLine(
                    $"<image x=\"{left:0}\" y=\"{top:0}\" width=\"{PictureSide}\" height=\"{PictureSide}\" "
                    + $"href=\"{uri}\">" + Tooltip(image) + "</image>");
            }
            return svg.ToString();
        }

        static string Tooltip(ScoredImage image) => $"<title>{Html.Escape(image.Name)}, MOS {image.Mos:G4}</title>";
    }
}
