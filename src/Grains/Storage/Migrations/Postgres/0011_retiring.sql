alter table models add column archived_at bigint;

-- Set from when a model is deleted until its last row has gone. Its name stays taken meanwhile.
alter table models add column deleted_at bigint;

-- The history that may be imported although the model has cases. An importing of 2 means that an import is being taken back.
alter table models add column import_allowed text;

alter table sites add column retired_at bigint;

-- While history is being imported into the site, the last entry of its journal from before that.
alter table sites add column import_after bigint;
update sites set import_after = 0 where model in (select id from models where importing = 1);

create table site_aliases (
    model bigint not null,
    alias_key text collate "C" not null,
    name text not null,
    site bigint not null,
    primary key (model, alias_key)
);

-- Sites that are gone, and whose rows in other tables have yet to follow.
create table removed_sites (
    site bigint primary key
);
