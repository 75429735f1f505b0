namespace RevisionGrid.Dashboard.Setup;

/// <summary>An uploaded file, with what has been settled about it so far.</summary>
public sealed class ChosenFile
{
    internal ChosenFile(string name, IUpload upload) => (Name, Upload) = (name, upload);

    internal string Name { get; }

    internal IUpload Upload { get; }

    internal UploadChoices Choices { get; } = new();

    /// <summary>Null until the file has been read.</summary>
    internal FileSample? Sample { get; private set; }

    /// <summary>Keeps each match that still makes sense, and takes the reader's suggestion for the rest.</summary>
    internal void Match(FileSample found, IEnumerable<string> roles)
    {
        var before = new Dictionary<string, string>(Choices.Columns);
        var keeps = Sample is not null && Sample.Columns.SequenceEqual(found.Columns);
        Sample = found;
        Choices.Columns.Clear();
        foreach (var role in roles)
        {
            Choices.Columns[role] =
                keeps && before.TryGetValue(role, out var column) ? column : found.Suggested.GetValueOrDefault(role, "");
        }
    }
}
