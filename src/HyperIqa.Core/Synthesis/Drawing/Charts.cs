using System.Numerics;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;
using static System.FormattableString;

namespace HyperIqa.Core.Synthesis.Drawing;

/// <summary>Charts, with their titles, axes and legends.</summary>
internal sealed class Charts(Canvas canvas, Theme theme, Func<double> random)
{
    private readonly Font font = theme.Font;
    private readonly float em = theme.Font.Height;

    public void Draw(Box box)
    {
        if (random.Chance(0.7))
            box = new TextBlocks(canvas, theme, random).Heading(box, random.Uniform(1, 1.5), random.OneOf(0, 0.5f));
        var series = random.OneOf(1, 1, 1, 2, 3, 4);
        var kind = random.Below(14);
        var plot = box.Inset(3 * em) with { Left = box.Left + (5 * em), Top = box.Top + em };
        var marks = new ChartMarks(canvas, theme, random);
        if (kind == 0)
        {
            series = random.Integer(2, 7);
            marks.Pie(Box.Around(box.Centre, box.ShortSide * random.Uniform(0.55, 0.85)), series);
        }
        else
        {
            var categories = random.Integer(3, 9);
            Axes(plot, categories, hasNames: kind is 1 or 2 or 3);
            Action draw = kind switch
            {
                1 or 2 => () => marks.Bars(plot, categories, series),
                3 => () => marks.BoxPlots(plot, categories),
                4 => () => marks.HorizontalBars(plot),
                5 => () => marks.Histogram(plot),
                6 => () => marks.HeatMap(plot),
                7 or 8 or 9 => () => marks.Scatter(plot, series),
                _ => () => marks.Lines(plot, series),
            };
            draw();
        }
        if (series > 1 && kind is not (>= 3 and <= 6) && box.Width > 32 * em)
            Legend(new Box(box.Right - (13 * em), plot.Top + em, 11 * em, 2 * em * series), series);
    }

    private void Axes(Box plot, int categories, bool hasNames)
    {
        var (style, hasGrid, hasNumbers) = (random.Below(6), random.Chance(0.4), random.Chance(0.85));
        var grid = style == 0 ? theme.Background : theme.Shade(random.Uniform(0.1, 0.3));
        if (style == 0)
            canvas.Fill(plot, theme.Shade(0.09f));
        var ticks = Math.Clamp((int)(plot.Height / em / 4), 1, random.Integer(4, 8));
        var step = random.OneOf(0.2, 1, 5, 20, 500);
        for (var tick = 0; tick <= ticks; tick++)
        {
            var place = plot.At(0, 1 - ((float)tick / ticks));
            if (hasGrid || style <= 1)
                canvas.Rule(place, place with { X = plot.Right }, grid);
            if (!hasNumbers)
                continue;
            canvas.Rule(place, place - new Vector2(em / 2, 0), theme.Muted);
            var label = new Box(place.X - (5 * em), place.Y - em, 4.2f * em, 2 * em);
            font.Write(canvas, Invariant($"{tick * step:0.#}"), label, theme.Ink, 1);
        }
        var first = random.OneOf(0, 1, 2010);
        foreach (var (index, column) in plot.Grid(categories, 1).Index())
        {
            if ((hasGrid || style == 0) && !hasNames)
                canvas.Rule(column.At(0.5f, 0), column.At(0.5f, 1), grid);
            if (!hasNumbers)
                continue;
            canvas.Rule(column.At(0.5f, 1), column.At(0.5f, 1) + new Vector2(0, em / 2), theme.Muted);
            var label = hasNames ? random.Title() : Invariant($"{first + (2 * index)}");
            font.Write(canvas, label, column with { Top = plot.Bottom, Height = 3 * em }, theme.Ink, 0.5f);
        }
        if (style is 2 or 3)
            canvas.Frame(plot, theme.Ink);
        else if (style > 3)
            canvas.Stroke([plot.At(0, 0), plot.At(0, 1), plot.At(1, 1)], theme.Ink, random.Uniform(1, 2.2));
        if (random.Chance(0.6))
            font.Write(canvas, random.Title(3), plot with { Top = plot.Bottom, Height = 8 * em }, theme.Ink, 0.5f);
    }

    private void Legend(Box box, int series)
    {
        if (random.Chance(0.6))
        {
            canvas.Fill(box, theme.Background);
            canvas.Frame(box, theme.Rule);
        }
        foreach (var (index, row) in box.Grid(1, series).Index())
        {
            canvas.Fill(Box.Around(row.At(0.12f, 0.5f), 1.4f * em, em), theme.Accent(index));
            font.Write(canvas, random.Title(), row.After(2.6f * em), theme.Ink);
        }
    }
}
