new BroadcastChannel("revisiongrid.signed-out").postMessage(null);
