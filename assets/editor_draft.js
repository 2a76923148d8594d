// The editor's draft (see htgs/web/editor/sheets.py) and the changes that can be made to it.
// A change makes new rows and leaves the old ones alone, so that Undo only has to keep them.

window.EditorDraft = class EditorDraft {
  static HOURS = "hours";
  static ABOUT = "about";
  static UNDO_STEPS = 100;

  constructor(sheets, rows) {
    this.sheets = Object.fromEntries(sheets.map((sheet) => [sheet.key, sheet]));
    this.original = rows;
    this.rows = rows;
    this.history = [];
    this.added = 0;
    this.unfolded = new Set(); // a column that has been shown stays, so that nothing moves under the cursor
    this.showsAll = new Set();
  }

  static hourlyKey = (id, key) => (id === EditorDraft.ABOUT ? key : `${id}/${key}`);
  static isTyped = (id) => id.startsWith("new-");

  // The sheet of hours has a column for each hourly field of the other sheets' rows.
  columns(sheet) {
    const own = this.sheets[sheet].columns;
    if (sheet !== EditorDraft.HOURS) return own;
    const others = [this.sheets.about, ...Object.values(this.sheets).filter(({ noun }) => noun)];
    const borrowed = others.flatMap(({ key, columns, noun }) =>
      this.rows[key].flatMap((row, index) =>
        columns
          .filter(({ shape }) => shape === "hourly")
          .map((column) => ({
            ...column,
            key: EditorDraft.hourlyKey(row.id, column.key),
            label: noun ? `${row.name ?? `${noun} ${index + 1}`}: ${column.label}` : column.label,
            default: row[column.key],
            common: column.key === "reserve_mw",
          })),
      ),
    );
    return [...own, ...borrowed];
  }

  // Those that are common, or used, or were asked for.
  shownColumns(sheet) {
    const byHour = this.byHour();
    const isUsed = ({ key, default: usual }) =>
      sheet === EditorDraft.HOURS
        ? byHour.has(key)
        : this.rows[sheet].some((row) => (row[key] ?? usual) !== usual || byHour.has(EditorDraft.hourlyKey(row.id, key)));
    return this.columns(sheet).filter((column) => {
      if (column.common || isUsed(column)) this.unfold(sheet, column.key);
      return this.showsAll.has(sheet) || this.unfolded.has(`${sheet} ${column.key}`);
    });
  }

  unfold(sheet, key) {
    this.unfolded.add(`${sheet} ${key}`);
  }

  // The columns of the sheet of hours that hold anything.
  byHour() {
    if (this.counted !== this.rows.hours) {
      this.counted = this.rows.hours;
      this.filled = new Set(this.counted.flatMap((row) => Object.keys(row).filter((key) => row[key] != null)));
    }
    return this.filled;
  }

  // The empty row at the foot of a table. It has the id that it will keep once something is typed in it.
  spareRow() {
    return { id: `new-${this.added + 1}` };
  }

  // `cells` is a block of text for the columns `keys`, from that row on. Returns how many cells found no room.
  write(sheet, top, keys, cells) {
    const before = this.rows[sheet];
    const rows = [...before];
    const flattened = [];
    let dropped = 0;
    cells.forEach((line, down) => {
      if (top + down >= this.sheets[sheet].mostRows) return void (dropped += line.length);
      const row = (rows[top + down] = { ...(rows[top + down] ?? this.#newRow(sheet, rows.at(-1))) });
      line.forEach((cell, across) => {
        const key = keys[across];
        if (!key) return void (dropped += cell !== "");
        row[key] = cell === "" ? null : key === "efficiency" && cell > 1 && cell <= 100 ? `${cell}%` : cell;
        if (cell !== "") flattened.push(EditorDraft.hourlyKey(row.id, key));
      });
    });
    this.#change({ [sheet]: rows });
    if (sheet !== EditorDraft.HOURS) this.#dropHourly(flattened);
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

  // Returns whether other hourly values had to be repeated or cut to fit it.
  setLoad(values) {
    const refitted = values.length !== this.rows.hours.length && [...this.byHour()].some((key) => key !== "id" && key !== "load_mw");
    this.#change({ hours: EditorDraft.#fitted(this.rows.hours, values.length).map((row, hour) => ({ ...row, load_mw: values[hour] })) });
    this.importedLoad = null;
    return refitted;
  }

  // Imported tables replace earlier ones. Rows that were typed stay, and so does a load of the user's own.
  // Returns whether the import's load, or the length of its series, gave way to that.
  adopt(imported) {
    const loadOf = (hours) => JSON.stringify(hours.map((row) => row.load_mw));
    const ownLoad = this.byHour().has("load_mw") && loadOf(this.rows.hours) !== this.importedLoad;
    const count = (ownLoad ? this.rows : imported).hours.length;
    const isOwn = ([key]) => EditorDraft.isTyped(key) || (ownLoad && key === "load_mw");
    const own = EditorDraft.#fitted(this.rows.hours, count).map((row) => Object.fromEntries(Object.entries(row).filter(isOwn)));
    const hours = EditorDraft.#fitted(imported.hours, count).map((row, hour) => ({ ...row, ...own[hour] }));
    const tables = Object.keys(imported).map((key) => [key, [...imported[key], ...this.rows[key].filter(({ id }) => EditorDraft.isTyped(id))]]);
    const [before] = this.importedAbout ?? this.original.about;
    const typed = Object.entries(this.rows.about[0]).filter(([key, cell]) => key !== "notes" && cell !== before[key]);
    this.#change({ ...Object.fromEntries(tables), hours, about: [{ ...imported.about[0], ...Object.fromEntries(typed) }] });
    this.importedAbout = imported.about;
    this.importedLoad = ownLoad ? null : loadOf(hours);
    const [first] = imported.hours;
    return ownLoad && (first.load_mw != null || (Object.keys(first).length > 2 && count !== imported.hours.length));
  }

  static #fitted(hours, count) {
    return Array.from({ length: count }, (_, hour) => ({ ...(hours[hour] ?? hours[hour % Math.min(hours.length, 24)]), id: `hour-${hour}` }));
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

  // One number in a row's own cell takes the place of its values by the hour.
  #dropHourly(keys) {
    const cleared = Object.fromEntries(keys.filter((key) => this.byHour().has(key)).map((key) => [key, null]));
    if (Object.keys(cleared).length) this.rows.hours = this.rows.hours.map((row) => ({ ...row, ...cleared }));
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
    const one = (cell) => renamed.get(cell) ?? cell;
    const several = (cell) => cell?.replace(/[^;\s]([^;]*[^;\s])?/g, one);
    for (const { key, columns } of renamed.size && this.sheets[sheet].noun ? Object.values(this.sheets) : []) {
      for (const column of columns) {
        const follow = column.names.includes(sheet) ? one : column.shape === "names" && ["thermal", "fuels"].includes(sheet) && several;
        if (follow) this.rows[key] = this.rows[key].map((row) => ({ ...row, [column.key]: follow(row[column.key]) }));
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
