-- What a committee says of a model. None of it is part of the spec, or changes a risk.
alter table models add column owner text;
alter table models add column intended_use text;
alter table models add column outcome_definition text;
