namespace RevisionGrid;

[GenerateSerializer, Immutable, Alias("RevisionGrid.Webhook")]
public sealed record Webhook(long Id, string Url, DateTimeOffset CreatedAt, long Delivered, long Waiting, long Failed, string? LastError);

/// <summary>The secret signs every delivery, and is shown this once.</summary>
[GenerateSerializer, Immutable, Alias("RevisionGrid.CreatedWebhook")]
public sealed record CreatedWebhook(long Id, string Url, string Secret);
