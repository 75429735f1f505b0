using System.Text;
using System.Text.Json;

namespace RevisionGrid.Silo.Api;

/// <summary>Holds JSON to the limits on its parts before anything is built from it, since parsing takes many times a body's size.</summary>
internal static class RequestShape
{
    /// <summary>Lets a reader go deep enough for the limit on nesting to be the one that refuses.</summary>
    public static readonly JsonReaderOptions AnyDepth = new() { MaxDepth = int.MaxValue };

    /// <summary>Stops without complaint where the text stops being JSON. The parser explains that.</summary>
    public static void Check(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(json, AnyDepth);
        Span<Level> levels = stackalloc Level[Limits.JsonDepth + 1];
        try
        {
            var values = 0;
            while (reader.Read())
            {
                var depth = reader.CurrentDepth;
                ref var level = ref levels[depth];
                switch (reader.TokenType)
                {
                    case JsonTokenType.EndArray or JsonTokenType.EndObject:
                        continue;
                    case JsonTokenType.PropertyName when reader.ValueSpan.Length > Limits.JsonTextBytes:
                        throw Refuse(json, levels[..depth], $"has a key longer than the limit of {Limits.JsonTextBytes / 1024} KB");
                    case JsonTokenType.PropertyName:
                        (level.KeyStart, level.KeyLength) = ((int)reader.TokenStartIndex + 1, reader.ValueSpan.Length);
                        continue;
                    case JsonTokenType.StartArray or JsonTokenType.StartObject when depth == Limits.JsonDepth:
                        throw Refuse(json, levels[..2], $"is nested deeper than the limit of {Limits.JsonDepth} levels");
                    case JsonTokenType.StartArray or JsonTokenType.StartObject:
                        levels[depth + 1] = default;
                        break;
                }

                level.Count++;
                if (reader.ValueSpan.Length > Limits.JsonTextBytes)
                {
                    throw Refuse(
                        json,
                        levels[..(depth + 1)],
                        $"is longer than the limit of {Limits.JsonTextBytes / 1024} KB for any value"
                    );
                }

                if (level.KeyStart == 0)
                {
                    Limits.CheckBatch(level.Count);
                }
                else if (level.Count > Limits.JsonKeys)
                {
                    throw Refuse(json, levels[..depth], "has more than the limit of 1,000 keys");
                }

                if (++values > Limits.JsonValues)
                {
                    throw new RevisionGridException(ErrorKind.TooLarge, null, "A request has a limit of 3,000,000 values in all.");
                }
            }
        }
        catch (JsonException)
        {
            // Everything before the fault is within the limits.
        }
    }

    private static RevisionGridException Refuse(ReadOnlySpan<byte> json, ReadOnlySpan<Level> levels, string problem)
    {
        var path = new StringBuilder();
        foreach (var level in levels[Math.Min(1, levels.Length)..])
        {
            var key = Names.Cut(Encoding.UTF8.GetString(json.Slice(level.KeyStart, level.KeyLength)));
            path.Append(level.KeyStart == 0 ? $"[{level.Count - 1}]" : $".{key}");
        }

        var field = path.Length == 0 ? null : path.ToString().TrimStart('.');
        return RevisionGridException.Invalid(field, $"{field ?? "The request"} {problem}.");
    }

    /// <summary>How many values an open array or object has had, and where an object's latest key is.</summary>
    private struct Level
    {
        public int Count;
        public int KeyStart;
        public int KeyLength;
    }
}
