-- Summaries gain bands of numbers, replayed cases, far values and daily savings. Each site makes its own again from its journal.
update sites set thresholds = '', behind = 1, wake_at = case when wake_at = 0 then 0 else 1 end;
