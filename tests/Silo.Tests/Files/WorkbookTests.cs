using System.Text.RegularExpressions;
using RevisionGrid.CaseFiles;
using static RevisionGrid.Silo.Tests.Files.Sample;

namespace RevisionGrid.Silo.Tests.Files;

public sealed class WorkbookTests
{
    private const string Sheet = "xl/worksheets/sheet1.xml";
    private const string Index = "xl/_rels/workbook.xml.rels";
    private const string Relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    [Theory]
    [InlineData("good.xls")]
    [InlineData("strict-open-xml.xlsx")]
    public void GivesTheCasesOfTheCleanFile(string name) => Assert.Equal(Inputs.GoodCases, Read(Inputs.Bytes(name), spec: Spec).Rows());

    [Theory]
    [InlineData("", "workbook.xml", "sharedStrings.xml")]
    [InlineData("book/", "main.xml", "sharedStrings.xml")]
    [InlineData("xl/", "workbook.xml", "sharedStrings2.xml")]
    public void FindsPartsWhereverTheirRelationshipsPutThem(string folder, string main, string texts)
    {
        var parts = Workbook.Parts(("Cases", Workbook.CleanRows));
        var links = Link("sharedStrings", texts) + Link("styles", $"/{folder}styles.xml");
        parts[Index] = parts[Index].Replace("</Relationships>", $"{links}</Relationships>");
        var moved = parts.ToDictionary(
            part => folder + part.Key["xl/".Length..].Replace("workbook.xml", main).Replace("sharedStrings.xml", texts),
            part => part.Value
        );
        moved["_rels/.rels"] = $"<Relationships>{Link("officeDocument", folder + main)}</Relationships>";

        Assert.Equal(Cases, Read(Workbook.Zip(moved), spec: Spec).Rows());
    }

    [Fact]
    public void AStandInOfZeroIsNotAnOutcome() =>
        Refused(
            () => Read(Inputs.Bytes("formula-cached-zero.xlsx"), new FileChoices { SkipInvalid = true }),
            "row 2, column 'outcome'",
            "never calculated"
        );

    [Theory]
    [InlineData("<f>1-1</f>")]
    [InlineData("<f>1-1</f><v/>")]
    [InlineData("<f t=\"shared\" si=\"0\"/><v></v>")]
    public void AFormulaWithNoValueStopsTheReadOnlyIfItsColumnIsUsed(string formula)
    {
        var book = WithCell("F3", formula);

        Refused(() => Read(book, spec: Spec), "row 3, column 'age'", "never calculated");
        Assert.Equal(3, Read(book).Cases.Count);
    }

    [Fact]
    public void UncalculatedFormulasInTheOlderFormatAreNamedAsALikelyCause()
    {
        var book = Inputs.Bytes("formulas.xls");

        Assert.Contains("never calculated", Assert.Single(Read(book).Warnings), StringComparison.Ordinal);
        Refused(() => Read(book, Column("score", "risk")), "no score", "never calculated");
    }

    [Fact]
    public void ACalculatedFormulaIsItsValue() => Assert.Equal(Cases, Read(WithCell("E2", "<f>1-1</f><v>0</v>"), spec: Spec).Rows());

    [Fact]
    public void AnUncalculatedTotalIsPassedOverWithItsRow()
    {
        object[] totals = ["Total", null, null, 0];

        Assert.Equal(Cases, Read(WithCell("D5", "<f>SUM(D2:D4)</f>", totals), spec: Spec).Rows());
    }

    [Fact]
    public void AMergedCellGivesItsValueToEachCaseBesideIt()
    {
        var rows = Workbook.CleanRows;
        rows[3][2] = null;
        var parts = Workbook.Parts(("Cases", [.. rows, [], ["3 rows"]]));
        parts[Sheet] = parts[Sheet].Replace("</sheetData>", "</sheetData><mergeCells><mergeCell ref=\"C3:C5\"/></mergeCells>");

        var history = Read(Workbook.Zip(parts), spec: Spec);

        Assert.Equal(Cases, history.Rows());
        Assert.Contains(history.Notes, note => note.Contains("merged", StringComparison.Ordinal));
    }

    [Fact]
    public void NamesMarkupSavedAsAWorkbook()
    {
        Refused(() => Read(Inputs.Bytes("html-table.xls")), "this is HTML");
        Refused(() => Read("\n<!DOCTYPE html>\n<html><body>"), "this is HTML");
        Refused(() => Read("MIME-Version: 1.0\nX-Document-Type: Workbook\n"), "this is HTML");
        Refused(() => Read("<?xml version=\"1.0\"?>\n<Workbook>"), "this is XML");
    }

    private static string Link(string kind, string target) => $"""<Relationship Id="{kind}" Type="{Relation}/{kind}" Target="{target}"/>""";

    private static byte[] WithCell(string reference, string content, params object[][] moreRows)
    {
        var parts = Workbook.Parts(("Cases", [.. Workbook.CleanRows, .. moreRows]));
        parts[Sheet] = Regex.Replace(parts[Sheet], $"<c r=\"{reference}\".*?</c>", $"<c r=\"{reference}\">{content}</c>");
        return Workbook.Zip(parts);
    }
}
