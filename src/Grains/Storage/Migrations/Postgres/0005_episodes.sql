alter table cases add column episode text collate "C";

create index cases_by_episode on cases (site, episode) where episode is not null;

-- The name is an episode's after an e, or after an i the id of a case for which events were reported. The time is its first score's.
create table episodes (
    site bigint not null,
    name text collate "C" not null,
    time bigint not null,
    sequence bigint not null,
    record bytea not null,
    primary key (site, name)
);
