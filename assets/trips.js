// What htgs/web/plan/trips.py does in the browser.

(() => {
  const dash = (window.dash_clientside ??= {});

  function openDialog() {
    dash.set_props("trip-fault", { children: null });
    dash.set_props("trip-dialog", { opened: true });
  }

  function tripCell({ points: [{ data, x, y }] }) {
    if (data.type !== "heatmap" || !document.getElementById("trip")) return;
    dash.set_props("trip-unit", { value: data.meta.labels[data.y.indexOf(y)] });
    dash.set_props("trip-start", { value: String(x - 1) });
    openDialog();
  }

  addEventListener("click", ({ target }) => target.closest?.("[data-trip]") && openDialog());

  const listening = new WeakSet();
  addEventListener("pointerover", ({ target }) => {
    const heatmap = target.closest?.("#thermal-heatmap .js-plotly-plot");
    if (!heatmap?.on || listening.has(heatmap)) return;
    listening.add(heatmap);
    heatmap.on("plotly_click", tripCell);
  });

  function faultOf(trip, mostMw) {
    if (!trip.unit) return "Choose the unit that trips.";
    if (trip.to_hour !== null && trip.to_hour < trip.from_hour) return "It must come back after it trips.";
    if (trip.available_mw >= mostMw[trip.unit]) return `It gives at most ${mostMw[trip.unit]} MW, so that would change nothing.`;
    return null;
  }

  dash.trips = {
    add(adds, runs, unit, start, end, leftMw, surprise, mostMw, adjustments) {
      const same = dash.no_update;
      if (!(adds || runs)) return [same, same, same, same];
      const hours = { from_hour: Number(start) + 1, to_hour: end ? Number(end) : null };
      const trip = { unit, ...hours, available_mw: Number(leftMw) || 0, surprise: Boolean(surprise) };
      const fault = faultOf(trip, mostMw);
      if (fault) return [same, same, same, fault];
      const others = (adjustments.trips ?? []).filter((each) => each.unit !== unit || each.from_hour !== trip.from_hour);
      const run = dash.callback_context.triggered_id === "trip-run" ? Date.now() : same;
      return [{ ...adjustments, trips: [...others, trip] }, run, false, null];
    },

    remove(clicks, adjustments) {
      if (!clicks.some(Boolean)) return dash.no_update;
      return { ...adjustments, trips: (adjustments.trips ?? []).filter((_, place) => !clicks[place]) };
    },
  };
})();
