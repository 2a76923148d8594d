// What htgs/web/plan does in the browser, so that the sliders answer at once.

(() => {
  const dash = (window.dash_clientside ??= {});

  const MOST_READING_MS = 30000;
  const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));
  const isReading = () => document.querySelector("#scenario-upload .reading");
  const DRAG_REST_MS = 120;
  let chosenAt = -Infinity;
  let dragging = false;
  let steps = 0;

  addEventListener("pointerdown", ({ target }) => (dragging = Boolean(target.closest?.("[data-slider]"))));
  for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => (dragging = false));

  for (const type of ["change", "drop"]) {
    document.addEventListener(type, (event) => event.target.closest("#scenario-upload") && (chosenAt = Date.now()));
  }

  function revealOpenedFold({ target }) {
    if (target.open && target.closest(".inputs")) target.scrollIntoView({ block: "nearest" });
  }
  document.addEventListener("toggle", revealOpenedFold, true);

  dash.plan = {
    // Keeps a slider, its number field and its reset button in step. A field is not rewritten while it is typed in.
    moveSlider(position, typed, _resets, slider) {
      const source = dash.callback_context.triggered_id?.what_if;
      const typedNumber = Number.parseFloat(typed);
      const inRange = Math.min(slider.max, Math.max(slider.min, typedNumber));
      const moved = { reset: slider.default, field: Number.isNaN(typedNumber) ? slider.default : inRange };
      const value = moved[source] ?? position;
      return [
        source ? value : dash.no_update,
        source && source !== "field" ? value : dash.no_update,
        slider.signed && value > 0 ? "+" : "",
        value === slider.default,
      ];
    },

    async gatherAdjustments(positions, chosenUnits, sliders, unitLists, before) {
      // A slider that is being dragged counts once it rests or is let go, so that the server is not asked at every step.
      const step = ++steps;
      for (let ms = 0; dragging && ms < DRAG_REST_MS; ms += 10) await pause(10);
      if (step !== steps) return dash.no_update;
      const moved = sliders.flatMap((slider, i) => (positions[i] === slider.default ? [] : [[slider.key, positions[i]]]));
      const now = { ...before, sliders: Object.fromEntries(moved) };
      unitLists.forEach((list, i) => (now[list.units] = chosenUnits[i] ?? []));
      return JSON.stringify(now) === JSON.stringify(before) ? dash.no_update : now;
    },

    showResults() {
      chosenAt = -Infinity;
      scrollTo({ top: 0 });
    },

    // Run pressed straight after choosing a file means that file, and means nothing if the file is refused.
    async afterReading(clicks) {
      const pressedAt = Date.now();
      const busy = () => isReading() || Date.now() - chosenAt < 1000;
      if (!busy()) return clicks;
      while (busy() && Date.now() - pressedAt < MOST_READING_MS) await pause(50);
      await pause(100);
      return document.querySelector("#plan-problem .notice-error") ? dash.no_update : clicks;
    },
  };
})();
