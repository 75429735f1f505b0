-- A site's learner and alarms at some of its entries, from which it relearns after a correction.
create table checkpoints (
    site bigint not null,
    sequence bigint not null,
    record bytea not null,
    primary key (site, sequence)
);
