-- Orleans opens its own connections, and a connection string cannot set a pragma. A snapshot's commit may copy the log into the
-- database, and on macOS only a full sync keeps that safe from a power cut.

update OrleansQuery set QueryText = 'pragma fullfsync = on; ' || QueryText where QueryKey in ('WriteToStorageKey', 'ClearStorageKey');
