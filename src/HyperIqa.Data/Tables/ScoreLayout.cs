namespace HyperIqa.Data.Tables;

/// <summary>How the scores may stand in a table.</summary>
internal sealed record ScoreLayout
{
    /// <summary>Whether they may stand in several columns, one for each rater.</summary>
    public bool AllowsRaters { get; init; }

    /// <summary>The user's list of the columns that count votes.</summary>
    public string? CountColumns { get; init; }

    /// <summary>The numbers or words that stand for "not rated".</summary>
    public string[] Unrated { get; init; } = [];

    /// <summary>Whether the column holds labels such as "keep", and not numbers.</summary>
    public bool HoldsLabels { get; init; }
}
