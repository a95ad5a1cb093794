using System.Numerics;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;
using static System.FormattableString;

namespace HyperIqa.Core.Synthesis.Drawing;

/// <summary>The data in a chart.</summary>
internal sealed class ChartMarks(Canvas canvas, Theme theme, Func<double> random)
{
    private static readonly Vector3[][] ColourMaps =
    [
        [new(0.27f, 0, 0.33f), new(0.13f, 0.57f, 0.55f), new(0.99f, 0.9f, 0.14f)],
        [new(0.23f, 0.3f, 0.75f), new(0.92f), new(0.7f, 0.02f, 0.15f)],
        [new(0.97f, 0.98f, 1), new(0.42f, 0.68f, 0.84f), new(0.03f, 0.19f, 0.42f)],
        [new(1, 1, 0.8f), new(0.99f, 0.55f, 0.24f), new(0.5f, 0, 0.15f)],
    ];

    private readonly float em = theme.Font.Height;

    public void Bars(Box plot, int categories, int series)
    {
        var (isStacked, isVaried) = (random.Chance(0.35), series == 1 && random.Chance(0.3));
        var width = random.Uniform(0.45, 0.88);
        foreach (var (category, column) in plot.Grid(categories, 1).Index())
        {
            var group = column.Part((1 - width) / 2, 0, width, 1);
            var top = 1f;
            foreach (var (index, slot) in group.Grid(series, 1).Index())
            {
                var height = random.Uniform(0.1, 0.95) / (isStacked ? series : 1);
                top = (isStacked ? top : 1) - height;
                var colour = theme.Accent(isVaried ? category : index);
                canvas.Fill((isStacked ? group : slot).Part(0, top, 1, height), colour);
            }
        }
    }

    public void HorizontalBars(Box plot)
    {
        var length = 0.82f;
        foreach (var row in plot.Grid(1, random.Integer(3, 14)))
        {
            canvas.Fill(row.Part(0, 0.15f, length, 0.7f), theme.Accent(0));
            if (row.Height > 1.5f * em)
                theme.Font.Write(canvas, random.Number(1), row.After((length * row.Width) + em), theme.Ink);
            length *= random.Uniform(0.6, 1);
        }
    }

    public void Histogram(Box plot)
    {
        var (bins, middle, spread) = (random.Integer(10, 50), random.Uniform(0.1, 0.6), random.Uniform(0.12, 0.35));
        var gap = random.OneOf(0, 0.12f);
        foreach (var (index, bin) in plot.Grid(bins, 1).Index())
        {
            var distance = (((float)index / bins) - middle) / spread;
            var height = random.Uniform(0.75, 0.95) * MathF.Exp(-distance * distance);
            canvas.Fill(bin.Part(gap, 1 - height, 1 - gap, height), theme.Accent(0));
        }
    }

    public void BoxPlots(Box plot, int categories)
    {
        foreach (var (index, column) in plot.Grid(categories, 1).Index())
        {
            var body = column.Part(0.25f, random.Uniform(0.2, 0.5), 0.5f, random.Uniform(0.1, 0.28));
            canvas.Rule(body.At(0.5f, -0.65f), body.At(0.5f, 1.7f), theme.Ink);
            canvas.Fill(body, theme.Pale(index));
            canvas.Frame(body, theme.Ink);
            foreach (var level in (float[])[-0.65f, 0.45f, 1.7f])
                canvas.Rule(body.At(0, level), body.At(1, level), theme.Ink);
        }
    }

