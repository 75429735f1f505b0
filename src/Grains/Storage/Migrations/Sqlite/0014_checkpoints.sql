-- A site's learner and alarms at some of its entries, from which it relearns after a correction.
create table checkpoints (
    site integer not null,
    sequence integer not null,
    record blob not null,
    primary key (site, sequence)
) strict;
