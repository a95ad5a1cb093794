using System.Numerics;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;
using static System.FormattableString;

namespace HyperIqa.Core.Synthesis.Drawing;

/// <summary>Pages, receipts and slides.</summary>
internal sealed class Documents(Canvas canvas, Theme theme, Func<RgbImage> photo, Func<double> random)
{
    private readonly TextBlocks text = new(canvas, theme, random);
    private readonly float em = theme.Font.Height;

    /// <summary>Off-white paper, a slight tilt, uneven light and a little grain.</summary>
    public static RgbImage Scanned(RgbImage page, Func<double> random)
    {
        var paper = random.Uniform(0.88, 1) * Vector3.Lerp(Vector3.One, new(1, 0.96f, 0.85f), (float)random());
        var tilt = Matrix3x2.CreateRotation(random.Uniform(-0.015, 0.015), page.Size() / 2);
        var light = new RandomField(page, 350, 1, random);
        var (unevenness, grain) = (random.Uniform(0, 0.025), random.Uniform(0, 0.01));
        return page.Generate((x, y) => page.At(Vector2.Transform(new Vector2(x, y), tilt)) * paper
            * (1 + (unevenness * light[x, y]) + (grain * random.Normal())));
    }

    /// <summary>Full, half empty or nearly empty.</summary>
    public void Page(Box box)
    {
        var body = box.Inset(box.ShortSide * random.Uniform(0.06, 0.13));
        if (random.Chance(0.4))
            theme.Font.Write(canvas, Invariant($"{random.Integer(1, 240)}"), box.Below(body.Bottom), theme.Ink, 0.5f);
        var filled = random.Chance(0.4) ? 1 : random.LogUniform(0.13, 0.7);
        body = body with { Height = Math.Max(12 * em, filled * body.Height) };
        if (random.Chance(0.8))
            body = text.Heading(body, random.Uniform(1.2, 2.4), random.OneOf(0, 0, 0.5f));
        if (random.Chance(0.25))
            canvas.Rule(body.At(0, 0), body.At(1, 0), theme.Ink);
        var columns = filled == 1 ? random.OneOf(1, 1, 2) : 1;
        var blocks = Math.Clamp((int)(body.Height / em / 24), 1, random.Integer(1, 3));
        foreach (var block in body.Grid(columns, blocks).Select(each => each.Inset(em)))
        {
            if (random.Chance(0.5))
                text.Paragraphs(block);
            else
                Content(block, mayBePicture: filled == 1 && blocks > 1);
        }
    }

    public void Receipt(Box box)
    {
        var mono = theme.Font.Monospaced();
        var body = text.Heading(box.Inset(2.5f * em), 1.6f, 0.5f);
        var rows = body.Part(0, 0, 1, random.Uniform(0.55, 0.85)).Rows(em * random.Uniform(1.9, 2.5));
        foreach (var (index, row) in rows.Index())
        {
            if (index < 2 || index == rows.Length - 1)
            {
                mono.Write(canvas, $"{random.Title(2)} {random.Number(3)}", row, theme.Ink, 0.5f);
            }
            else if (index == 2 || index == rows.Length - 5)
            {
                mono.Write(canvas, new string('-', 80), row, theme.Ink);
            }
            else
            {
                mono.Write(canvas, random.Title(2).ToUpperInvariant(), row.Part(0, 0, 0.7f, 1), theme.Ink);
                mono.Write(canvas, random.Number(0), row, theme.Ink, 1);
            }
        }
        foreach (var bar in random.Chance(0.5) ? body.Part(0.15f, 0.89f, 0.7f, 0.08f).Grid(36, 1) : [])
            canvas.Fill(bar.Part(0, 0, random.OneOf(0.25f, 0.5f, 0.75f), 1), theme.Ink);
    }

    public void Slide(Box box)
    {
        var stripe = random.OneOf(box.Part(0, 0, 1, 0.04f), box.Part(0, 0.94f, 1, 0.06f), box.Part(0, 0, 0.03f, 1));
        if (random.Chance(0.6))
            canvas.Fill(stripe, theme.Accent(0));
        var body = box.Inset(box.ShortSide * 0.09f);
        if (random.Chance(0.25))
        {
            var alignment = random.OneOf(0, 0.5f);
            text.Heading(text.Heading(body.Below(0.25f * body.Height), 2.6f, alignment), 1.1f, alignment);
            return;
        }
        body = text.Heading(body, 1.8f);
        var hasFigure = random.Chance(0.5);
        text.List(body.Part(0, 0.04f, hasFigure ? 0.48f : 1, random.Uniform(0.5, 0.95)));
        if (hasFigure)
            Figure(body.Part(0.52f, 0.04f, 0.48f, 0.9f), theme with { Font = theme.Font.Scaled(0.6f) });
    }

    private void Content(Box box, bool mayBePicture) => random.OneOf<Action>(
        () => text.List(box),
        () => text.Table(box),
        () => text.Form(box, hasFields: random.Chance(0.4)),
        mayBePicture ? () => Figure(box, theme) : () => text.List(box))();

    private void Figure(Box box, Theme style) => random.OneOf<Action>(
        () => canvas.Paste(photo(), box),
        () => new Charts(canvas, style, random).Draw(box),
        () => new Diagrams(canvas, style, random).Draw(box))();
}
