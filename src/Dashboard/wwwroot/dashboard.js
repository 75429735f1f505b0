window.dashboard = {
  async save(name, stream) {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([await stream.arrayBuffer()]));
    link.download = name;
    link.click();
    URL.revokeObjectURL(link.href);
  },

  async copy(text) {
    try {
      await navigator.clipboard.writeText(text);
      return true;
    } catch {
      return false;
    }
  },
};

// A link in a menu changes the page without loading one, which would leave the menu open.
document.addEventListener("click", (event) => event.target.closest("[popover] a")?.closest("[popover]").hidePopover());

// Plotly.Blazor queues its drawing until Plotly has loaded. One chart that left the page meanwhile would throw, and the rest stay blank.
document.addEventListener("load", (event) => {
  if (event.target.src?.includes("/plotly-basic-")) {
    for (const name of ["newPlot", "react", "purge"]) {
      const draw = Plotly[name];
      Plotly[name] = (chart, ...rest) => (typeof chart === "string" && !document.getElementById(chart) ? undefined : draw(chart, ...rest));
    }
  }
}, { capture: true });

// Signing out in one tab closes the others.
new BroadcastChannel("revisiongrid.signed-out").onmessage = () => location.reload();

// A restarted server has forgotten the page. Its filters are in the address, so a reload restores it.
document.getElementById("components-reconnect-modal").addEventListener("components-reconnect-state-changed", (event) => {
  if (event.detail.state === "rejected" || event.detail.state === "failed") {
    location.reload();
  }
});

// One WebSocket with no negotiation before it, so that a load balancer needs no sticky sessions.
const webSockets = 1;
Blazor.start({
  ssr: { disableDomPreservation: true },
  circuit: {
    configureSignalR: (builder) => builder.withUrl("_blazor", { skipNegotiation: true, transport: webSockets }),
    reconnectionOptions: { maxRetries: 1000, retryIntervalMilliseconds: (attempt) => Math.min(500 * attempt, 5000) },
  },
});
