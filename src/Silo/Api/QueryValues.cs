using System.Globalization;
using Microsoft.AspNetCore.Http.Features;

namespace RevisionGrid.Silo.Api;

/// <summary>Reads a query string that has passed <see cref="Check"/>.</summary>
internal sealed class QueryValues(HttpRequest request)
{
    public static readonly string[] Paged = ["before", "limit"];
    public static readonly string[] Listed = ["model", "site", "from", "to", .. Paged];

    private static readonly string[] TimeFormats = ["yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK"];

    public DateTimeOffset? From => Time("from", end: false);

    /// <summary>A month or date means its end, so that it is included. A time is excluded.</summary>
    public DateTimeOffset? To => Time("to", end: true);

    public long? Before => Whole("before");

    public int Limit => (int)Math.Clamp(Whole("limit") ?? 100, 0, int.MaxValue);

    public string? this[string name] => request.Query[name] is [{ Length: > 0 } value] ? value : null;

    /// <summary>
    /// Refuses a parameter that the route does not have, or a name left empty, since ignoring it would answer another question.
    /// </summary>
    public static void Check(HttpRequest request)
    {
        if (request.HttpContext.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Length > Limits.AddressBytes)
        {
            throw new BadHttpRequestException("The path and query are longer than the limit of 8 KB.", StatusCodes.Status414UriTooLong);
        }

        if (!request.QueryString.HasValue)
        {
            return;
        }

        var known = request.HttpContext.GetEndpoint()?.Metadata.GetMetadata<QueryNames>()?.Names ?? [];
        foreach (var (name, values) in request.Query)
        {
            var fault =
                !known.Contains(name, StringComparer.OrdinalIgnoreCase)
                    ? $"is not a parameter of this route. It takes {(known.Length == 0 ? "none" : string.Join(", ", known))}"
                : values.Count > 1 ? "is given twice"
                : values is [""] && name.ToLowerInvariant() is "model" or "site" or "subgroup" ? "is empty. Leave it out to mean all"
                : null;
            if (fault is not null)
            {
                throw RevisionGridException.Invalid(Names.Cut(name), $"{Names.Cut(name)} {fault}.");
            }
        }
    }

    public ListQuery List() =>
        new()
        {
            Model = this["model"],
            Site = this["site"],
            Search = this["search"],
            Open =
                this["open"] is not { } text ? null
                : bool.TryParse(text, out var open) ? open
                : throw RevisionGridException.Invalid("open", "open must be true or false."),
            From = From,
            To = To,
            Before = Before,
            Limit = Limit,
        };

    private long? Whole(string name) =>
        this[name] is not { } text ? null
        : long.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number
        : throw RevisionGridException.Invalid(name, $"{name} must be a whole number.");

    private DateTimeOffset? Time(string name, bool end) => ParseTime(this[name], name, end);

    /// <param name="end">Whether a month or date means its end.</param>
    public static DateTimeOffset? ParseTime(string? given, string name, bool end)
    {
        // An offset's plus sign arrives as a space unless the caller encoded it.
        var text = given?.Replace(' ', '+');
        return text is null ? null
            : Parse(["yyyy-MM"]) is { } month ? month.AddMonths(end ? 1 : 0)
            : Parse(["yyyy-MM-dd"]) is { } day ? day.AddDays(end ? 1 : 0)
            : Parse(TimeFormats)
                ?? throw RevisionGridException.Invalid(
                    name,
                    $"{name} must be a month, date or time before the year 9999, such as 2026-03, 2026-03-04 or 2026-03-04T09:30Z."
                );

        DateTimeOffset? Parse(string[] formats) =>
            DateTimeOffset.TryParseExact(text, formats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            && time.Year < 9999
                ? time
                : null;
    }
}

internal sealed record QueryNames(string[] Names);
