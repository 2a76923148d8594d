// Asks for the estimate of htgs/web/plan/estimate.py: one question at a time, and only the newest answer is shown.

(() => {
  const dash = (window.dash_clientside ??= {});
  const SETTLE_MS = 80;
  const BUSY_MS = 600;
  const LOST_MS = 20000;
  let version = 0; // of the inputs
  let question = { number: 0, version: 0, open: false };
  let timer;

  const box = () => document.getElementById("cost-estimate");

  function askIn(ms) {
    clearTimeout(timer);
    timer = setTimeout(() => {
      question = { number: question.number + 1, version, open: Boolean(box()) };
      if (!question.open) return;
      dash.set_props("estimate-asked", { data: question.number });
      askIn(LOST_MS);
    }, ms);
  }

  dash.estimate = {
    inputsChanged() {
      version += 1;
      // After Run, the estimate has done its work.
      if (dash.callback_context.triggered_id === "plan-run") dash.set_props("cost-estimate", { children: null });
      box()?.setAttribute("aria-busy", "true");
      if (!question.open) askIn(SETTLE_MS);
    },

    show(answer) {
      if (answer?.asked !== question.number) return dash.no_update;
      clearTimeout(timer);
      question.open = false;
      if (answer.busy || question.version !== version) {
        askIn(answer.busy ? BUSY_MS : 0);
        return dash.no_update;
      }
      box()?.removeAttribute("aria-busy");
      return answer.view ?? null;
    },
  };
})();
