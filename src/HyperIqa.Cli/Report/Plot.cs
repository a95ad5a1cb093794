using HyperIqa.Cli.Output;
using OxyPlot;
using OxyPlot.Axes;

namespace HyperIqa.Cli.Report;

/// <summary>One chart, in the look that all of a report's charts share.</summary>
internal sealed class Plot
{
    public const int Width = 520, Height = 400;

    public static readonly OxyColor Blue = OxyColor.FromRgb(0x1f, 0x66, 0xad);
    public static readonly OxyColor Orange = OxyColor.FromRgb(0xd9, 0x5f, 0x02);

    private readonly LinearAxis across, up;

    /// <param name="padding">Room round the data, as a share of its range.</param>
    public Plot(string acrossTitle, string upTitle, double padding = 0.04)
    {
        Model.Axes.Add(across = Axis(AxisPosition.Bottom, acrossTitle, padding));
        Model.Axes.Add(up = Axis(AxisPosition.Left, upTitle, padding));
    }

    public PlotModel Model { get; } = new()
    {
        DefaultFont = "Arial",
        DefaultFontSize = 13,
        TextColor = OxyColor.FromRgb(0x33, 0x33, 0x33),
        PlotAreaBorderColor = OxyColors.LightGray,
    };

    /// <summary>Where a point is drawn. Known once the overlay of <see cref="ToFigure"/> is called.</summary>
    public ScreenPoint Place(double x, double y) => new(across.Transform(x), up.Transform(y));

    /// <param name="id">Unique in the page.</param>
    /// <param name="overlay">Gives SVG elements to draw on top.</param>
    public string ToFigure(string id, string caption, Func<string>? overlay = null) => $"""
        <figure><svg viewBox="0 0 {Width} {Height}" role="img" aria-labelledby="{id}">
        {Draw(id)}{overlay?.Invoke()}</svg>
        <figcaption id="{id}">{Html.Escape(caption)}</figcaption></figure>

        """;

    /// <summary>The SVG elements of the chart, with nothing around them.</summary>
    /// <param name="id">Unique in the page.</param>
    public string Draw(string id)
    {
        var svg = SvgExporter.ExportToString(Model, Width, Height, isDocument: false);
        return svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..]
            .Replace("</svg>", "")
            // OxyPlot numbers the clip paths of every chart from 1, and a page has one space of ids.
            .Replace("id=\"clipPath", $"id=\"{id}-").Replace("url(#clipPath", $"url(#{id}-");
    }

    private static LinearAxis Axis(AxisPosition position, string title, double padding) => new()
    {
        Position = position,
        Title = title,
        MinimumPadding = padding,
        MaximumPadding = padding,
        MinorTickSize = 0,
        AxisTitleDistance = position == AxisPosition.Left ? 20 : 8,
        TicklineColor = OxyColors.LightGray,
        MajorGridlineStyle = LineStyle.Solid,
        MajorGridlineColor = OxyColors.WhiteSmoke,
    };
}
