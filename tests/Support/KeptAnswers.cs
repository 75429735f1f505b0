using System.Text.Json;

namespace RevisionGrid.Tests;

internal static class KeptAnswers
{
    /// <summary>
    /// Holds today's answer to a release's. A later version may add fields, and another processor may differ in the last bits.
    /// </summary>
    public static void AssertKept(JsonElement released, JsonElement now, string path)
    {
        // A released client has no name for a later kind of alert, and sees its number.
        if (path == "ITenantGrain.GetAlerts.items.kind" && released.ValueKind is JsonValueKind.Number)
        {
            Assert.Equal(Enum.Parse<AlertKind>(now.GetString()!, ignoreCase: true), (AlertKind)released.GetInt32());
            return;
        }

        Assert.True(released.ValueKind == now.ValueKind, $"{path} was {released} and is {now}.");
        switch (released.ValueKind)
        {
            case JsonValueKind.Object:
                Assert.All(released.EnumerateObject(), member =>
                    AssertKept(member.Value, now.GetProperty(member.Name), $"{path}.{member.Name}")
                );
                break;
            case JsonValueKind.Array:
                Assert.True(released.GetArrayLength() == now.GetArrayLength(), $"{path} has another length.");
                Assert.All(released.EnumerateArray().Zip(now.EnumerateArray()), pair => AssertKept(pair.First, pair.Second, path));
                break;
            case JsonValueKind.Number:
                Assert.True(Math.Abs(released.GetDouble() - now.GetDouble()) < 1e-7, $"{path} was {released} and is {now}.");
                break;
            case JsonValueKind.String when released.TryGetDateTimeOffset(out var time):
                Assert.True(time == now.GetDateTimeOffset(), $"{path} was {released} and is {now}.");
                break;
            default:
                Assert.True(released.ToString() == now.ToString(), $"{path} was {released} and is {now}.");
                break;
        }
    }
}
