using System.Numerics;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;

namespace HyperIqa.Core.Synthesis.Drawing;

/// <summary>Flow charts, networks, sequence diagrams and geometry.</summary>
internal sealed class Diagrams(Canvas canvas, Theme theme, Func<double> random)
{
    private readonly float em = theme.Font.Height;
    private readonly float pen = Math.Max(1, theme.Font.Height * random.Uniform(0.08, 0.22));

    public void Draw(Box box) => random.OneOf<Action<Box>>(FlowChart, FlowChart, Network, Sequence, Geometry)(box);

    private void FlowChart(Box box)
    {
        var columns = Math.Clamp((int)(box.Width / em / 13), 1, random.Integer(2, 5));
        var cells = box.Grid(columns, Math.Clamp((int)(box.Height / em / 7), 1, random.Integer(2, 5)));
        var nodes = Array.ConvertAll(
            cells, cell => Box.Around(cell.Centre, 0.7f * cell.Width, Math.Min(0.55f * cell.Height, 6 * em)));
        bool[] isShown = [.. nodes.Select((_, index) => index < 2 || random.Chance(0.8))];
        var (isColoured, gap) = (random.Chance(0.65), new Vector2(pen, 0));
        foreach (var (index, node) in nodes.Index().Where(each => isShown[each.Index]))
        {
            if (index % columns > 0 && isShown[index - 1] && random.Chance(0.7))
                Arrow(nodes[index - 1].At(1, 0.5f) + gap, node.At(0, 0.5f));
            if (index >= columns && isShown[index - columns])
                Arrow(nodes[index - columns].At(0.5f, 1), node.At(0.5f, 0));
            var outline = random.OneOf(
                Shapes.Rectangle(node), Shapes.Rectangle(node, em), Shapes.Ellipse(node), Shapes.Star(node, 4, 1));
            canvas.Fill(outline, isColoured ? theme.Pale(random.Below(3)) : theme.Background);
            canvas.Stroke(outline, theme.Ink, pen, isClosed: true);
            theme.Font.Write(canvas, random.Title(), node, theme.Ink, 0.5f);
        }
    }

    private void Network(Box box)
    {
        var (layers, isRing) = (random.Integer(2, 5), random.Chance(0.5));
        var count = layers * random.Integer(2, 4);
        Vector2[] nodes = isRing
            ? Shapes.Curve(count, share => Shapes.Polar(box, share, random.Uniform(0.5, 0.85)))[..count]
            : [.. box.Grid(layers, count / layers).Select(cell => cell.Centre)];
        for (var from = 0; from < count; from++)
        {
            for (var to = 0; to < count; to++)
            {
                var isNext = isRing ? to == (from + 1) % count : to % layers == (from % layers) + 1;
                if (isNext || (isRing && random.Chance(0.7 / count)))
                    canvas.Line(nodes[from], nodes[to], theme.Muted, pen);
            }
        }
        foreach (var (index, node) in nodes.Index())
        {
            canvas.Dot(node, (3.5f * em) + (2 * pen), theme.Ink);
            canvas.Dot(node, 3.5f * em, theme.Pale(index % layers));
            theme.Font.Write(canvas, $"{(char)('A' + index)}", Box.Around(node, 3 * em), theme.Ink, 0.5f);
        }
    }

    private void Sequence(Box box)
    {
        var lanes = box.Grid(Math.Clamp((int)(box.Width / em / 13), 2, 5), 1);
        foreach (var lane in lanes)
        {
            canvas.Rule(lane.At(0.5f, 0), lane.At(0.5f, 1), theme.Muted);
            var head = lane.Part(0.1f, 0, 0.8f, 1) with { Height = 3 * em };
            canvas.Fill(head, theme.Pale(0), theme.Radius);
            canvas.Frame(head, theme.Ink, theme.Radius);
            theme.Font.Write(canvas, random.Title(), head, theme.Ink, 0.5f);
        }
        foreach (var row in box.Below(4 * em).Rows(em * random.Uniform(4, 7)))
        {
            var lane = lanes[random.Below(lanes.Length - 1)];
            var span = new Box(lane.Centre.X, row.Top, lane.Width, 2 * em);
            var start = random.Below(2);
            Arrow(span.At(start, 1), span.At(1 - start, 1));
            theme.Font.Write(canvas, random.Title(2), span, theme.Ink, 0.5f);
        }
    }

    private void Geometry(Box box)
    {
        var circle = Box.Around(box.Centre, 0.75f * box.ShortSide);
        var count = random.Integer(3, 6);
        var corners =
            Shapes.Curve(count, share => Shapes.Polar(circle, share + (random.Uniform(0, 0.6) / count), 1))[..count];
        canvas.Fill(corners, random.OneOf(theme.Background, theme.Pale(0)));
        canvas.Stroke(corners, theme.Ink, pen, isClosed: true);
        if (random.Chance(0.6))
            canvas.Stroke(Shapes.Ellipse(circle), random.OneOf(theme.Ink, theme.Accent(1)), pen);
        foreach (var (index, corner) in corners.Index())
        {
            if (random.Chance(0.5))
                Arrow(box.Centre, corner);
            var label = Box.Around(corner + (Vector2.Normalize(corner - box.Centre) * 1.6f * em), 3 * em);
            theme.Font.Write(canvas, $"{(char)('A' + index)}", label, theme.Ink, 0.5f);
        }
    }

    private void Arrow(Vector2 from, Vector2 to)
    {
        var back = Vector2.Normalize(from - to) * em;
        var aside = new Vector2(-back.Y, back.X) * 0.4f;
        canvas.Line(from, to + back, theme.Ink, pen);
        canvas.Fill([to, to + back + aside, to + back - aside], theme.Ink);
    }
}
