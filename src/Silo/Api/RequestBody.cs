using System.Buffers;
using System.Text;
using System.Text.Json;

namespace RevisionGrid.Silo.Api;

/// <summary>A request's whole body, read as JSON whatever its Content-Type says.</summary>
internal sealed class RequestBody : IDisposable
{
    private byte[] buffer;
    private int length;

    private RequestBody(int capacity) => buffer = ArrayPool<byte>.Shared.Rent(capacity);

    public bool IsEmpty => length == 0;

    public bool IsArray => Json.TrimStart(" \t\r\n"u8) is [(byte)'[', ..];

    public string Text
    {
        get
        {
            RequestShape.Check(Json);
            return Encoding.UTF8.GetString(Json);
        }
    }

    private ReadOnlySpan<byte> Json => buffer.AsSpan(0, length) is [0xEF, 0xBB, 0xBF, .. var rest] ? rest : buffer.AsSpan(0, length);

    public static async ValueTask<RequestBody> Read(HttpRequest request)
    {
        var body = new RequestBody(
            request.ContentLength > Limits.RequestBytes ? throw TooLarge() : (int)Math.Min(request.ContentLength ?? 4096, 1 << 20) + 1
        );
        while (await request.Body.ReadAsync(body.buffer.AsMemory(body.length)) is > 0 and var read)
        {
            if ((body.length += read) > Limits.RequestBytes)
            {
                throw TooLarge();
            }

            if (body.length == body.buffer.Length)
            {
                var larger = ArrayPool<byte>.Shared.Rent(body.length * 2);
                body.buffer.CopyTo(larger, 0);
                ArrayPool<byte>.Shared.Return(body.buffer);
                body.buffer = larger;
            }
        }

        return System.Text.Unicode.Utf8.IsValid(body.Json) ? body : throw RevisionGridException.Invalid(null, "The body is not UTF-8.");
    }

    public static async ValueTask<T> Read<T>(HttpRequest request)
    {
        using var body = await Read(request);
        return body.One<T>();
    }

    public T One<T>() => RequestJson.Parse<T>(Json);

    /// <summary>The items of an array. One that cannot be read is refused by itself, with whatever site and id it does show.</summary>
    public List<(T? Request, RefusedItem? Refused)> Many<T>()
        where T : class
    {
        var json = Json;
        var items = new List<(T?, RefusedItem?)>();
        var reader = new Utf8JsonReader(json, RequestShape.AnyDepth);
        try
        {
            reader.Read();
            while (reader.Read() && reader.TokenType is not JsonTokenType.EndArray)
            {
                Limits.CheckBatch(items.Count + 1);
                var start = (int)reader.TokenStartIndex;
                reader.Skip();
                items.Add(Item<T>(json[start..(int)reader.BytesConsumed]));
            }

            reader.Read();
            return items;
        }
        catch (JsonException error)
        {
            RequestShape.Check(json);
            throw RequestJson.NotAnArray<T>(json, error);
        }
    }

    public void Dispose() => ArrayPool<byte>.Shared.Return(buffer);

    private static (T?, RefusedItem?) Item<T>(ReadOnlySpan<byte> json)
        where T : class
    {
        try
        {
            return (RequestJson.Parse<T>(json), null);
        }
        catch (RevisionGridException error)
        {
            return (null, RefusedItem.Of(Shown(json, "site"), Shown(json, "id"), Refusal.Of(error)));
        }
    }

    // It reads no more than it shows, since the item may have been refused for its size.
    private static string? Shown(ReadOnlySpan<byte> item, string name)
    {
        var reader = new Utf8JsonReader(item, RequestShape.AnyDepth);
        try
        {
            reader.Read();
            while (reader.Read() && reader.TokenType is JsonTokenType.PropertyName)
            {
                var isWanted = reader.ValueTextEquals(name);
                reader.Read();
                var start = (int)reader.TokenStartIndex;
                reader.Skip();
                if (isWanted)
                {
                    var value = item[start..(int)reader.BytesConsumed];
                    return value.Length > Limits.JsonTextBytes
                        ? Encoding.UTF8.GetString(value.TrimStart((byte)'"')[..Limits.NameLength]) + "…"
                        : JsonElement.Parse(value).ToString();
                }
            }
        }
        catch (Exception error) when (error is InvalidOperationException or JsonException)
        {
            // Text with half a surrogate pair, or a value nested too deeply to show.
        }

        return null;
    }

    private static RevisionGridException TooLarge() => new(ErrorKind.TooLarge, null, "The request is larger than the limit of 16 MB.");
}
