// The editor's draft (see htgs/web/editor/sheets.py) and the changes that can be made to it.
// A change makes new rows and leaves the old ones alone, so that Undo only has to keep them.

window.EditorDraft = class EditorDraft {
  static HOURS = "hours";
  static UNDO_STEPS = 100;

  constructor(sheets, rows) {
    this.sheets = Object.fromEntries(sheets.map((sheet) => [sheet.key, sheet]));
    this.original = rows;
    this.rows = rows;
    this.history = [];
    this.added = 0;
  }

  // The sheet of hours has columns for the rows of other sheets.
  columns(sheet) {
    const own = this.sheets[sheet].columns;
    if (sheet !== EditorDraft.HOURS) return own;
    const borrowed = Object.values(this.sheets).flatMap(({ key, hourly }) =>
      this.rows[key].flatMap((row) =>
        hourly.map((column) => ({ ...column, key: `${row.id}/${column.key}`, label: `${row.name ?? "New row"}: ${column.label}` })),
      ),
    );
    return [...own, ...borrowed];
  }

  // `cells` is a block of text, put in from that row and column on. Returns how many cells found no room.
  write(sheet, top, key, cells) {
    const columns = this.columns(sheet);
    const left = Math.max(columns.findIndex((column) => column.key === key), 0);
    const before = this.rows[sheet];
    const rows = [...before];
    let dropped = 0;
    cells.forEach((line, down) => {
      if (top + down >= this.sheets[sheet].mostRows) return void (dropped += line.length);
      const row = (rows[top + down] = { ...(rows[top + down] ?? this.#newRow(sheet, rows.at(-1))) });
      line.forEach((cell, across) => {
        if (columns[left + across]) row[columns[left + across].key] = cell === "" ? null : cell;
        else dropped += cell !== "";
      });
    });
    this.#change({ [sheet]: rows });
    this.#followNames(sheet, before);
    return dropped;
  }

  // Returns whether there was room.
  insert(sheet, at) {
    const rows = this.rows[sheet];
    if (rows.length >= this.sheets[sheet].mostRows) return false;
    this.#change({ [sheet]: [...rows.slice(0, at), this.#newRow(sheet, rows[at - 1]), ...rows.slice(at)] });
    return true;
  }

  // A plant's curves go with it.
  remove(sheet, ids) {
    const kept = this.rows[sheet].filter((row) => !ids.has(row.id));
    const gone = new Set(this.rows[sheet].map((row) => row.name));
    kept.forEach((row) => gone.delete(row.name));
    const nested = Object.values(this.sheets).filter((each) => each.parent === sheet);
    const rest = nested.map(({ key }) => [key, this.rows[key].filter((row) => !gone.has(row.owner))]);
    this.#change({ [sheet]: kept, ...Object.fromEntries(rest) });
  }

  undo() {
    this.rows = this.history.pop() ?? this.rows;
  }

  discard() {
    this.#change(this.original);
  }

  #change(sheets) {
    this.history = [...this.history.slice(1 - EditorDraft.UNDO_STEPS), this.rows];
    this.rows = { ...this.rows, ...sheets };
  }

  // A new hour starts as the one before it, and a new curve belongs to the same plant.
  #newRow(sheet, above) {
    const copied = sheet === EditorDraft.HOURS ? above : this.sheets[sheet].parent ? { owner: above?.owner } : {};
    return { ...copied, id: `new-${++this.added}` };
  }

  // What pointed to a row by name still does after the row is renamed.
  #followNames(sheet, before) {
    const [old, now] = [before, this.rows[sheet]].map((rows) => rows.map((row) => row.name));
    const [oldNames, names] = [new Set(old), new Set(now)];
    const renamed = new Map(old.flatMap((name, i) => (name && now[i] && !names.has(name) && !oldNames.has(now[i]) ? [[name, now[i]]] : [])));
    for (const { key, columns } of renamed.size ? Object.values(this.sheets) : []) {
      for (const { key: column } of columns.filter((each) => each.names === sheet)) {
        this.rows[key] = this.rows[key].map((row) => (renamed.has(row[column]) ? { ...row, [column]: renamed.get(row[column]) } : row));
      }
    }
  }

  // Excel quotes a cell that holds a tab, a line break or a quotation mark.
  static fromClipboard(text) {
    const lines = [[]];
    const plain = text.replace(/\r\n?/g, "\n").replace(/\n+$/, "");
    for (const [, quoted, bare, end] of plain.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/g)) {
      lines.at(-1).push((quoted?.replaceAll('""', '"') ?? bare).trim());
      if (end === "\n") lines.push([]);
      if (end === "") break;
    }
    return lines;
  }

  static toClipboard(lines) {
    const quoted = (cell) => (/["\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
    return lines.map((line) => line.map((cell) => quoted(String(cell ?? ""))).join("\t")).join("\n");
  }
};
