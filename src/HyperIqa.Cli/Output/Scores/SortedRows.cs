namespace HyperIqa.Cli.Output.Scores;

/// <summary>Holds the rows back until the last has come, for a sink that cannot be written a second time.</summary>
internal sealed class SortedRows(IRowSink sink, RowOrder order) : IRowSink
{
    private readonly List<Prediction> rows = [];

    public bool Write(Prediction row)
    {
        rows.Add(row);
        return true;
    }

    public void End()
    {
        if (order.Sort(rows).All(sink.Write))
            sink.End();
    }

    public void Dispose() => sink.Dispose();
}

/// <summary>By score. Equal scores keep the input's order, and error rows come last.</summary>
internal sealed record RowOrder(bool LowestFirst)
{
    public IEnumerable<Prediction> Sort(IEnumerable<Prediction> rows) =>
        rows.OrderBy(row => (LowestFirst ? row.Score : -row.Score) ?? double.PositiveInfinity);
}
