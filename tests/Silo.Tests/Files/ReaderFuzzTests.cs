using RevisionGrid.CaseFiles;
using RevisionGrid.Revision;
using static RevisionGrid.Silo.Tests.Files.Sample;

namespace RevisionGrid.Silo.Tests.Files;

/// <summary>Damaged files must give usable cases or a refusal that names the file, and nothing else.</summary>
public sealed class ReaderFuzzTests
{
    private static readonly string[] Splinters =
    [
        "\"",
        "\"\"",
        ",",
        ";",
        "\t",
        "|",
        "\n",
        "\r",
        " ",
        "\0",
        "%",
        "-",
        "+",
        ".",
        "e",
        "E9",
        ":",
        "/",
        "T",
        "Z",
        "{",
        "}",
        "[",
        "=",
        "'",
        "#",
        "0",
        "9",
        "13",
        "99999999999",
        "1e308",
        "NaN",
        "NA",
        "\ufeff",
        "\ufffe",
        "\uffff",
        "\u0301",
        "😀",
        "\\ud800",
        "\\ufffe",
        "\\u0000",
        "_xD800_",
        "score",
        "Total",
        "(3 rows)",
        "0001-01-01",
        "9999-12-31 24:00-14:00",
        "Mar",
        "PM",
    ];

    private static readonly FileChoices[] Choices =
    [
        new(),
        new() { SkipInvalid = true },
        new()
        {
            SkipInvalid = true,
            RepeatedIds = RepeatedIds.Last,
            Dates = DateForm.Excel,
            Decimal = DecimalMark.Comma,
            TimeZone = "Pacific/Auckland",
        },
        new()
        {
            SkipInvalid = true,
            Encoding = "shift_jis",
            Dates = DateForm.Ymd,
        },
    ];

    [Fact]
    public void DamagedFiles()
    {
        var seeds = FormatTests.AllForms.ToArray();
        Fuzz(1, 1500, random => Damage(seeds[random.Next(seeds.Length)], random));
    }

    [Fact]
    public void DamagedWorkbookMarkup() => Fuzz(2, 500, random =>
        {
            var parts = Workbook.Parts(("Cases", Workbook.CleanRows));
            var name = random.Next(2) == 0 ? "xl/worksheets/sheet1.xml" : parts.Keys.ElementAt(random.Next(parts.Count));
            parts[name] = System.Text.Encoding.UTF8.GetString(Damage(Bytes(parts[name]), random, 1));
            return Workbook.Zip(parts);
        });

    [Fact]
    public void CellsOfSplinters() => Fuzz(3, 1000, random =>
        {
            var rows = Clean.TrimEnd().Split('\n').Select(line => line.Split(',')).ToArray();
            var (row, column) = (rows[random.Next(rows.Length)], random.Next(rows[0].Length));
            row[column] = row[column][..random.Next(row[column].Length + 1)] + string.Concat(random.GetItems(Splinters, random.Next(1, 4)));
            return Bytes(
                random.Next(2) == 0
                    ? string.Join('\n', rows.Select(cells => string.Join('\t', cells)))
                    : string.Join(
                        '\n',
                        rows[1..].Select(cells => $"{{{string.Join(',', rows[0].Zip(cells, (key, cell) => $"\"{key}\":\"{cell}\""))}}}")
                    )
            );
        });

    private static void Fuzz(int seed, int files, Func<Random, byte[]> make)
    {
        var (random, model, read) = (new Random(seed), new RevisionModel(Spec), 0);
        for (var i = 0; i < files; i++)
        {
            var content = make(random);
            using var file = Open(content);
            try
            {
                var choices = Choices[random.Next(Choices.Length)];
                _ = FilePreview.Of(file, model.InputNames, choices);
                Use(model, CaseHistory.Read(file, model, choices, new ReadOptions { KeepIds = true, Skipped = TextWriter.Null }));
                read++;
            }
            catch (Exception error)
                when (error is not RevisionGridException || !error.Message.StartsWith(file.Name, StringComparison.Ordinal))
            {
                Assert.Fail($"File {i}, {Convert.ToBase64String(content)}: {error}");
            }
            catch (RevisionGridException)
            {
                // A clear refusal is the other right answer.
            }
        }

        Assert.InRange(read, files / 20, files - (files / 20));
    }

    /// <summary>Whatever the reader passes, replay and the server must take.</summary>
    private static void Use(RevisionModel model, CaseHistory history)
    {
        var replay = Replay.Run(model, history.Cases);
        Assert.All(replay.Revised, risk => Assert.InRange(risk, 0, 1));
        RevisedRows.Write(TextWriter.Null, history, replay);
        for (var row = 0; row < history.Cases.Count; row++)
        {
            Assert.Equal(history.Id(row), Names.Check(history.Id(row), "id", Limits.IdLength));
            _ = model.Align(history.Values(row));
        }
    }

    private static byte[] Damage(byte[] content, Random random, int mostEdits = 4)
    {
        var bytes = content.ToList();
        for (var edits = random.Next(1, mostEdits + 1); edits > 0 && bytes.Count > 0; edits--)
        {
            var at = random.Next(bytes.Count);
            var length = Math.Min(random.Next(1, 12), bytes.Count - at);
            switch (random.Next(8))
            {
                case 0:
                    bytes[at] = (byte)random.Next(256);
                    break;
                case 1:
                    bytes.RemoveRange(at, random.Next(4) == 0 ? bytes.Count - at : length);
                    break;
                case 2:
                    bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                    break;
                case 3:
                    bytes[at] ^= (byte)(1 << random.Next(8));
                    break;
                default:
                    bytes.InsertRange(at, Bytes(Splinters[random.Next(Splinters.Length)]));
                    break;
            }
        }

        return [.. bytes];
    }
}
