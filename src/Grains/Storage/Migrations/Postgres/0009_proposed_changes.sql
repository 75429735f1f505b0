-- What is needed to carry out a proposed change. No reader of proposals sees it, and it is cleared when the proposal closes.
alter table proposals add column details text;
