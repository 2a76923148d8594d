// Shows an EditorDraft in AG Grid, and turns keys, buttons and the clipboard into changes to it.

(() => {
  const dash = (window.dash_clientside ??= {});
  const GRID = "editor-grid";
  const NARROW_PX = 720;
  const rounded = new Intl.NumberFormat("en-GB", { maximumSignificantDigits: 6, maximumFractionDigits: 0, roundingPriority: "morePrecision" });
  const prepared = new WeakSet();
  const drafts = {}; // one for the open scenario and one for a new system
  let script, api, draft, opened, focused, sheet, shownKeys, allTabs, awaitedPress;
  let faults = new Map();
  let gaps = new Map();

  const cellKey = (...parts) => parts.join("\n");
  const markAt = (marks, { data, colDef }) => marks.get(cellKey(sheet, data?.id, colDef.field));
  const hint = (text) => dash.set_props("editor-hint", { children: text });
  const isEditing = () => api.getEditingCells().length > 0;
  const isOpen = () => api && !api.isDestroyed();
  const isShown = () => isOpen() && document.getElementById(GRID)?.offsetParent;
  const inGrid = () => isOpen() && document.activeElement?.closest(`#${GRID}`);
  const inOtherField = ({ target }) => target.closest?.("input, textarea, select") && !target.closest(`#${GRID}, .ag-popup`);
  const hasSpareRow = () => draft.rows[sheet].length < draft.sheets[sheet].mostRows && (sheet !== "hours" || opened.fresh);
  const shownRows = () => (hasSpareRow() ? [...draft.rows[sheet], draft.spareRow()] : draft.rows[sheet]);
  const keysFrom = (key) => shownKeys.slice(Math.max(shownKeys.indexOf(key), 0));

  // What an empty cell stands for.
  function placeholder(column, { data, node }) {
    const { noun } = draft.sheets[sheet];
    if (data.id === draft.spareRow().id) return column.key === shownKeys[0] ? "Type or paste…" : "";
    if (column.shape === "hourly" && draft.byHour().has(EditorDraft.hourlyKey(data.id, column.key))) return "by the hour";
    return column.key === "name" && noun ? `${noun} ${node.rowIndex + 1}` : (column.default ?? "");
  }

  function columnDefinition(column, index) {
    const isName = sheet !== "hours" && sheet !== "about" && index === 0;
    const isNarrow = innerWidth <= NARROW_PX;
    const names = () => column.names.flatMap((key) => draft.rows[key].map((row) => row.name).filter(Boolean));
    const isWide = isName || column.shape === "names" || column.key.includes("/");
    const definition = {
      field: column.key,
      headerName: column.label,
      headerTooltip: column.help,
      editable: true,
      cellDataType: false,
      type: column.numeric ? "numericColumn" : undefined,
      initialWidth: isNarrow ? (isWide ? 116 : 100) : isWide ? 180 : column.numeric ? 132 : 150,
      pinned: isName && !isNarrow ? "left" : null,
      valueFormatter: (cell) => (typeof cell.value === "number" ? rounded.format(cell.value) : (cell.value ?? placeholder(column, cell))),
      valueSetter: takeEdit,
      tooltipValueGetter: (cell) => markAt(faults, cell) ?? markAt(gaps, cell),
      cellClassRules: { "cell-fault": (cell) => markAt(faults, cell), "cell-gap": (cell) => markAt(gaps, cell), "cell-default": ({ value }) => value == null },
      suppressKeyboardEvent: ({ event, editing }) => event.key === "Tab" && !editing,
    };
    if (column.key === "notes") return { ...definition, initialWidth: 320, cellEditor: "agLargeTextCellEditor", cellEditorPopup: true, cellEditorParams: { maxLength: 20000, cols: 40 } };
    if (column.choices.length) return { ...definition, cellEditor: "agSelectCellEditor", cellEditorParams: { values: column.choices } };
    if (column.names.length) return { ...definition, cellEditor: "agSelectCellEditor", cellEditorParams: () => ({ values: ["", ...names()] }) };
    return definition;
  }

  // Shows the tables and columns that the draft uses.
  function redraw() {
    const columns = draft.shownColumns(sheet);
    if (String(columns.map(({ key }) => key)) !== String(shownKeys)) {
      shownKeys = columns.map(({ key }) => key);
      const hour = { colId: "hour", headerName: "Hour", valueGetter: ({ node }) => node.rowIndex + 1, pinned: "left", width: 66, type: "numericColumn" };
      api.setGridOption("columnDefs", [...(sheet === "hours" ? [hour] : []), ...columns.map(columnDefinition)]);
    }
    api.setGridOption("rowData", shownRows());
    api.refreshCells({ force: true, rowNodes: isEditing() ? api.getRenderedNodes().filter(({ rowIndex }) => rowIndex !== api.getEditingCells()[0].rowIndex) : undefined });
    for (const tab of document.querySelectorAll(".editor-tab[data-sheet]")) {
      const key = tab.dataset.sheet;
      const isCommon = draft.sheets[key].common && key !== "limits";
      tab.hidden &&= !(allTabs || key === sheet || isCommon || draft.rows[key].length);
      tab.setAttribute("aria-pressed", key === sheet);
    }
    const showsAll = draft.showsAll.has(sheet);
    document.querySelector(".editor-more").hidden = allTabs;
    document.querySelector('[data-editor="hourly"]').hidden = sheet === "hours" || !columns.some(({ shape }) => shape === "hourly");
    Object.assign(document.querySelector('[data-editor="columns"]'), { hidden: !showsAll && columns.length === draft.columns(sheet).length, ariaPressed: showsAll });
  }

  function showSheet(key) {
    api.stopEditing();
    [sheet, focused, shownKeys] = [key, null, null];
    draft.sheet = key;
    api.updateGridOptions({ rowData: [], columnDefs: [] });
    redraw();
    hint(draft.sheets[sheet].note);
  }

  function changed() {
    dash.set_props("editor-draft", { data: draft.rows });
    queueMicrotask(() => isOpen() && redraw()); // the grid may be in the middle of ending an edit
  }

  // The grid's own events come a moment late, after the click on Apply that ended the edit.
  function takeEdit({ data, colDef, newValue }) {
    const index = shownRows().findIndex((row) => row.id === data.id);
    const text = String(newValue ?? "").trim();
    if (index >= 0 && text !== String(data[colDef.field] ?? "")) write(index, [colDef.field], [[text]]);
    return false;
  }

  function focusCell(index, key) {
    const row = Math.min(index, shownRows().length - 1);
    if (row < 0) return;
    focused = { index: row, key };
    requestAnimationFrame(() => {
      if (!isOpen() || isEditing()) return;
      api.ensureIndexVisible(row);
      api.ensureColumnVisible(key);
      api.setFocusedCell(row, key);
      setTimeout(() => isOpen() && focused?.key === key && api.ensureColumnVisible(key), 150); // a scroll bar may have come
    });
  }

  function describeCell({ rowIndex, column }) {
    if (rowIndex == null || !column?.getColDef) return;
    const cell = { data: draft.rows[sheet][rowIndex], colDef: column.getColDef() };
    focused = { index: rowIndex, key: cell.colDef.field };
    const words = markAt(faults, cell) ?? markAt(gaps, cell) ?? cell.colDef.headerTooltip;
    hint(cell.colDef.field ? `${cell.colDef.headerName}: ${words}` : draft.sheets[sheet].note);
  }

  function write(index, keys, cells) {
    const dropped = draft.write(sheet, index, keys, cells);
    changed();
    if (dropped) hint(`${dropped} of the pasted cells lie beyond the table and were left out.`);
  }

  const actions = {
    sheet(data) {
      showSheet(data.sheet);
      if (!draft.rows[sheet].length) focusCell(0, shownKeys[0]);
    },
    tables() {
      allTabs = true;
      redraw();
    },
    columns() {
      if (!draft.showsAll.delete(sheet)) draft.showsAll.add(sheet);
      redraw();
    },
    show({ sheet: key, row, column }) {
      if (opened.fresh && column === "load_mw" && !row) return document.getElementById("new-load-paste").focus();
      if (column) draft.unfold(key, column);
      if (key !== sheet) showSheet(key);
      else redraw();
      focusCell(Math.max(draft.rows[sheet].findIndex(({ id }) => id === row), 0), column ?? shownKeys[0]);
    },
    hourly() {
      const row = draft.rows[sheet][focused?.index];
      const hourly = draft.shownColumns(sheet).filter(({ shape }) => shape === "hourly");
      const column = hourly.find(({ key }) => key === focused?.key) ?? (hourly.length === 1 && hourly[0]);
      if (!row || !column) return hint(`Choose a cell under ${hourly.map(({ label }) => label).join(" or ")} first.`);
      actions.show({ sheet: "hours", column: EditorDraft.hourlyKey(row.id, column.key) });
    },
    add() {
      const at = focused ? Math.min(focused.index + 1, draft.rows[sheet].length) : draft.rows[sheet].length;
      if (!draft.insert(sheet, at)) return hint("This table can have no more rows.");
      changed();
      focusCell(at, shownKeys[0]);
    },
    remove() {
      const ticked = api.getSelectedRows().filter(({ id }) => id !== draft.spareRow().id);
      const rows = ticked.length ? ticked : [draft.rows[sheet][focused?.index]].filter(Boolean);
      if (sheet === "about" || !rows.length) return hint(sheet === "about" ? "This row stays." : "Tick the rows to remove first.");
      draft.remove(sheet, new Set(rows.map((row) => row.id)));
      changed();
      hint(`${rows.length} ${rows.length === 1 ? "row" : "rows"} removed. Undo brings ${rows.length === 1 ? "it" : "them"} back.`);
    },
    fill() {
      const below = focused?.key ? draft.rows[sheet].slice(focused.index) : [];
      if (!below.length) return hint("Choose the cell to copy down first.");
      write(focused.index, [focused.key], below.map(() => [below[0][focused.key] ?? ""]));
    },
    keep() {
      draft.write("about", 0, ["notes"], [[draft.rows.about[0].notes.replace(opened.flag, "").trim()]]);
      changed();
    },
    // The server applies a sound draft. For any other, its answer leads to the first error.
    async apply({ run }) {
      await loadIsRead();
      awaitedPress = Date.now();
      const rows = Object.values(draft.rows).flatMap((each) => each.map(({ id }) => id).filter(EditorDraft.isTyped));
      dash.set_props("editor-pressed", { data: { at: awaitedPress, run, rows } });
    },
    undo() {
      draft.undo();
      changed();
    },
    discard() {
      draft.discard();
      changed();
      dash.set_props("tables-dialog", { opened: false });
    },
  };

  // Run pressed straight after pasting a load means that load.
  let loadGivenAt = 0;
  for (const type of ["input", "change", "drop"]) addEventListener(type, ({ target }) => target.closest?.(".new-load") && (loadGivenAt = Date.now()), true);
  async function loadIsRead() {
    while (loadGivenAt && Date.now() - loadGivenAt < 10000) await new Promise((resume) => setTimeout(resume, 50));
  }

  function prepare() {
    prepared.add(api);
    api.setGridOption("defaultColDef", { sortable: false, wrapHeaderText: true, autoHeaderHeight: true });
    api.addEventListener("cellFocused", describeCell);
    for (const type of ["cellFocused", "bodyScrollEnd"]) api.addEventListener(type, () => requestAnimationFrame(alignHeaders));
    new ResizeObserver(alignHeaders).observe(document.querySelector(`#${GRID} .ag-header-container`));
  }

  // The headers are drawn a moment after the columns change. A scroll in that moment leaves them behind.
  function alignHeaders() {
    const [body, ...followers] = ["center-cols", "header", "body-horizontal-scroll"].map((part) => document.querySelector(`#${GRID} .ag-${part}-viewport`));
    for (const each of body ? followers : []) if (Math.abs(each.scrollLeft - body.scrollLeft) >= 1) each.scrollLeft = body.scrollLeft;
  }

  addEventListener("click", ({ target }) => {
    const data = target.closest?.("[data-editor]")?.dataset;
    if (data && isOpen()) actions[data.editor](data);
  });

  // A cell's last keystrokes must be in the draft before any button reads it.
  addEventListener("pointerdown", ({ target }) => isOpen() && target.closest?.("[data-editor]") && api.stopEditing(), true);

  addEventListener(
    "keydown",
    (event) => {
      if (!isShown() || inOtherField(event)) return;
      if (isEditing()) return event.key === "Enter" && startNextRow(event);
      const shortcut = (event.ctrlKey || event.metaKey) && { z: "undo", d: "fill" }[event.key];
      if (event.key === "Escape") dash.set_props("tables-dialog", { opened: false });
      if (event.key === "Tab") return moveFocus(event);
      if (!shortcut) return;
      event.preventDefault();
      actions[shortcut]({});
    },
    true,
  );

  // Enter in a row that is being added goes to the start of the next, as in a spreadsheet.
  function startNextRow(event) {
    const [{ rowIndex }] = api.getEditingCells();
    const isLast = hasSpareRow() && rowIndex >= draft.rows[sheet].length - 1 && EditorDraft.isTyped(shownRows()[rowIndex].id);
    if (!isLast || event.target.tagName !== "INPUT") return;
    event.stopPropagation();
    api.stopEditing();
    redraw();
    api.ensureColumnVisible(shownKeys[0]);
    api.setFocusedCell(Math.min(rowIndex + 1, shownRows().length - 1), shownKeys[0]);
  }

  // The grid is one stop for Tab, however many cells it has.
  function moveFocus(event) {
    const grid = document.getElementById(GRID);
    const isStop = (stop) => stop === grid || (stop.offsetParent && !grid.contains(stop));
    const stops = [...document.querySelectorAll(`.editor button, #${GRID}`)].filter(isStop);
    const from = stops.indexOf(inGrid() ? grid : document.activeElement);
    const next = stops[from + (event.shiftKey ? -1 : 1)];
    if (from < 0 || (next !== grid && !inGrid())) return;
    event.preventDefault();
    event.stopPropagation();
    if (next !== grid) next.focus();
    else if (shownRows().length) focusCell(focused?.index ?? 0, focused?.key ?? shownKeys[0]);
    else stops[from + (event.shiftKey ? -2 : 2)].focus();
  }

  // Cells under headings go to the columns so named, wherever the cursor is. Other headings must be mapped first.
  function paste(text) {
    const isListed = (focused?.key ?? shownKeys[0]) === "name" && !text.includes("\t");
    const mark = isListed && [";", ","].find((each) => text.trim().split("\n").every((line) => line.split(each).length > 2));
    const cells = EditorDraft.fromClipboard(mark ? text.replaceAll(mark, "\t") : text);
    const isNumber = (cell) => /^[-+$€£]?[\d.,]*\d/.test(cell);
    const isCalled = (heading) => ({ label, key }) => [label, label.replace(/ \(.*/, ""), key].some((name) => name.toLowerCase() === heading.toLowerCase());
    const named = cells[0].map((heading) => draft.columns(sheet).find(isCalled(heading))?.key);
    const top = Math.min(focused?.index ?? 0, draft.rows[sheet].length);
    if (cells.length > 1 && named.every(Boolean)) return write(top, named, cells.slice(1));
    const hasHeadings = cells[0].filter(Boolean).length > 1 && !cells[0].some(isNumber) && cells[1]?.some(isNumber);
    if (!hasHeadings) return write(top, keysFrom(focused?.key), cells);
    if (opened.fresh && ["thermal", "energy_storage"].includes(sheet)) return dash.set_props("fleet-pasted", { data: { pasted: text, at: Date.now() } });
    hint(`Nothing was pasted: no column is headed "${cells[0][named.indexOf(undefined)]}". Paste the cells without their headings.`);
  }

  addEventListener("paste", (event) => {
    if (!isShown() || inOtherField(event)) return;
    const text = event.clipboardData.getData("text/plain");
    if (isEditing() && (!/[\t\n]/.test(text.trim()) || event.target.tagName === "TEXTAREA")) return;
    if (!focused && draft.rows[sheet].length) return hint("Choose the cell to paste into first.");
    event.preventDefault();
    api.stopEditing(true);
    paste(text);
  });

  addEventListener("copy", (event) => {
    if (!inGrid() || isEditing() || !focused) return;
    const ticked = new Set(api.getSelectedRows().map((row) => row.id));
    const rows = draft.rows[sheet].filter((row) => ticked.has(row.id)).map((row) => shownKeys.map((key) => row[key]));
    event.clipboardData.setData("text/plain", EditorDraft.toClipboard(rows.length ? rows : [[draft.rows[sheet][focused.index]?.[focused.key]]]));
    event.preventDefault();
  });

  async function liveGrid() {
    for (;;) {
      const found = await window.dash_ag_grid.getApiAsync(GRID).catch(() => null);
      if (found && !found.isDestroyed()) return found;
      await new Promise((resume) => setTimeout(resume, 50));
    }
  }

  dash.editor = {
    isPressed: (clicks) => Boolean(clicks),

    async loadGrid(edits, news, address) {
      const asked = { fresh: dash.callback_context.triggered_id === "new-system", at: Date.now() };
      if (!(asked.fresh ? news : edits)) return dash.no_update;
      script ??= new Promise((onload, onerror) => document.head.append(Object.assign(document.createElement("script"), { src: address, onload, onerror })));
      return script.then(
        () => asked,
        () => ((script = null), { ...asked, failed: true }),
      );
    },

    // Changes that were not applied are still there next time, unless the scenario has changed meanwhile.
    async open(given) {
      const kept = drafts[given.fresh];
      opened = given;
      draft = drafts[given.fresh] = JSON.stringify(kept?.original) === JSON.stringify(given.draft) ? kept : new EditorDraft(given.sheets, given.draft);
      [faults, gaps, allTabs, loadGivenAt] = [new Map(), new Map(), false, 0];
      api = await liveGrid();
      if (!prepared.has(api)) prepare();
      showSheet(draft.sheet ?? (given.fresh ? "thermal" : "hours"));
      if (given.fresh && innerWidth > NARROW_PX && !inGrid()) document.getElementById("new-load-paste")?.focus();
      return draft.rows;
    },

    forgetNew(made) {
      if (made) delete drafts.true;
    },

    markFaults(marks) {
      if (!marks || !isOpen()) return;
      [faults, gaps] = [marks.faults, marks.gaps].map((each) => new Map(each.map((mark) => [cellKey(mark.sheet, mark.row, mark.column), mark.cause])));
      for (const mark of [...marks.faults, ...marks.gaps]) draft.unfold(mark.sheet, mark.column);
      redraw();
      if (marks.press !== awaitedPress) return;
      awaitedPress = undefined;
      if (marks.faults.length) actions.show(marks.faults[0]);
    },

    takeLoad(imported) {
      const values = imported?.profiles[0]?.load_mw;
      loadGivenAt = 0;
      if (!values || !isOpen()) return;
      if (draft.setLoad(values)) hint("The other hourly values were repeated or cut short to fit this load.");
      changed();
    },

    takeFleet(uses, cancels, imported) {
      if (dash.callback_context.triggered_id === "fleet-use" && uses && imported) {
        const loadStays = draft.adopt(imported);
        changed();
        showSheet("thermal");
        if (loadStays) hint("Your own load was kept, and the files' hourly values were fitted to its length.");
      }
      return true;
    },
  };
})();
