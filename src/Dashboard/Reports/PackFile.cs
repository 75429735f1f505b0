namespace RevisionGrid.Dashboard.Reports;

/// <summary>A meeting pack as one HTML file, with no script and nothing to fetch.</summary>
internal static class PackFile
{
    public static string Style { get; } = ReportFile.Style + ReportFile.Resource("decisions.css") + ReportFile.Resource("pack.css");

    public static Task<string> Html(MeetingPack pack) => ReportFile.Render<PackDocument>(nameof(PackDocument.Pack), pack);
}
