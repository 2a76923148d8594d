// Shows an EditorDraft in AG Grid, and turns keys, buttons and the clipboard into changes to it.

(() => {
  const dash = (window.dash_clientside ??= {});
  const GRID = "editor-grid";
  const NARROW_PX = 720;
  const rounded = new Intl.NumberFormat("en-GB", { maximumSignificantDigits: 6, maximumFractionDigits: 0, roundingPriority: "morePrecision" });
  const prepared = new WeakSet();
  let script, api, draft, focused;
  let sheet = "hours";
  let faults = new Map();

  const cellKey = (...parts) => parts.join("\n");
  const faultAt = ({ data, colDef }) => faults.get(cellKey(sheet, data?.id, colDef.field));
  const hint = (text) => dash.set_props("editor-hint", { children: text });
  const isEditing = () => api.getEditingCells().length > 0;
  const isOpen = () => api && !api.isDestroyed();
  const inGrid = () => isOpen() && document.activeElement?.closest(`#${GRID}`);

  function columnDefinition(column, index) {
    const isName = sheet !== "hours" && sheet !== "about" && index === 0;
    const names = () => draft.rows[column.names].map((row) => row.name).filter(Boolean);
    const definition = {
      field: column.key,
      headerName: column.label,
      headerTooltip: column.help,
      editable: true,
      cellDataType: false,
      type: column.numeric ? "numericColumn" : undefined,
      width: isName ? 170 : sheet === "hours" && index > 2 ? 150 : column.numeric ? 118 : 150,
      pinned: isName && innerWidth > NARROW_PX ? "left" : null,
      valueFormatter: ({ value }) => (typeof value === "number" ? rounded.format(value) : (value ?? column.default ?? "")),
      valueSetter: takeEdit,
      tooltipValueGetter: faultAt,
      cellClassRules: { "cell-fault": faultAt, "cell-default": ({ value }) => value == null },
      suppressKeyboardEvent: ({ event, editing }) => event.key === "Tab" && !editing,
    };
    if (column.key === "notes") return { ...definition, flex: 1, minWidth: 260, cellEditor: "agLargeTextCellEditor", cellEditorPopup: true, cellEditorParams: { maxLength: 20000, cols: 40 } };
    if (column.choices.length) return { ...definition, cellEditor: "agSelectCellEditor", cellEditorParams: { values: column.choices } };
    if (column.names) return { ...definition, cellEditor: "agSelectCellEditor", cellEditorParams: () => ({ values: ["", ...names()] }) };
    return definition;
  }

  function showSheet(key) {
    api.stopEditing();
    sheet = key;
    focused = null;
    const hour = { colId: "hour", headerName: "Hour", valueGetter: ({ node }) => node.rowIndex + 1, pinned: "left", width: 66, type: "numericColumn" };
    const columnDefs = [...(sheet === "hours" ? [hour] : []), ...draft.columns(sheet).map(columnDefinition)];
    api.updateGridOptions({ rowData: [], columnDefs: [] });
    api.updateGridOptions({ columnDefs, rowData: draft.rows[sheet] });
    for (const tab of document.querySelectorAll(".editor-tab")) tab.setAttribute("aria-pressed", tab.dataset.sheet === sheet);
    hint(draft.sheets[sheet].note);
  }

  function changed() {
    dash.set_props("editor-draft", { data: draft.rows });
    // The grid may be in the middle of ending an edit.
    queueMicrotask(() => {
      api.setGridOption("rowData", draft.rows[sheet]);
      api.refreshCells();
    });
  }

  // The grid's own events come a moment late, after the click on Apply that ended the edit.
  function takeEdit({ data, colDef, newValue }) {
    const index = draft.rows[sheet].findIndex((row) => row.id === data.id);
    const text = String(newValue ?? "").trim();
    if (index >= 0 && text !== String(data[colDef.field] ?? "")) write(index, colDef.field, [[text]]);
    return false;
  }

  function focusCell(index, key) {
    const row = Math.min(index, draft.rows[sheet].length - 1);
    if (row < 0) return;
    focused = { index: row, key };
    requestAnimationFrame(() => {
      if (!isOpen() || isEditing()) return;
      api.ensureIndexVisible(row);
      api.ensureColumnVisible(key);
      api.setFocusedCell(row, key);
    });
  }

  function describeCell({ rowIndex, column }) {
    if (rowIndex == null || !column?.getColDef) return;
    const colDef = column.getColDef();
    focused = { index: rowIndex, key: colDef.field };
    const fault = faultAt({ data: draft.rows[sheet][rowIndex], colDef });
    hint(colDef.field ? `${colDef.headerName}: ${fault ?? colDef.headerTooltip}` : draft.sheets[sheet].note);
  }

  function write(index, key, cells) {
    const dropped = draft.write(sheet, index, key, cells);
    changed();
    if (dropped) hint(`${dropped} of the pasted cells lie beyond the table and were left out.`);
  }

  const firstColumn = () => draft.columns(sheet)[0].key;
  const actions = {
    sheet: (data) => showSheet(data.sheet),
    show(data) {
      if (data.sheet !== sheet) showSheet(data.sheet);
      focusCell(Math.max(draft.rows[sheet].findIndex((row) => row.id === data.row), 0), data.column ?? firstColumn());
    },
    add() {
      const at = focused ? Math.min(focused.index + 1, draft.rows[sheet].length) : draft.rows[sheet].length;
      if (!draft.insert(sheet, at)) return hint("This table can have no more rows.");
      changed();
      focusCell(at, firstColumn());
    },
    remove() {
      const ticked = api.getSelectedRows();
      const rows = ticked.length ? ticked : [draft.rows[sheet][focused?.index]].filter(Boolean);
      if (sheet === "about" || !rows.length) return hint(sheet === "about" ? "This row stays." : "Tick the rows to remove first.");
      draft.remove(sheet, new Set(rows.map((row) => row.id)));
      changed();
      hint(`${rows.length} ${rows.length === 1 ? "row" : "rows"} removed. Undo brings ${rows.length === 1 ? "it" : "them"} back.`);
    },
    fill() {
      const below = focused?.key ? draft.rows[sheet].slice(focused.index) : [];
      if (!below.length) return hint("Choose the cell to copy down first.");
      write(focused.index, focused.key, below.map(() => [below[0][focused.key] ?? ""]));
    },
    // The server applies a sound draft. For any other, this leads to what must be mended.
    apply() {
      const first = document.querySelector("#editor-problems button");
      if (first) actions.show(first.dataset);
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

  function prepare() {
    prepared.add(api);
    api.setGridOption("defaultColDef", { sortable: false, wrapHeaderText: true, autoHeaderHeight: true });
    api.addEventListener("cellFocused", describeCell);
  }

  addEventListener("click", ({ target }) => {
    const data = target.closest?.("[data-editor]")?.dataset;
    if (data && isOpen()) actions[data.editor](data);
  });

  // A cell's last keystrokes must be in the draft before any button reads it.
  addEventListener("pointerdown", ({ target }) => isOpen() && target.closest?.(".editor > .row button, .editor-tab") && api.stopEditing(), true);

  addEventListener(
    "keydown",
    (event) => {
      if (!isOpen() || isEditing()) return;
      const shortcut = (event.ctrlKey || event.metaKey) && { z: "undo", d: "fill" }[event.key];
      if (event.key === "Escape") dash.set_props("tables-dialog", { opened: false });
      if (event.key === "Tab") return moveFocus(event);
      if (!shortcut) return;
      event.preventDefault();
      actions[shortcut]({});
    },
    true,
  );

  // The grid is one stop for Tab, however many cells it has.
  function moveFocus(event) {
    const grid = document.getElementById(GRID);
    const stops = [...document.querySelectorAll(`.editor button, #${GRID}`)].filter((stop) => stop === grid || !grid.contains(stop));
    const from = stops.indexOf(inGrid() ? grid : document.activeElement);
    const next = stops[from + (event.shiftKey ? -1 : 1)];
    if (from < 0 || (next !== grid && !inGrid())) return;
    event.preventDefault();
    event.stopPropagation();
    if (next !== grid) next.focus();
    else if (draft.rows[sheet].length) focusCell(focused?.index ?? 0, focused?.key ?? firstColumn());
    else stops[from + (event.shiftKey ? -2 : 2)].focus();
  }

  addEventListener("paste", (event) => {
    if (!isOpen()) return;
    const cells = EditorDraft.fromClipboard(event.clipboardData.getData("text/plain"));
    if (isEditing() && (cells.flat().length === 1 || event.target.tagName === "TEXTAREA")) return;
    if (!focused && draft.rows[sheet].length) return hint("Choose the cell to paste into first.");
    event.preventDefault();
    api.stopEditing(true);
    const key = focused?.key ?? firstColumn();
    const { label } = draft.columns(sheet).find((column) => column.key === key);
    const hasHeader = cells.length > 1 && [label, label.replace(/ \(.*/, ""), key].some((name) => name.toLowerCase() === cells[0][0].toLowerCase());
    write(Math.min(focused?.index ?? 0, draft.rows[sheet].length), key, cells.slice(hasHeader));
  });

  addEventListener("copy", (event) => {
    if (!inGrid() || isEditing() || !focused) return;
    const ticked = new Set(api.getSelectedRows().map((row) => row.id));
    const rows = draft.rows[sheet].filter((row) => ticked.has(row.id)).map((row) => draft.columns(sheet).map(({ key }) => row[key]));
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

    async loadGrid(clicks, address) {
      if (!clicks) return dash.no_update;
      script ??= new Promise((onload, onerror) => document.head.append(Object.assign(document.createElement("script"), { src: address, onload, onerror })));
      return script.then(
        () => clicks,
        () => (script = null),
      );
    },

    // Changes that were not applied are still there next time, unless the scenario has changed meanwhile.
    async open(opened) {
      if (JSON.stringify(draft?.original) !== JSON.stringify(opened.draft)) draft = new EditorDraft(opened.sheets, opened.draft);
      faults = new Map();
      api = await liveGrid();
      if (!prepared.has(api)) prepare();
      showSheet(sheet);
      return draft.rows;
    },

    markFaults(found) {
      faults = new Map((found ?? []).map((fault) => [cellKey(fault.sheet, fault.row, fault.column), fault.cause]));
      if (isOpen()) api.refreshCells();
    },
  };
})();
