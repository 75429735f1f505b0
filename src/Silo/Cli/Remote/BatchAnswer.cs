using System.Text.Json;

namespace RevisionGrid.Silo.Cli;

/// <summary>Any item of a batch's answer: a prediction, a receipt for an outcome or event, or a refusal.</summary>
internal sealed record BatchAnswer
{
    public string? Site { get; init; }

    public string? Id { get; init; }

    public double? Risk { get; init; }

    public double? Lower { get; init; }

    public double? Upper { get; init; }

    public double? Original { get; init; }

    public double? Revised { get; init; }

    public string? Mode { get; init; }

    public string? LimitedBy { get; init; }

    public int? Version { get; init; }

    public string? Warning { get; init; }

    /// <summary>A word in a receipt, and an HTTP status in a refusal.</summary>
    public JsonElement Status { get; init; }

    public bool Corrected { get; init; }

    public string? Error { get; init; }

    public bool IsNotFound => Status.ValueKind == JsonValueKind.Number && Status.GetRawText() == "404";
}
