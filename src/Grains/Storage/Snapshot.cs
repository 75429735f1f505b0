using Orleans.Storage;

namespace RevisionGrid.Grains;

/// <summary>A grain's state as bytes in a format of the grain's own, so that no stored data names a .NET type.</summary>
internal sealed class Snapshot
{
    public byte[] Bytes { get; set; } = [];
}

internal sealed class SnapshotSerializer : IGrainStorageSerializer
{
    public BinaryData Serialize<T>(T? input) => new(((Snapshot)(object)input!).Bytes);

    public T Deserialize<T>(BinaryData input) => (T)(object)new Snapshot { Bytes = input.ToArray() };
}
