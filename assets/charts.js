// Draws the figures of htgs/web/components/charts.py one at a time. A dozen at once would freeze the page for seconds.

(() => {
  const dash = (window.dash_clientside ??= {});
  const TURN_MS = 20;
  const MOST_LOADING_TURNS = 250;
  const waiting = new Map(); // each graph's props, by the id of the element that will hold it
  let drawing = false;

  const pause = () => new Promise((resume) => setTimeout(resume, TURN_MS));

  function recoloured(value, colours) {
    if (typeof value === "string") return value[0] === "#" ? (colours[value] ?? value) : value;
    if (Array.isArray(value)) return value.map((item) => recoloured(item, colours));
    if (value === null || typeof value !== "object") return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, recoloured(item, colours)]));
  }

  async function drawWaiting() {
    drawing = true;
    for (const id of waiting.keys()) {
      await pause();
      const graph = { namespace: "dash_core_components", type: "Graph", props: waiting.get(id) };
      waiting.delete(id);
      if (!document.getElementById(id)) continue;
      dash.set_props(id, { children: graph });
      // The first graph fetches plotly.js.
      for (let turn = 0; !window.Plotly && turn < MOST_LOADING_TURNS; turn++) await pause();
    }
    drawing = false;
  }

  dash.charts = {
    // Returns whether the figure has no numbers to give as a table.
    draw(figure, scheme, { name }, { config, darkColours }) {
      const coloured = recoloured(figure, scheme === "dark" ? darkColours : {});
      waiting.set(name, { figure: coloured, config, responsive: true, style: { height: "100%" } });
      if (!drawing) drawWaiting();
      return !figure.data?.length;
    },
  };
})();
