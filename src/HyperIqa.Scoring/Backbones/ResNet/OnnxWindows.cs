using HyperIqa.Scoring.Onnx;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Scoring.Backbones.ResNet;

/// <summary>
/// Windows sampling as graph nodes. The places of tiles and windows depend on the image's size, so the graph works them
/// out as it runs.
/// </summary>
/// <param name="Tops">The windows' rows, in cells.</param>
internal sealed record OnnxWindows(OnnxValue Tops, OnnxValue Lefts)
{
    /// <summary>As <see cref="Tiles"/>, and then <see cref="Windows.WholeCells"/> on each tile.</summary>
    /// <returns>[batch × tiles, 3, height, width]</returns>
    public static OnnxValue CutTiles(OnnxValue images)
    {
        var shortSide = images.Size(2).Apply("Min", images.Size(3));
        var most = (((shortSide * Tiles.MaxAspect) + (Tiles.MaxSide - 1)) / Tiles.MaxSide).AtLeast(Tiles.MinSample);
        return Cut(images, Lines(images.Size(2)), Lines(images.Size(3)));

        OnnxValue Lines(OnnxValue side)
        {
            var count = (side + (Tiles.MaxSide - 1)) / Tiles.MaxSide;
            var length = side / count;
            var kept = length / Windows.CellPixels * Windows.CellPixels;
            var taken = count.Apply("Min", most);
            var indices = taken.Range() * (count - 1) / (taken - 1).AtLeast(1);
            return Runs((indices * side / count) + ((length - kept) / 2), kept);
        }
    }

    /// <summary>As <see cref="Windows.EvenlySpaced"/>.</summary>
    public static OnnxWindows EvenlySpaced(OnnxValue tiles)
    {
        return new OnnxWindows(Offsets(tiles.Size(2)), Offsets(tiles.Size(3)));

        // An image smaller than a window still gets one, so that the run fails and gives no score.
        static OnnxValue Offsets(OnnxValue side)
        {
            var cells = side / Windows.CellPixels;
            var room = cells - Windows.Cells;
            var count = ((cells + (Windows.Cells - 1)) / Windows.Cells).AtLeast(3).Apply("Min", room + 1).AtLeast(1);
            return count.Range() * room / (count - 1).AtLeast(1);
        }
    }

    /// <param name="scale">How many of the map's values span a cell.</param>
    /// <returns>[tiles × windows, channels, 7 × scale, 7 × scale]</returns>
    public OnnxValue Cut(OnnxValue map, long scale)
    {
        var side = map.Graph.Scalar(Windows.Cells * scale);
        return Cut(map, Runs(Tops * scale, side), Runs(Lefts * scale, side));
    }

    /// <returns>[starts, length]: a row of consecutive indices from each start.</returns>
    private static OnnxValue Runs(OnnxValue starts, OnnxValue length) => starts.Unsqueeze(1) + length.Range();

    /// <summary>The piece of each map at each run of rows and each run of columns.</summary>
    private static OnnxValue Cut(OnnxValue maps, OnnxValue rows, OnnxValue columns)
    {
        var graph = maps.Graph;
        var bands = graph.Node("Gather", [maps, rows], ("axis", 2));
        // [maps, runs of rows, runs of columns, channels, rows, columns]
        var pieces = graph.Node("Gather", [bands, columns], ("axis", 4)).Transpose(0, 2, 4, 1, 3, 5);
        return pieces.Apply("Reshape", graph.Vector(-1).Concat(0, pieces.ApplyWith("Shape", ("start", 3))));
    }
}
