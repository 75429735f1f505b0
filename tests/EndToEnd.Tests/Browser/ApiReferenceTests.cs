namespace RevisionGrid.EndToEnd.Tests.Browser;

[Collection(nameof(SharedSilo))]
public sealed class ApiReferenceTests(Chromium chromium, SharedSilo silo)
{
    [Fact]
    public async Task TheReferenceNeedsNoKeyAndNothingFromOutside()
    {
        await using var visit = await chromium.Visit(silo.Url);

        await visit.Page.GotoAsync("/reference");

        await visit.Sees("Not a certified medical device.");
        await visit.Sees("Mending and erasing");
    }
}
