using HyperIqa.Core.Recipes;
using HyperIqa.Data.Datasets;

namespace HyperIqa.Core.Training;

/// <summary>Brings the record of a run that an earlier release started up to date, as it is read.</summary>
internal static class RunMigration
{
    /// <summary>
    /// Says in today's options how the run read its data set, so that it keeps its rows and its split. Up to 0.3, biqa
    /// knew neither near copies nor codes for "not rated". 0.1 wrote no identity, and knew neither raters nor outliers.
    /// </summary>
    public static DatasetSource? Upgrade(DatasetSource? source, RunIdentity? identity)
    {
        if (source?.Options is not { IgnoreNearCopies: null } options)
            return source;
        if (identity is null)
            options = options with { RaterColumn = "none", KeepOutliers = true };
        return source with { Options = options with { IgnoreNearCopies = true, Unrated = "none" } };
    }

    /// <summary>
    /// The identity of a run whose recipe now means another method is that of the old one, so it is dropped. A finished
    /// run then keeps its model, and an unfinished one trains afresh.
    /// </summary>
    public static RunRecord Upgrade(RunRecord record, Recipe recipe) => record with
    {
        Source = Upgrade(record.Source, record.Identity),
        MoreSources = record.MoreSources?.Select(source => Upgrade(source, record.Identity)!).ToList(),
        Identity = recipe.MigrationWarning is null ? record.Identity : null,
    };
}
