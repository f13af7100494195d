using MaCbs.Fleet.Jobs;
using Microsoft.Data.Sqlite;

namespace MaCbs.Formats.Jobs;

/// <summary>An SQLite file of one format, which is made only when there is something to write. Every failure is a <see cref="JobStoreException"/>.</summary>
/// <param name="path">Null keeps it in memory.</param>
/// <param name="format">Its <c>user_version</c>.</param>
/// <param name="schema">The statements that make a new one.</param>
internal sealed class SqliteFile(string? path, int format, string schema) : IDisposable
{
    private const int DiskFull = 13;

    private SqliteConnection? connection;

    public bool Exists => connection is not null || File.Exists(path);

    public List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params object?[] values) => !Exists ? [] : Guard("read", () =>
    {
        using var command = Command(sql, values);
        using var reader = command.ExecuteReader();
        List<T> rows = [];
        while (reader.Read())
            rows.Add(read(reader));
        return rows;
    });

    /// <summary>Runs statements as one transaction.</summary>
    public void Change(IEnumerable<(string Sql, object?[] Values)> statements) => Guard("write", () =>
    {
        using var transaction = Open().BeginTransaction();
        foreach (var (sql, values) in statements)
        {
            using var command = Command(sql, values);
            command.ExecuteNonQuery();
        }
        transaction.Commit();
        return true;
    });

    public void Dispose()
    {
        connection?.Dispose();
        connection = null;
    }

    private static object? Run(SqliteConnection database, string sql)
    {
        using var command = database.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteScalar();
    }

    /// <param name="sql">With ?1, ?2 and so on for the values.</param>
    /// <param name="values">They stay data, whatever they spell.</param>
    private SqliteCommand Command(string sql, object?[] values)
    {
        var command = Open().CreateCommand();
        command.CommandText = sql;
        foreach (var (index, value) in values.Index())
            command.Parameters.AddWithValue($"?{index + 1}", value ?? DBNull.Value);
        return command;
    }

    private SqliteConnection Open()
    {
        if (connection is not null)
            return connection;
        var file = path is null ? ":memory:" : Path.GetFullPath(path);
        if (path is not null)
            Directory.CreateDirectory(Path.GetDirectoryName(file)!);

        // A wait for another program's lock would hold up the robots.
        var database = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = file, Pooling = false, DefaultTimeout = 1 }.ToString());
        try
        {
            database.Open();
            var found = (long)Run(database, "PRAGMA user_version")!;
            if (found != format && (found != 0 || Run(database, "SELECT name FROM sqlite_schema") is not null))
                throw new JobStoreException($"{path}: it has format {found}, and this version reads format {format}");
            Run(database, "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
            if (found == 0)
                Run(database, $"BEGIN; {schema}; PRAGMA user_version = {format}; COMMIT");
            connection = database;
            return database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    private T Guard<T>(string verb, Func<T> access)
    {
        try
        {
            return access();
        }
        catch (Exception fault) when (fault is SqliteException or IOException or UnauthorizedAccessException or InputException)
        {
            var cause = fault is SqliteException { SqliteErrorCode: DiskFull } || IsDiskFull() ? "the disk is full" : fault.Message;
            throw new JobStoreException($"cannot {verb} {path}: {cause}");
        }
    }

    // SQLite tells of a full disk as an error of input and output, if it meets it while it opens the file.
    private bool IsDiskFull() => path is not null && Path.GetDirectoryName(Path.GetFullPath(path)) is { } folder
        && Directory.Exists(folder) && new DriveInfo(folder).AvailableFreeSpace < 64 << 10;
}