    public void Scatter(Box plot, int series)
    {
        var (count, size, marker) = ((int)random.LogUniform(5, 400), em * random.Uniform(0.4, 1.1), random.Below(6));
        for (var index = 0; index < series; index++)
        {
            var (centre, slope, spread) = (random.Pair(0.35, 0.65), random.Uniform(-0.8, 0.8), random.Pair(0.05, 0.24));
            var isEven = count < 50 && random.Chance(0.5);
            for (var point = 0; point < count; point++)
            {
                var across = spread.X * 1.4f * random.Normal();
                var down = (slope * across) + (spread.Y * random.Normal());
                var place = isEven ? random.Pair(0, 1) : centre + new Vector2(across, down);
                if (place != Vector2.Clamp(place, new(0.02f), new(0.98f)))
                    continue;
                var box = Box.Around(plot.At(place), size * (marker == 0 && count < 60 ? random.Uniform(1, 5) : 1.2f));
                var shape = marker == 2 ? Shapes.Star(box, 3 + index, 1) : Shapes.Ellipse(box);
                if (marker == 1)
                    canvas.Stroke(Shapes.Ellipse(box), theme.Accent(index), 1.1f);
                else
                    canvas.Fill(shape, theme.Accent(index), opacity: marker == 0 ? 0.6f : 1);
            }
        }
    }

    public void Lines(Box plot, int series)
    {
        var (points, width, shape) = (random.OneOf(5, 11, 40, 200), em * random.Uniform(0.13, 0.32), random.Below(3));
        var isFilled = random.Chance(0.18);
        for (var index = 0; index < series; index++)
        {
            var (level, rate, height) = (random.Uniform(0.3, 0.7), random.Uniform(3, 18), random.Uniform(0.3, 0.85));
            var path = Shapes.Curve(points, share => plot.At(share, shape switch
            {
                0 => level = Math.Clamp(level + (0.3f * random.Normal() / MathF.Sqrt(points)), 0.03f, 0.97f),
                1 => 0.5f + (height / 2 * MathF.Sin((rate * share) + level) * MathF.Exp(-share * level)),
                _ => 0.93f - (height * MathF.Exp(-rate * share / 2)),
            }));
            if (isFilled)
                canvas.Fill([.. path, plot.At(1, 1), plot.At(0, 1)], theme.Accent(index), 0.35f);
            canvas.Stroke(path, theme.Accent(index), Math.Max(1, width));
            foreach (var point in points < 20 ? path : [])
                canvas.Dot(point, 3.2f * width, theme.Accent(index));
        }
    }

    public void HeatMap(Box plot)
    {
        var (map, columns, rows) = (random.OneOf(ColourMaps), random.Integer(4, 16), random.Integer(4, 12));
        var (wave, gap, noise) = (random.Pair(0.1, 0.7), random.OneOf(0, 1), random.Uniform(0.05, 0.6));
        foreach (var (index, cell) in plot.Grid(columns, rows).Index())
        {
            var smooth = MathF.Sin(wave.X * (index % columns)) * MathF.Cos(wave.Y * (index / columns));
            var value = Math.Clamp(1 + smooth + (noise * random.Normal()), 0, 1.999f);
            var colour = Vector3.Lerp(map[(int)value], map[(int)value + 1], value % 1);
            canvas.Fill(cell.Inset(gap), colour);
            if (cell.Width > 4 * em && cell.Height > 2 * em)
                theme.Font.Write(canvas, Invariant($"{value / 2:0.00}"), cell, Theme.InkOn(colour), 0.5f);
        }
    }

    public void Pie(Box box, int slices)
    {
        var shares = Enumerable.Range(1, slices - 1).Select(cut => (cut + random.Uniform(-0.4, 0.4)) / slices);
        float[] cuts = [-0.25f, .. shares.Select(share => share - 0.25f), 0.75f];
        var hole = random.OneOf(0, 0, random.Uniform(0.45, 0.7));
        for (var slice = 0; slice < slices; slice++)
        {
            var (from, to) = (cuts[slice], cuts[slice + 1]);
            var (inner, colour) = (Box.Around(box.Centre, hole * box.Width), theme.Accent(slice));
            canvas.Fill([.. Shapes.Arc(box, from, to), .. Shapes.Arc(inner, to, from)], colour);
            var label = Box.Around(Shapes.Polar(box, (from + to) / 2, 0.62f + (0.32f * hole)), 4 * em);
            theme.Font.Write(canvas, Invariant($"{100 * (to - from):0}%"), label, Theme.InkOn(colour), 0.5f);
        }
    }
}
