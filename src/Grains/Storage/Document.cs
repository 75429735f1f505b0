using System.Text.Json;

namespace RevisionGrid.Grains;

/// <summary>A record of the contract, stored as the JSON that the API gives, whose names are as stable as the API's.</summary>
internal static class Document
{
    public static string Write<T>(T value) => JsonSerializer.Serialize(value, ContractJson.Options);

    public static T Read<T>(string json) =>
        JsonSerializer.Deserialize<T>(json, ContractJson.Options) ?? throw new InvalidDataException($"A stored {typeof(T).Name} is empty.");
}
