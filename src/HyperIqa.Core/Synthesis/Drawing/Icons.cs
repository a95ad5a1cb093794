using System.Numerics;
using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;

namespace HyperIqa.Core.Synthesis.Drawing;

/// <summary>Pictograms, as strokes from −10 to 10 in <see cref="StrokeFont.ParseStrokes"/>'s notation.</summary>
internal static class Icons
{
    // None is a camera, a framed landscape or a struck-out circle, which FlatFrames uses for a missing picture.
    private static readonly string[] Strokes =
    [
        "-10,0 0,9 10,0 7,0 7,-9 2,-9 2,-3 -2,-3 -2,-9 -7,-9 -7,0 -10,0",
        "-2,2,7,7,0,360; 3,-3 9,-9",
        "-10,-7 10,-7 10,7 -10,7 -10,-7; -10,7 0,-1 10,7",
        "0,-9 -4.5,3.5,4.8,4.8,215,20 4.5,3.5,4.8,4.8,160,-35 0,-9",
        "0,5,4,4,0,360; 0,-9,8,7.5,0,180 8,-9",
        "0,0,9.5,9.5,0,360; -4.5,0 -1,-4 5,4",
        "0,0,9.5,9.5,0,360; 0,6 0,0 4,-3",
        "2,10 -7,-2 -1,-2 -2,-10 7,2 1,2 2,10",
        "-7,-9 7,-9 7,2 -7,2 -7,-9; -4,2 0,5.5,4,4,180,0 4,2; 0,-2 0,-5",
        "-5,-2,4.5,4,270,90 0,2,5,5.5,180,0 5.5,-2,4,4,90,-90 -5,-6",
        "-7,7 10,7 8,-2 -5,-2 -7,7; -10,10 -8,10 -7,7; -3,-7,1.5,1.5,0,360; 6,-7,1.5,1.5,0,360",
        "0,0,9.5,9.5,0,360; 0,0,4,9.5,0,360; -9.5,0 9.5,0",
        "-9,8 9,8 9,-4 -1,-4 -6,-9 -6,-4 -9,-4 -9,8; -5,4 5,4; -5,0 2,0",
        "-10,-8 10,-8 10,5 -1,5 -3,8 -10,8 -10,-8",
        "0,-10 0,3,6.5,6.5,215,-35 0,-10; 0,3,2,2,0,360",
        "-8,-8 -6,2 0,7 9,9 7,0 2,-6 -8,-8; -10,-10 3,3",
        "-9,3 1,3 1,8 10,0 1,-8 1,-3 -9,-3 -9,3",
        "-8,6 5,6 5,-4 2,-8 -5,-8 -8,-4 -8,6; 5,0,4.5,3.5,90,-90",
        "-8,0,2,2,0,360; 7,7,2,2,0,360; 7,-7,2,2,0,360; -6,1 5,6; -6,-1 5,-6",
        "-10,0 -2,5 5,1 10,5 10,-5 5,-1 -2,-5 -10,0; -5,1 -5,1.1",
    ];

    /// <param name="fill">The colour inside the first stroke, if any.</param>
    public static void Draw(Canvas canvas, Box box, Vector3 ink, Func<double> random, Vector3? fill = null)
    {
        var width = Math.Max(1.2f, box.ShortSide * (box.ShortSide < 40 ? 0.09f : random.LogUniform(0.02, 0.1)));
        var scale = new Vector2(1, -1) * box.ShortSide / 22;
        foreach (var (index, stroke) in random.OneOf(Strokes).Split(';').Index())
        {
            var segments = StrokeFont.ParseStrokes(stroke);
            var points = segments.Select(each => each.To).Prepend(segments[0].From);
            Vector2[] path = [.. points.Select(point => box.Centre + (point * scale))];
            if (index == 0 && fill is { } colour)
                canvas.Fill(path, colour);
            canvas.Stroke(path, ink, width);
        }
    }
}
