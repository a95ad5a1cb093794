namespace HyperIqa.Data.Tables;

/// <summary>Gathers a table's faults, so that one message can say how many there are.</summary>
internal sealed class BadRows(Sheet sheet)
{
    private readonly List<(SheetRow Row, string Fault)> faults = [];

    public int Count => faults.Count;

    public void Add(SheetRow row, string fault) => faults.Add((row, fault));

    /// <summary>Throws at the first fault, or with <paramref name="skip"/> gives a note for each.</summary>
    public IReadOnlyList<string> Settle(bool skip, int goodRows)
    {
        if (faults.Count == 0 || skip && goodRows > 0)
            return [.. faults.Select(each => $"{sheet.Where(each.Row)}: skipped, since {each.Fault}.")];

        var first = $"{sheet.Where(faults[0].Row)}: {faults[0].Fault}.";
        if (goodRows == 0)
            throw new BiqaException($"{first} No row can be used: check the columns, and fix the rows.");
        var others = Wording.List(faults.Skip(1).Select(each => sheet.Place(each.Row)));
        throw new BiqaException(
            $"{first} Fix the row, or pass --skip-bad-rows.{(faults.Count > 1 ? $" Also bad: {others}." : "")}");
    }
}
