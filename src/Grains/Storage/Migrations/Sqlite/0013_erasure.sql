-- For an entry from which a patient has been removed, the hash of what is left. Its own hash stays, so that the chain does.
alter table audit add column seal text;

-- Removals after which the database's free space has yet to be cleared.
create table scrubs (
    id integer primary key autoincrement,
    is_required integer not null
) strict;

-- How often entries have been removed from the site's journal.
alter table sites add column rewritings integer not null default 0;
