using System.Numerics;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Drawing;

/// <summary>Web pages, applications, dialogs, editors and terminals.</summary>
internal sealed class Screenshots(Canvas canvas, Theme theme, Func<RgbImage> photo, Func<double> random)
{
    private readonly TextBlocks text = new(canvas, theme, random);
    private readonly Font font = theme.Font;
    private readonly float em = theme.Font.Height;

    public void Draw(Box box)
    {
        var kind = random.Below(10);
        if (kind == 0 || random.Chance(0.15))
            box = WindowOnDesktop(box, kind == 0 ? random.Uniform(0.5, 0.95) : 0.88f);
        if (kind == 0 || random.Chance(0.45))
            box = TitleBar(box);
        if (kind == 0)
        {
            Dialog(box.Inset(2 * em));
        }
        else if (kind <= 3)
        {
            var inner = (kind == 1 ? Sidebar(box) : box).Inset(em);
            text.Code(inner.Part(0, 0, 1, random.OneOf(1, random.Uniform(0.2, 1))), isShell: kind == 3);
        }
        else
        {
            box = Menu(box);
            Sections(random.Chance(0.45) ? Sidebar(box) : box.Part(0.06f, 0, 0.88f, 1));
        }
    }

    private Box WindowOnDesktop(Box box, float share)
    {
        var ground = random.OneOf(theme.Shade(0.15f), theme.Accent(2), theme.Pale(0));
        canvas.Fill(Shapes.Rectangle(box), box, ground, random.OneOf(ground, theme.Accent(3)));
        var window = Box.Around(box.Centre, box.Width * share, box.Height * share);
        canvas.Fill(Shapes.Rectangle(window.Inset(-3) with { Top = window.Top }, theme.Radius), Vector3.Zero, 0.15f);
        canvas.Fill(window, theme.Background, theme.Radius);
        return window;
    }

    private Box TitleBar(Box box)
    {
        var bar = box with { Height = 3.2f * em };
        var colour = random.OneOf(theme.Shade(0.13f), theme.Shade(0.13f), theme.Accent(0), new(0.2f));
        canvas.Fill(bar, colour);
        var hasLights = random.Chance(0.5);
        Vector3[] lights = [new(1, 0.37f, 0.34f), new(1, 0.74f, 0.18f), new(0.16f, 0.78f, 0.25f)];
        foreach (var (index, light) in (hasLights ? lights : []).Index())
            canvas.Dot(bar.At(0, 0.5f) + new Vector2(1.8f * em * (index + 1), 0), 1.2f * em, light);
        if (!hasLights)
            font.Write(canvas, "_   []   X  ", bar, Theme.InkOn(colour), 1);
        font.Write(canvas, random.Title(3), bar.Part(0.2f, 0, 0.6f, 1), Theme.InkOn(colour), 0.5f);
        return box.Below(bar.Height);
    }

    private Box Menu(Box box)
    {
        var bar = box with { Height = em * random.Uniform(3.5, 6) };
        var colour = random.OneOf(theme.Background, theme.Panel, theme.Accent(0), new(0.12f));
        canvas.Fill(bar, colour);
        canvas.Rule(bar.At(0, 1), bar.At(1, 1), theme.Rule);
        var icon = Box.Around(bar.At(0, 0.5f) + new Vector2(2.5f * em, 0), 2.2f * em);
        Icons.Draw(canvas, icon, Theme.InkOn(colour), random);
        font.Scaled(1.3f, isBold: true).Write(canvas, random.Title(), bar.After(4.5f * em), Theme.InkOn(colour));
        foreach (var item in bar.Part(0.45f, 0, 0.55f, 1).Grid((int)(bar.Width / em / 20), 1))
            font.Write(canvas, random.Title(), item, Theme.InkOn(colour), 0.5f);
        return box.Below(bar.Height + 1);
    }

    private Box Sidebar(Box box)
    {
        if (box.Width < 55 * em)
            return box;
        var bar = box with { Width = em * random.Uniform(14, 20) };
        var colours = theme.On(random.OneOf(theme.Panel, theme.Panel, new(0.13f, 0.15f, 0.2f)));
        canvas.Fill(bar, colours.Background);
        var (chosen, hasIcons) = (random.Below(5), random.Chance(0.6));
        var rows = bar.Inset(em).Rows(em * random.Uniform(2.3, 3.8)).Take(random.Integer(5, 25));
        foreach (var (index, row) in rows.Index())
        {
            if (index == chosen)
                canvas.Fill(row, colours.Pale(0), theme.Radius);
            if (hasIcons)
                Icons.Draw(canvas, Box.Around(row.At(0.1f, 0.5f), 1.5f * em), colours.Muted, random);
            font.Write(canvas, random.Title(2), row.After(hasIcons ? 3.4f * em : em), colours.Ink);
        }
        return box.After(bar.Width);
    }

