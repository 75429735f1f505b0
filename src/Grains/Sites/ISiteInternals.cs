namespace RevisionGrid.Grains;

/// <summary>The site grain as the silos see it.</summary>
[Alias("RevisionGrid.ISiteInternals")]
internal interface ISiteInternals : IGrainWithStringKey
{
    /// <summary>Takes up the model's definition, learns what is due, and stores the summaries.</summary>
    [Alias("Settle")]
    Task Settle();

    /// <summary>Has the site's next round now, for a clock that runs faster than its timer.</summary>
    [Alias("Round")]
    Task Round();

    /// <summary>Makes the stored status and summaries again from the whole journal.</summary>
    [Alias("Resummarise")]
    Task Resummarise();

    [Alias("Repair"), ResponseTimeout("01:00:00")]
    Task<SiteRepair> Repair(bool rebuildRows, Act act);

    [Alias("ApplyMode")]
    Task ApplyMode(SiteMode mode, int? revision, Act act);

    [Alias("ApplyAction"), ResponseTimeout("00:10:00")]
    Task ApplyAction(SiteAction action, Act act);

    [Alias("Import")]
    Task Import(SiteImport import);

    /// <summary>The learner's saved state, or that of the revision served if there is one.</summary>
    [Alias("GetLearner")]
    Task<double[]> GetLearner(bool served);

    /// <summary>A case for the service that asked about it, which may not read cases at large.</summary>
    [Alias("GetAnswer"), Requires(Permission.ReadAnswer)]
    Task<CaseDetails> GetAnswer(string id);

    /// <summary>The case that an audit entry, an alert or a proposal points to.</summary>
    [Alias("GetCaseAt"), Requires(Permission.ReadCases)]
    Task<CaseDetails> GetCaseAt(long entry);

    [Alias("ApplyVoiding"), ResponseTimeout("00:10:00")]
    Task ApplyVoiding(Voiding voiding, Act act);

    [Alias("ApplyErasure"), ResponseTimeout("01:00:00")]
    Task ApplyErasure(Erasure erasure, Act act);

    [Alias("TakeBack"), ResponseTimeout("00:10:00")]
    Task TakeBack();
}
