using System.Numerics;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;
using static System.FormattableString;

namespace HyperIqa.Core.Synthesis.Drawing;

/// <summary>Blocks of text that pages, slides and screens share. Each fills the box that it is given.</summary>
internal sealed class TextBlocks(Canvas canvas, Theme theme, Func<double> random)
{
    private readonly Font font = theme.Font;
    private readonly float pitch = theme.Font.Height * random.Uniform(1.75, 2.6);

    /// <returns>What is left of the box.</returns>
    public Box Heading(Box box, float scale, float alignment = 0)
    {
        var height = font.Height * scale * 2.5f;
        var colour = random.Chance(0.2) ? theme.Accent(0) : theme.Ink;
        font.Scaled(scale, isBold: random.Chance(0.8)).Write(
            canvas, random.Title(4), box with { Height = height }, colour, alignment);
        return box.Below(height);
    }

    public void Paragraphs(Box box)
    {
        var bold = font.Scaled(1.15f, isBold: true);
        var (linesLeft, isFirst) = (random.Integer(3, 10), true);
        var indent = random.OneOf(0, 0, 2.5f * font.Height);
        foreach (var row in box.Rows(pitch))
        {
            if (linesLeft-- == 0)
            {
                (linesLeft, isFirst) = (random.Integer(2, 12), true);
                continue;
            }
            if (isFirst && random.Chance(0.25))
            {
                bold.Write(canvas, random.Title(3), row, theme.Ink);
                linesLeft += 2;
                continue;
            }
            var line = linesLeft == 0 ? row.Part(0, 0, random.Uniform(0.2, 0.9), 1) : row;
            var text = random.Prose((int)(1.8f * line.Width / font.Height));
            if (isFirst)
                (text, line) = (SampleText.Capitalised(text), line.After(indent));
            font.Write(canvas, text, line, theme.Ink);
            isFirst = false;
        }
    }

    public void List(Box box)
    {
        var (marker, length) = (random.Below(4), random.Integer(10, 50));
        foreach (var (index, row) in box.Rows(pitch * random.Uniform(1, 1.5)).Index())
        {
            var mark = Box.Around(row.At(0, 0.5f) + new Vector2(font.Height / 2, 0), font.Height);
            if (marker == 0)
                canvas.Dot(mark.Centre, font.Height / 2, theme.Ink);
            else if (marker == 1)
                canvas.Frame(mark, theme.Ink);
            else if (marker == 2)
                font.Write(canvas, Invariant($"{index + 1}."), row, theme.Ink);
            var text = SampleText.Capitalised(random.Prose(random.Integer(length / 2, length)));
            font.Write(canvas, text, row.After(marker == 3 ? 0 : 2.6f * font.Height), theme.Ink);
        }
    }

    public void Table(Box box)
    {
        var columns = Math.Clamp((int)(box.Width / font.Height / random.Between(9, 16)), 2, 10);
        int[] formats = [.. Enumerable.Range(0, columns).Select(_ => random.Below(4))];
        var (hasStripes, hasRules, hasGrid) = (random.Chance(0.35), random.Chance(0.5), random.Chance(0.4));
        var header = random.OneOf(theme.Background, theme.Rule, theme.Accent(0));
        var bold = font.Scaled(1, isBold: true);
        foreach (var (index, row) in box.Rows(pitch * random.Uniform(1.1, 1.7)).Index())
        {
            if (index == 0 || (hasStripes && index % 2 == 0))
                canvas.Fill(row, index == 0 ? header : theme.Panel);
            if (index == 0 || hasRules)
                canvas.Rule(row.At(0, 1), row.At(1, 1), theme.Shade(0.35f));
            foreach (var (column, cell) in row.Grid(columns, 1).Index())
            {
                if (hasGrid)
                    canvas.Frame(cell, theme.Shade(0.4f));
                var text = index == 0 || column == 0 ? random.Title() : random.Number(formats[column]);
                var ink = index == 0 ? Theme.InkOn(header) : theme.Ink;
                (index == 0 ? bold : font).Write(
                    canvas, text, cell.Inset(font.Height / 2), ink, alignment: column == 0 ? 0 : 1);
            }
        }
    }

    /// <summary>Labels, each with a line or a field to fill in.</summary>
    public void Form(Box box, bool hasFields)
    {
        foreach (var row in box.Rows(pitch * 1.9f))
        {
            font.Write(canvas, $"{random.Title(2)}:", row.Part(0, 0, 0.33f, 1), theme.Ink);
            var field = row.Part(0.35f, 0.14f, 0.65f, 0.72f);
            if (hasFields)
                canvas.Frame(field, theme.Shade(0.4f), theme.Radius);
            else
                canvas.Rule(field.At(0, 1), field.At(1, 1), theme.Muted);
            if (random.Chance(0.6))
                font.Write(canvas, random.Title(3), field.After(font.Height), theme.Muted);
        }
    }

    public void Code(Box box, bool isShell)
    {
        var mono = font.Monospaced();
        var (hasNumbers, isColoured, depth) = (!isShell && random.Chance(0.7), random.Chance(0.8), 0);
        foreach (var (index, row) in box.Rows(Math.Min(pitch, 2.1f * font.Height)).Index())
        {
            if (hasNumbers)
                mono.Write(canvas, Invariant($"{index + 1,3}"), row, theme.Shade(0.45f));
            depth = isShell ? 0 : Math.Clamp(depth + random.OneOf(-1, 0, 0, 1), 0, 4);
            var rest = row.After(font.Height * ((hasNumbers ? 4 : 0) + (3 * depth)));
            foreach (var (position, token) in (isShell ? random.Shell() : random.Code()).Index())
            {
                var colour = isColoured && position % 2 == 0 ? theme.Accent(position / 2) : theme.Ink;
                mono.Write(canvas, token, rest, colour);
                rest = rest.After(mono.WidthOf(token));
            }
        }
    }
}
