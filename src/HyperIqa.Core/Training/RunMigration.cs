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

    public static RunRecord Upgrade(RunRecord record) =>
        record with { Source = Upgrade(record.Source, record.Identity) };
}