    private void Dialog(Box box)
    {
        var body = text.Heading(box with { Height = Math.Max(0, box.Height - (4 * em)) }, 1.3f);
        if (random.Chance(0.6))
            text.Form(body, hasFields: true);
        else
            text.Paragraphs(body.Part(0, 0, 1, random.Uniform(0.3, 0.9)));
        Button(new Box(box.Right - (8 * em), box.Bottom - (3 * em), 8 * em, 3 * em), theme.Accent(0));
        Button(new Box(box.Right - (17 * em), box.Bottom - (3 * em), 8 * em, 3 * em), theme.Rule);
    }

    private void Button(Box box, Vector3 colour)
    {
        canvas.Fill(box, colour, theme.Radius);
        var label = random.OneOf("OK", "Save", "Cancel", "Sign in", "Next", "Open");
        font.Write(canvas, label, box, Theme.InkOn(colour), 0.5f);
    }

    private void Sections(Box box)
    {
        var count = Math.Clamp((int)(box.Height / em / 22), 1, random.Integer(1, 3));
        var filled = random.Chance(0.2) ? 1 : count;
        foreach (var section in box.Grid(1, count).Take(filled).Select(each => each.Inset(1.5f * em)))
        {
            Action<Box> draw = random.OneOf<Action<Box>>(
                Cards, Cards, Banner, Messages, Dialog, text.Table, area => text.Paragraphs(text.Heading(area, 2)));
            draw(section);
        }
    }

    private void Banner(Box box)
    {
        var hasPhoto = random.Chance(0.6);
        var words = text.Heading(box.Part(0, 0.15f, hasPhoto ? 0.52f : 1, 0.85f), random.Uniform(2, 3.4));
        text.Paragraphs(words with { Height = 6 * em });
        Button(new Box(words.Left, words.Top + (7 * em), 10 * em, 3.4f * em), theme.Accent(0));
        if (hasPhoto)
            canvas.Paste(photo(), box.Part(0.56f, 0, 0.44f, 1));
    }

    private void Cards(Box box)
    {
        var kind = random.Below(3);
        var columns = Math.Clamp((int)(box.Width / em / (kind == 0 ? 32 : 17)), 1, 4);
        foreach (var (index, card) in box.Grid(columns, Math.Max(1, (int)(box.Height / em / 22))).Index())
        {
            var inner = card.Inset(1.5f * em);
            canvas.Frame(card.Inset(em / 2), theme.Rule, theme.Radius);
            if (kind == 0)
            {
                new Charts(canvas, theme, random).Draw(inner);
                continue;
            }
            if (kind == 1)
                canvas.Paste(photo(), inner.Part(0, 0, 1, 0.55f));
            else
                Icons.Draw(canvas, inner.Part(0, 0.08f, 1, 0.32f), theme.Accent(index), random);
            text.Paragraphs(text.Heading(inner.Part(0, 0.56f, 1, 0.44f), 1.15f));
        }
    }

    private void Messages(Box box)
    {
        var isChat = random.Chance(0.4);
        foreach (var (index, row) in box.Rows(5.5f * em).Index())
        {
            if (isChat)
            {
                var (isOwn, width) = (random.Chance(0.5), random.Uniform(0.3, 0.7));
                var bubble = row.Part(isOwn ? 1 - width : 0, 0.12f, width, 0.72f);
                var colour = isOwn ? theme.Accent(0) : theme.Shade(0.12f);
                canvas.Fill(bubble, colour, 1.5f * em);
                font.Write(canvas, random.Prose(70), bubble.Inset(em), Theme.InkOn(colour));
                continue;
            }
            canvas.Dot(row.At(0, 0.5f) + new Vector2(2 * em, 0), 3.4f * em, theme.Accent(index));
            font.Write(canvas, random.Title(3), row.After(5 * em).Part(0, 0.1f, 1, 0.4f), theme.Ink);
            font.Write(canvas, random.Prose(60), row.After(5 * em).Part(0, 0.5f, 1, 0.4f), theme.Muted);
            canvas.Rule(row.At(0, 1), row.At(1, 1), theme.Rule);
        }
    }
}
