-- SQLite's script of this number keeps the ids of deleted rows from being used again. PostgreSQL never does that.
select 1;
