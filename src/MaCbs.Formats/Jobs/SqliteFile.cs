using System.Text.Json;
using MaCbs.Fleet.Jobs;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace MaCbs.Formats.Jobs;

/// <summary>An SQLite file, which is made only when there is something to write. Every failure is a <see cref="JobStoreException"/>.</summary>
/// <param name="path">Null keeps it in memory.</param>
/// <param name="migrations">The statements that lead to each format from the one before. The format is its <c>user_version</c>.</param>
internal sealed class SqliteFile(string? path, string[] migrations) : IDisposable
{
    private readonly Dictionary<string, SqliteCommand> prepared = [];
    private SqliteConnection? connection;

    private bool Exists => connection is not null || File.Exists(path) || HasLog;

    // The latest changes are in this file. One that has lost its database must not be taken for that of a new one.
    private bool HasLog => path is not null && new FileInfo($"{path}-wal") is { Exists: true, Length: > 0 };

    public List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params object?[] values) => !Exists ? [] : Guard("read", () =>
    {
        using var reader = Command(sql, values).ExecuteReader();
        List<T> rows = [];
        while (reader.Read())
            rows.Add(read(reader));
        return rows;
    });

    /// <summary>Runs statements as one transaction. It fails at once if another program has the file locked.</summary>
    public void Change(IEnumerable<(string Sql, object?[] Values)> statements) => Guard("write", () =>
    {
        // BeginTransaction would wait for the lock for a second or more, and the robots with it.
        var handle = Open().Handle;
        SqliteException.ThrowExceptionForRC(raw.sqlite3_exec(handle, "BEGIN IMMEDIATE"), handle);
        try
        {
            foreach (var (sql, values) in statements.Append(("COMMIT", [])))
                Command(sql, values).ExecuteNonQuery();
        }
        finally
        {
            if (raw.sqlite3_get_autocommit(handle) == 0)
                raw.sqlite3_exec(handle, "ROLLBACK");
        }
        return true;
    });

    /// <summary>Writes all that is stored into one new file. It changes nothing, and holds up no program that writes.</summary>
    /// <param name="amendment">A statement that is then run on the copy.</param>
    public void CopyTo(string copy, string amendment) => Guard("copy", () =>
    {
        using var database = Connect(Path.GetFullPath(path!), SqliteOpenMode.ReadOnly);
        CheckedFormatOf(database);
        using var command = database.CreateCommand();
        command.CommandText = "VACUUM INTO ?1";
        command.Parameters.AddWithValue("?1", Path.GetFullPath(copy));
        command.ExecuteNonQuery();
        using var copied = Connect(Path.GetFullPath(copy));
        Execute(copied, amendment);
        return true;
    });

    public void Dispose()
    {
        foreach (var command in prepared.Values)
            command.Dispose();
        prepared.Clear();
        connection?.Dispose();
        connection = null;
    }

    private static SqliteConnection Connect(string source, SqliteOpenMode mode = SqliteOpenMode.ReadWriteCreate)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = source, Mode = mode, Pooling = false, DefaultTimeout = 1 };
        var database = new SqliteConnection(settings.ToString());
        database.Open();
        return database;
    }

    // SQLite's own check does not look at what a cell says, so a row's reader may find the damage.
    private static bool IsDamage(Exception fault) => fault is InputException or ArgumentException or InvalidOperationException
        or OverflowException or JsonException or SqliteException { SqliteErrorCode: raw.SQLITE_CORRUPT or raw.SQLITE_NOTADB or raw.SQLITE_ERROR };

    private static object? Scalar(SqliteConnection database, string sql)
    {
        using var command = database.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteScalar();
    }

    private static void Execute(SqliteConnection database, string sql)
    {
        using var command = database.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }

    /// <param name="sql">With ?1, ?2 and so on for the values.</param>
    /// <param name="values">They stay data, whatever they spell.</param>
    private SqliteCommand Command(string sql, object?[] values)
    {
        if (!prepared.TryGetValue(sql, out var command))
        {
            command = Open().CreateCommand();
            command.CommandText = sql;
            prepared[sql] = command;
        }
        command.Parameters.Clear();
        foreach (var (index, value) in values.Index())
            command.Parameters.AddWithValue($"?{index + 1}", value ?? DBNull.Value);
        return command;
    }

    private SqliteConnection Open()
    {
        if (connection is not null)
            return connection;
        if (path is not null && !Exists)
            Create(Path.GetFullPath(path));
        if (path is not null && new FileInfo(path) is not { Exists: true, Length: > 0 })
            throw new JobStoreException(File.Exists(path) ? $"{path}: it is empty" : $"{path}: it is missing, though {path}-wal is there");
        var database = Connect(path is null ? ":memory:" : Path.GetFullPath(path));
        try
        {
            var format = path is null ? 0 : CheckedFormatOf(database);
            Execute(database, "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
            Migrate(database, format);
            connection = database;
            return database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    /// <summary>The file gets its name only once it is whole, so an empty one under that name is always damaged.</summary>
    private void Create(string file)
    {
        var draft = $"{file}.new";
        Directory.CreateDirectory(Path.GetDirectoryName(file)!);
        File.Delete(draft);
        using (var database = Connect(draft))
            Migrate(database, 0);
        File.Move(draft, file);
    }

    private int CheckedFormatOf(SqliteConnection database)
    {
        var format = (long)Scalar(database, "PRAGMA user_version")!;
        if (format > migrations.Length)
            throw new JobStoreException($"{path}: it has format {format}, and this version reads formats up to {migrations.Length}");
        if (format < 1)
            throw new JobStoreException($"{path}: it holds no jobs table, as when it is copied without its -wal file, and not by 'macbs backup'");
        return Scalar(database, "PRAGMA quick_check(1)") is "ok" ? (int)format : throw new JobStoreException($"{path}: it is damaged");
    }

    private void Migrate(SqliteConnection database, int format)
    {
        if (format < migrations.Length)
            Execute(database, $"BEGIN; {string.Join("; ", migrations[format..])}; PRAGMA user_version = {migrations.Length}; COMMIT");
    }

    private T Guard<T>(string verb, Func<T> access)
    {
        try
        {
            return access();
        }
        catch (Exception fault) when (IsDamage(fault))
        {
            var cause = fault is SqliteException or InputException ? fault.Message : "it is damaged";
            throw new JobStoreException($"cannot {verb} {path}: {cause}");
        }
        catch (Exception fault) when (fault is SqliteException or IOException or UnauthorizedAccessException)
        {
            var cause = fault is SqliteException { SqliteErrorCode: raw.SQLITE_BUSY } ? "another program has it locked"
                : fault is SqliteException { SqliteErrorCode: raw.SQLITE_FULL } || IsDiskFull() ? "the disk is full"
                : fault.Message;
            throw new JobStoreException($"cannot {verb} {path}: {cause}") { IsOutOfReach = true };
        }
    }

    // SQLite tells of a full disk as an error of input and output, if it meets it while it opens the file.
    private bool IsDiskFull() => path is not null && Path.GetDirectoryName(Path.GetFullPath(path)) is { } folder
        && Directory.Exists(folder) && new DriveInfo(folder).AvailableFreeSpace < 64 << 10;
}
