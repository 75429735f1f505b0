alter table cases add column episode text;

create index cases_by_episode on cases (site, episode) where episode is not null;

-- The name is an episode's after an e, or after an i the id of a case for which events were reported. The time is its first score's.
create table episodes (
    site integer not null,
    name text not null,
    time integer not null,
    sequence integer not null,
    record blob not null,
    primary key (site, name)
) strict, without rowid;
