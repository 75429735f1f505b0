using System.Diagnostics.CodeAnalysis;

namespace RevisionGrid;

/// <summary>One model at one site. It answers only once the answer is committed, and calls about a case are safe to repeat.</summary>
[Alias("RevisionGrid.ISiteGrain")]
public interface ISiteGrain : IGrainWithStringKey
{
    [Alias("Predict"), Requires(Permission.Predict)]
    Task<Prediction> Predict(PredictionRequest request);

    /// <summary>Up to 10,000 cases, answered in order. A refused one does not stop the rest.</summary>
    [Alias("PredictMany"), Requires(Permission.Predict)]
    Task<BatchItem<Prediction>[]> PredictMany(PredictionRequest[] requests);

    /// <summary>Gives a case its outcome, which is learned once its window has closed.</summary>
    [Alias("Update"), Requires(Permission.Predict)]
    Task<OutcomeReceipt> Update(OutcomeRequest request);

    [Alias("UpdateMany"), Requires(Permission.Predict)]
    Task<BatchItem<OutcomeReceipt>[]> UpdateMany(OutcomeRequest[] requests);

    [Alias("Correct"), Requires(Permission.Predict)]
    Task<OutcomeReceipt> Correct(CorrectionRequest request);

    /// <summary>The site relearns once for all of them.</summary>
    [Alias("CorrectMany"), Requires(Permission.Predict)]
    Task<BatchItem<OutcomeReceipt>[]> CorrectMany(CorrectionRequest[] requests);

    /// <summary>Reports or withdraws an event. The spec must have <c>assumeNoEvent</c>.</summary>
    [Alias("Report"), Requires(Permission.Predict)]
    Task<EventReceipt> Report(EventRequest request);

    [Alias("ReportMany"), Requires(Permission.Predict)]
    Task<BatchItem<EventReceipt>[]> ReportMany(EventRequest[] requests);

    [Alias("GetEpisode"), Requires(Permission.ReadCases)]
    Task<EpisodeDetails> GetEpisode(string episode);

    [Alias("GetStatus"), Requires(Permission.ReadAggregates)]
    Task<SiteStatus> GetStatus();

    /// <summary>Stored revisions, newest first.</summary>
    [Alias("GetHistory"), Requires(Permission.ReadAggregates)]
    Task<Page<StoredRevision>> GetHistory(long? before, int limit);

    [Alias("GetCase"), Requires(Permission.ReadCases)]
    Task<CaseDetails> GetCase(string id);

    /// <summary>Up to 1,000 cases in order of id, from after the id given. To export a site, go on until none come back.</summary>
    [Alias("GetCases"), Requires(Permission.ReadCases)]
    Task<CaseDetails[]> GetCases(string? after);

    /// <summary>Changes nothing: shows what <see cref="ChangeMode"/> would have meant for the latest 1,000 cases.</summary>
    [Alias("PreviewMode"), Requires(Permission.Govern)]
    Task<ModePreview> PreviewMode(SiteMode mode, int? revision);

    /// <summary>To roll back, freeze at an earlier revision.</summary>
    [Alias("ChangeMode"), Requires(Permission.Govern)]
    Task<ChangeResult> ChangeMode(ModeChange change);

    /// <summary>Changes nothing.</summary>
    [Alias("PreviewSetAside"), Requires(Permission.Govern), ResponseTimeout("00:10:00")]
    Task<SetAsidePreview> PreviewSetAside(CasePeriod period);

    /// <summary>Relearns without the cases of a period, and leaves them out of the figures and of what the site shares.</summary>
    [Alias("SetAside"), Requires(Permission.Govern), ResponseTimeout("00:10:00")]
    Task<ChangeResult> SetAside(CasePeriod period, string reason);

    [Alias("BringBack"), Requires(Permission.Govern), ResponseTimeout("00:10:00")]
    Task<ChangeResult> BringBack(CasePeriod period, string reason);

    /// <summary>Ends a hold. The outcomes that waited are learned, unless they have been set aside.</summary>
    [SuppressMessage("Naming", "CA1716", Justification = "The word that people see. Only the site grain implements it.")]
    [Alias("Resume"), Requires(Permission.Govern), ResponseTimeout("00:10:00")]
    Task<ChangeResult> Resume(string reason);

    /// <summary>Takes a case that was sent with the wrong score or time out of learning and the figures. Its record stays.</summary>
    [Alias("VoidCase"), Requires(Permission.Govern)]
    Task<ChangeResult> VoidCase(string id, string reason);

    [Alias("RestoreCase"), Requires(Permission.Govern)]
    Task<ChangeResult> RestoreCase(string id, string reason);

    /// <summary>Removes a patient for good. The site relearns without them.</summary>
    [Alias("ErasePatient"), Requires(Permission.Govern), ResponseTimeout("01:00:00")]
    Task<ChangeResult> ErasePatient(ErasureRequest request);

    /// <summary>The site refuses new cases, frees its place, and leaves pooling and the overview. It still takes outcomes.</summary>
    [Alias("Retire"), Requires(Permission.Govern)]
    Task<ChangeResult> Retire(string reason);

    [Alias("Reinstate"), Requires(Permission.Govern)]
    Task<ChangeResult> Reinstate(string reason);

    /// <summary>
    /// Has new cases that are sent under another name come here. A site of that name must be retired, and keeps its cases.
    /// </summary>
    [Alias("AddAlias"), Requires(Permission.Govern)]
    Task<ChangeResult> AddAlias(string name, string reason);

    [Alias("RemoveAlias"), Requires(Permission.Govern)]
    Task<ChangeResult> RemoveAlias(string name, string reason);
}
