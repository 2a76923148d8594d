// What the shell and htgs/web/components do in the browser.

(() => {
  const dash = (window.dash_clientside ??= {});
  const PATIENCE_MS = 60000;
  const RETRY_MS = 2000;
  const RELAYOUT_PX = 120;
  let failures = 0;
  let unreachable = false;
  let finishedUnseen = false;

  // navigator.clipboard is missing on plain HTTP.
  async function copyText(element) {
    try {
      await navigator.clipboard.writeText(element.textContent);
      return true;
    } catch {
      getSelection().selectAllChildren(element);
      return document.execCommand("copy");
    }
  }

  dash.htgs = {
    fullAddress: (path) => location.origin + path,

    async copyLink() {
      const copied = await copyText(document.getElementById("share-link"));
      setTimeout(() => document.getElementById("share-copy") && dash.set_props("share-copy", { children: "Copy link" }), 2500);
      return copied ? "Copied" : "Press Ctrl+C";
    },

    markNavigation(path, links) {
      const page = path.replace(/\/s\/[^/]*$/, "/");
      return links.map((link) => (link === page ? "nav-link current" : "nav-link"));
    },

    // A question is [the timer's tick, the count of failed requests] at the time it was asked.
    askAgain(tick, everyMs, asked, answered) {
      const patienceMs = failures > asked[1] ? RETRY_MS : PATIENCE_MS;
      const waiting = String(asked) !== String(answered) && (tick - asked[0]) * everyMs < patienceMs;
      return waiting ? dash.no_update : [tick, failures];
    },

    // The background callback's output. A tab in the background says that its answer is in, until it is looked at.
    noteJobEnded(ticket) {
      finishedUnseen ||= Boolean(ticket) && document.hidden;
      nameTheTab();
    },

    noteAnswer(callback, outcome) {
      if (callback.clientside_function) return;
      const failed = Boolean(outcome.error);
      failures += failed;
      if (failed !== unreachable) dash.set_props("no-answer", { hidden: !failed });
      unreachable = failed;
    },
  };

  // dcc.Upload would read a file of any size, or drop it in silence.
  function refuseLargeFiles(event) {
    const box = event.target.closest?.("[data-most-bytes]");
    if (!box) return;
    const files = [...((event.dataTransfer ?? event.target).files ?? [])];
    const tooLarge = files.reduce((bytes, file) => bytes + file.size, 0) > Number(box.dataset.mostBytes);
    dash.set_props(box.dataset.refusal, { hidden: !tooLarge });
    // Once emptied, the field notices the same file chosen again.
    if (event.target.files) setTimeout(() => (event.target.value = ""));
    if (!tooLarge) return;
    event.preventDefault();
    event.stopPropagation();
  }
  for (const type of ["change", "drop"]) addEventListener(type, refuseLargeFiles, true);

  addEventListener("click", ({ target }) => {
    const selector = target.closest?.("[data-jump]")?.dataset.jump;
    const part = selector && document.querySelector(selector);
    if (!part) return;
    if (part.tabIndex < 0) part.tabIndex = -1;
    part.scrollIntoView({ block: part.tabIndex < 0 ? "start" : "center" });
    part.focus({ preventScroll: true });
    part.closest(".inputs")?.animate({ boxShadow: ["0 0 0 4px var(--accent)", "none"] }, 1500);
  });

  const localTime = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });
  function showLocalTimes() {
    for (const time of document.getElementsByTagName("time")) {
      const text = time.firstChild;
      if (text?.nodeValue.endsWith("UTC")) text.nodeValue = localTime.format(new Date(time.dateTime));
    }
  }

  // So that tabs, bookmarks and the history tell one run from another.
  function nameTheTab() {
    const heading = document.querySelector("main h1")?.textContent;
    finishedUnseen &&= document.hidden;
    const title = (finishedUnseen ? "Finished: " : "") + (heading ? `${heading} · htgs` : "htgs");
    if (document.title !== title) document.title = title;
  }
  document.addEventListener("visibilitychange", nameTheTab);

  new MutationObserver(() => {
    showLocalTimes();
    nameTheTab();
  }).observe(document.body, { childList: true, characterData: true, subtree: true });

  let drawnAtPx = innerWidth;
  let resizing;
  addEventListener("resize", () => {
    clearTimeout(resizing);
    resizing = setTimeout(() => {
      if (Math.abs(innerWidth - drawnAtPx) < RELAYOUT_PX) return;
      drawnAtPx = innerWidth;
      dash.set_props("window-size", { data: innerWidth });
    }, 300);
  });
})();
