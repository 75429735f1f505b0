using RevisionGrid.CaseFiles;
using static RevisionGrid.Silo.Tests.Files.Sample;

namespace RevisionGrid.Silo.Tests.Files;

public sealed class FormatTests
{
    private const string JsonLines = """
        {"id": "c1", "time": "2024-03-14", "site": "Hôpital Nord", "score": 0.123, "outcome": false, "values": {"age": 71, "sex": "female"}}

        {"ID": "c2", "time": "2024-04-03T12:30:00+02:00", "site": "West", "score": 1e-3, "outcome": 1, "age": 1234.5, "sex": "male", "notes": [1]}
        {"id": "c3", "time": "2024-04-05", "site": "West", "score": "0.4", "outcome": null, "sex": "male"}
        """;

    private static readonly string[] Lines = Clean.TrimEnd().Split('\n');

    private static readonly Dictionary<string, Func<byte[]>> Ordinary = new()
    {
        ["clean"] = () => Bytes(Clean),
        ["tabs"] = () => Bytes(Clean.Replace(',', '\t')),
        ["pipes"] = () => Bytes(Clean.Replace(',', '|')),
        ["semicolons"] = () => Bytes(Clean.Replace(',', ';')),
        ["decimal commas"] = () => Bytes(Clean.Replace(',', ';').Replace('.', ',').Replace("1234", "1.234")),
        ["quoted decimal commas"] = () => Bytes(EachCell(cell => $"\"{cell.Replace('.', ',')}\"")),
        ["stray spaces"] = () => Bytes(EachCell(cell => $" {cell}\u00a0")),
        ["spaces around quotes"] = () => Bytes(EachCell(cell => $" \"{cell}\" ")),
        ["UTF-8 mark"] = () => Bytes(EachCell(cell => $"\"{cell}\""), mark: true),
        ["UTF-16"] = () => Bytes(Clean, "utf-16", mark: true),
        ["UTF-16 big-endian"] = () => Bytes(Clean, "utf-16BE", mark: true),
        ["UTF-16 unmarked"] = () => Bytes(Clean, "utf-16"),
        ["Windows-1252"] = () => Bytes(Clean, "windows-1252"),
        ["CRLF"] = () => Bytes(Clean.Replace("\n", "\r\n")),
        ["CR"] = () => Bytes(Clean.Replace("\n", "\r")),
        ["CR CR LF"] = () => Bytes(Clean.Replace("\n", "\r\r\n")),
        ["no last line end"] = () => Bytes(Clean.TrimEnd()),
        ["gzip"] = () => Gzip(Bytes(Clean)),
        ["gzipped UTF-16"] = () => Gzip(Bytes(Clean, "utf-16", mark: true)),
        ["JSON Lines"] = () => Bytes(JsonLines),
        ["JSON Lines from Python"] = () => Bytes("# exported\n" + JsonLines.Replace("null", "NaN")),
        ["gzipped JSON Lines"] = () => Gzip(Bytes(JsonLines, mark: true)),
        ["xlsx"] = () => Workbook.Of(("Cases", Workbook.CleanRows)),
        ["xlsx with a cover and a title"] = () =>
            Workbook.Of(
                (
                    "About",
                    [
                        ["Site", "West"],
                        ["Made", 2024],
                    ]
                ),
                (
                    "Cases",
                    [
                        ["Readmissions"],
                        [],
                        .. Workbook.CleanRows,
                        [],
                        ["3 rows"],
                    ]
                )
            ),
        ["title"] = () => Bytes($"Scores, by site; \"final\" copy\nSite,West\nExported: 2025-01-01\n\n{Clean}"),
        ["Excel's separator line"] = () => Bytes($"sep=;\n{Clean.Replace(',', ';')}"),
        ["blank rows"] = () => Bytes($"\n{Clean.Replace("\n", "\n \n,,,,,,\n")}"),
        ["sqlcmd"] = () =>
            Bytes(
                $"{Lines[0]}\n--,----,----,-----,-------,---,---\n{string.Join('\n', Lines[1..])}\n\n(3 rows affected)\n\n"
                    + "Completion time: 2025-01-01T10:00:00\n"
            ),
        ["psql"] = () => Bytes($"{Lines[0].Replace(",", " | ")}\n---+---\n{string.Join('\n', Lines[1..]).Replace(",", " | ")}\n(3 rows)\n"),
        ["labelled count"] = () => Bytes($"{Clean}Total rows: 3\n"),
        ["count in its own cell"] = () => Bytes($"{Clean}Row count,3,,,,,\n"),
        ["bare count"] = () => Bytes($"{Clean}3\n"),
        ["totals"] = () => Bytes($"{Clean}Total,,,0.524,1,1305.5,\n"),
        ["joined files"] = () => Bytes($"{Lines[0]}\n{Lines[1]}\n\ufeff{Lines[0]}\n{Lines[2]}\n{Lines[3]}"),
        ["other letter case"] = () =>
            Bytes(Clean.Replace(Lines[0], Lines[0].ToUpperInvariant()).Replace("05,West", "05,WEST").Replace("female", "Female")),
        ["separator after each row"] = () => Bytes($"{Lines[0]}\n{string.Join(",\n", Lines[1..])},"),
        ["R's row names"] = () =>
            Bytes(string.Join('\n', Lines.Select((line, i) => $"\"{(i == 0 ? "" : i)}\",{line.Replace(",,,", ",NA,NA,")}"))),
        ["percent signs and exponents"] = () =>
            Bytes(Clean.Replace("0.123", "12.3 %").Replace("0.001", "1e-3").Replace("1234.5", "\"1,234.5\"")),
        ["quotes and line breaks in a note"] = () =>
            Bytes($"{Lines[0]},note\n{Lines[1]},5\" tall\n{Lines[2]},\"two\nlines, \"\"quoted\"\"\"\n{Lines[3]},6\" tall"),
    };

