using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace RevisionGrid.Grains;

/// <summary>A prepared statement bound by position. The statements run for every case skip ADO.NET's binding by name.</summary>
internal sealed class SqliteStatement : IDisposable
{
    private const int LockWaitMilliseconds = 20_000;

    private readonly sqlite3 handle;
    private readonly sqlite3_stmt statement;
    private int bound;

    public SqliteStatement(SqliteConnection connection, string sql)
    {
        handle = connection.Handle!;

        // ADO.NET's own waiting for a lock is bypassed here, and a command such as `keys` may hold one.
        Check(raw.sqlite3_busy_timeout(handle, LockWaitMilliseconds));
        Check(raw.sqlite3_prepare_v2(handle, sql, out statement));
    }

    public SqliteStatement Bind(long? value) =>
        Check(value is { } number ? raw.sqlite3_bind_int64(statement, ++bound, number) : raw.sqlite3_bind_null(statement, ++bound));

    public SqliteStatement Bind(string? value) =>
        value is null ? Bind((long?)null) : Check(raw.sqlite3_bind_text(statement, ++bound, value));

    public SqliteStatement Bind(byte[]? value) =>
        value is null ? Bind((long?)null) : Check(raw.sqlite3_bind_blob(statement, ++bound, value));

    public void Run() => Run(static _ => true);

    /// <summary>Runs the statement, and reads its first row if it gives one.</summary>
    public T? Run<T>(Func<SqliteStatement, T> read)
    {
        try
        {
            var result = raw.sqlite3_step(statement);
            Check(result);
            return result == raw.SQLITE_ROW ? read(this) : default;
        }
        finally
        {
            bound = 0;
            raw.sqlite3_reset(statement);
        }
    }

    public long? Number(int column) => IsNull(column) ? null : raw.sqlite3_column_int64(statement, column);

    public string? Text(int column) =>
        IsNull(column) ? null : System.Text.Encoding.UTF8.GetString(raw.sqlite3_column_blob(statement, column));

    public byte[]? Bytes(int column) => IsNull(column) ? null : raw.sqlite3_column_blob(statement, column).ToArray();

    public void Dispose() => statement.Dispose();

    private bool IsNull(int column) => raw.sqlite3_column_type(statement, column) == raw.SQLITE_NULL;

    private SqliteStatement Check(int result)
    {
        if (result is not (raw.SQLITE_OK or raw.SQLITE_ROW or raw.SQLITE_DONE))
        {
            bound = 0;
            SqliteException.ThrowExceptionForRC(result, handle);
        }

        return this;
    }
}
