// What htgs/web/plan does in the browser, so that the sliders answer at once.

(() => {
  const dash = (window.dash_clientside ??= {});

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

    gatherAdjustments(positions, chosenUnits, sliders, unitLists, before) {
      const moved = sliders.flatMap((slider, i) => (positions[i] === slider.default ? [] : [[slider.key, positions[i]]]));
      const now = { ...before, sliders: Object.fromEntries(moved) };
      unitLists.forEach((list, i) => (now[list.units] = chosenUnits[i] ?? []));
      return JSON.stringify(now) === JSON.stringify(before) ? dash.no_update : now;
    },

    showResults() {
      scrollTo({ top: 0 });
    },

    showInputs() {
      const inputs = document.querySelector(".inputs");
      inputs.scrollIntoView();
      inputs.querySelector("input").focus({ preventScroll: true });
    },
  };
})();