    public static TheoryData<string> Forms => [.. Ordinary.Keys];

    public static IEnumerable<byte[]> AllForms => Ordinary.Values.Select(make => make());

    [Theory]
    [MemberData(nameof(Forms))]
    public void GivesTheSameCasesAsTheCleanFile(string form)
    {
        var history = Read(Ordinary[form](), spec: Spec);

        Assert.Equal(Cases, history.Rows());
        Assert.Collection(
            history.Warnings,
            missing => Assert.StartsWith("'age' is missing in 1 row", missing, StringComparison.Ordinal),
            far => Assert.Contains("'1234.5' in 1 row", far, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void SaysWhenItAssumesWindows1252() =>
        Assert.Contains("--encoding", Assert.Single(Read(Bytes(Clean, "windows-1252")).Notes), StringComparison.Ordinal);

    [Fact]
    public void AsksForAnotherCodePage()
    {
        var content = Bytes("site,score,outcome\nМосква,0.1,0\n", "windows-1251");

        Refused(() => Read(content), "row 2", "--encoding");
        Assert.Equal("Москва", Read(content, new FileChoices { Encoding = "cp1251" }).Rows()[0].Site);
        Refused(() => Read(content, new FileChoices { Encoding = "klingon" }), "no encoding 'klingon'");
    }

    [Fact]
    public void RefusesAMixOfEncodings() =>
        Refused(() => Read([.. Bytes(Clean), .. Bytes("c4,2024-05-01,Hôpital Nord,0.1,0,70,male", "windows-1252")]), "row 5", "mix");

    [Fact]
    public void RefusesGzipThatIsCutShort()
    {
        var whole = Gzip(Bytes("score,outcome\n" + string.Concat(Enumerable.Range(0, 5000).Select(i => $"0.{i},0\n"))));

        Refused(() => Read(whole[..^100]), "cut short");
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("\n \n,,\n", "empty")]
    [InlineData("score,outcome\n", "no cases")]
    [InlineData("[\n  {\"score\": 0.1}\n]", "JSON array")]
    [InlineData("{\n  \"score\": 0.1\n}", "row 1: the line is not one whole JSON object")]
    [InlineData("{\"score\": 0.1, \"outcome\": 0}\n{\"score\": 0.2, \"outc", "row 2: the line is not one whole JSON object")]
    [InlineData("{\"score\": 0.1, \"outcome\": 0}\n{\"score\": 0.2, \"Score\": 0.3}", "row 2: the key 'Score' is given twice")]
    [InlineData("PAR1\u0001\u0002\u0003\u0015", "Parquet file is damaged")]
    [InlineData("RDX3\u0001\u0002\u0003\u0015", "not text")]
    [InlineData("id,score,outcome\na,0.1,0\nb,0.", "row 3: the row has 2 cells but the header has 3")]
    [InlineData("score,outcome\n0.1,0\n0.2,0\n0,1,\n", "row 4: the row has 3 cells")]
    [InlineData("score,outcome\n0,1,0\n0,2,1\n", "row 2: the row has 3 cells")]
    [InlineData("0.1,0\nscore,outcome\n0.2,1\n", "row 1: this looks like a case")]
    [InlineData("id,score,outcome\na,0.1,0\nSubtotal,0.1,0\nb,0.2,1\n", "row 3: there is a row of totals")]
    [InlineData("score,outcome,note\n0.1,0,\"a\nb\"\n\n2,0,\n", "row 5, column 'score'")]
    public void NamesWhatIsWrongWithTheFile(string text, string message) => Refused(() => Read(text), message);

    [Theory]
    [InlineData("0.1,0,\"open\n0.2,1,x\n0.3,0,\"quoted\"\n")]
    [InlineData("0.1,0,\"open\n0.2,1,x\n")]
    public void NeverLetsAnOpenQuoteSwallowRows(string rows) =>
        Refused(() => Read($"score,outcome,note\n{rows}", new FileChoices { SkipInvalid = true }), "row 2", "not closed");

    [Fact]
    public void WarnsWhenTheRowCountDisagrees() =>
        Assert.Contains(
            "counts 1,200 rows, but the file has 3",
            Assert.Single(Read($"{Clean}(1,200 rows affected)").Warnings),
            StringComparison.Ordinal
        );

    [Fact]
    public void FindsAKeyThatFirstAppearsOnTheLastLine() =>
        Assert.True(
            Read(string.Concat(Enumerable.Repeat("{\"score\": 0.1}\n", 300)) + "{\"score\": 0.2, \"outcome\": 1}").Rows()[^1].Outcome
        );

    [Fact]
    public void LeavesNaNAloneInsideAText() =>
        Assert.Equal("a \"NaN\"", Read("""{"id": "a \"NaN\"", "score": 0.1, "outcome": NaN}""").Rows()[0].Id);

    [Fact]
    public void AsksWhichSheetWhenTwoHoldCases()
    {
        var book = Workbook.Of(
            ("2024", Workbook.CleanRows),
            (
                "Year 2025",
                [
                    ["score", "outcome", "id"],
                    [0.5, 1, 1234567890123456],
                ]
            )
        );

        Assert.Equal("sheet", Refused(() => Read(book), "--sheet 2024 or --sheet \"Year 2025\"").Field);
        Assert.Equal("1234567890123456", Assert.Single(Read(book, new FileChoices { Sheet = "year 2025" }).Rows()).Id);
        Refused(() => Read(book, new FileChoices { Sheet = "x" }), "'2024', 'Year 2025'");
    }

    [Fact]
    public void ReadsAPercentCellAsItIsShown()
    {
        var book = Workbook.Of(
            (
                "Cases",
                [
                    ["score", "outcome"],
                    [new Workbook.Percent(0.07), 1],
                ]
            )
        );

        Assert.Equal(7, Read(book, spec: new ModelSpec { ScoreScale = ScoreScale.Percent }).Rows()[0].Score);
        Assert.Equal(0.07, Read(book).Rows()[0].Score);
    }

    [Fact]
    public void TellsAZipArchiveFromAWorkbook() => Refused(() => Read(Workbook.Zip(new() { ["cases.csv"] = Clean })), "zip archive");

    private static string EachCell(Func<string, string> change) =>
        string.Join('\n', Lines.Select(line => string.Join(',', line.Split(',').Select(change))));
}
