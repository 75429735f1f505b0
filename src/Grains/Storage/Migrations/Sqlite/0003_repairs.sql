-- Why the site does not serve, until it is repaired.
alter table sites add column damage text;

-- 1 while the site's case rows and revisions have yet to be rebuilt from its journal.
alter table sites add column rebuild integer not null default 0;

-- Changes of mode that have been decided, and that a site has yet to record. It does so before it next answers.
create table mode_orders (
    id integer primary key,
    site integer not null,
    document text not null
) strict;

create index mode_orders_by_site on mode_orders (site, id);

-- Rows that followed a break in a journal, and case rows that told of entries which the journal no longer had. Nothing reads them.
create table lost_journal (
    site integer not null,
    lost_at integer not null,
    sequence integer not null,
    hash blob not null,
    entries blob not null
) strict;

create table lost_cases (
    site integer not null,
    lost_at integer not null,
    id text not null,
    record blob not null
) strict;
