using HyperIqa.Core.Recipes;
using HyperIqa.Data.Datasets;

namespace HyperIqa.Core.Training;

/// <summary>Brings the record of a run that an earlier release started up to date, as it is read.</summary>
internal static class RunMigration
{
    /// <summary>
    /// biqa 0.1 wrote no identity, and knew neither raters nor outliers. Today's options say how it read its table.
    /// </summary>
    public static DatasetSource? Upgrade(DatasetSource? source, RunIdentity? identity) =>
        source is null || identity is not null
            ? source
            : source with { Options = source.Options with { RaterColumn = "none", KeepOutliers = true } };

    /// <summary>
    /// The identity of a run whose recipe now means another method is that of the old one, so it is dropped. A finished
    /// run then keeps its model, and an unfinished one trains afresh.
    /// </summary>
    public static RunRecord Upgrade(RunRecord record, Recipe recipe) => record with
    {
        Source = Upgrade(record.Source, record.Identity),
        Identity = recipe.MigrationWarning is null ? record.Identity : null,
    };
}
