// Draws the figures of htgs/web/components/charts.py one at a time. A dozen at once would freeze the page for seconds.

(() => {
  const dash = (window.dash_clientside ??= {});
  const TURN_MS = 20;
  const MOST_LOADING_TURNS = 250;
  const PICTURE_SCALE = 2;
  const PICTURE_MARGIN_PX = 24;
  const LEAST_PICTURE_PX = 800;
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

  function wrapped(pen, text, widthPx) {
    const lines = [""];
    for (const word of text.split(/\s+/)) {
      const longer = `${lines.at(-1)} ${word}`.trim();
      if (lines.at(-1) && pen.measureText(longer).width > widthPx) lines.push(word);
      else lines[lines.length - 1] = longer;
    }
    return lines.filter(Boolean);
  }

  // The words go on a canvas above the chart, where they cannot run into its legend or be read as markup.
  async function picture(figure, widthPx, title, notes) {
    const { font } = figure.layout.template.layout;
    const size = { width: widthPx, height: figure.layout.height, scale: PICTURE_SCALE };
    const chart = new Image();
    chart.src = await Plotly.toImage(structuredClone(figure), { format: "png", ...size });
    await chart.decode();
    const canvas = document.createElement("canvas");
    const pen = canvas.getContext("2d");
    const styled = [[title, `bold 20px ${font.family}`, 28], ...notes.map((note) => [note, `13px ${font.family}`, 19])];
    const lines = styled.flatMap(([text, style, px]) => {
      pen.font = style;
      return wrapped(pen, text, widthPx).map((line) => ({ line, style, px }));
    });
    const topPx = lines.reduce((px, line) => px + line.px, PICTURE_MARGIN_PX + 8);
    canvas.width = (widthPx + 2 * PICTURE_MARGIN_PX) * PICTURE_SCALE;
    canvas.height = (topPx + size.height + PICTURE_MARGIN_PX) * PICTURE_SCALE;
    pen.scale(PICTURE_SCALE, PICTURE_SCALE);
    pen.fillStyle = "white";
    pen.fillRect(0, 0, canvas.width, canvas.height);
    Object.assign(pen, { fillStyle: font.color, textBaseline: "top" });
    let y = PICTURE_MARGIN_PX;
    for (const { line, style, px } of lines) {
      pen.font = style;
      pen.fillText(line, PICTURE_MARGIN_PX, y, widthPx);
      y += px;
    }
    pen.drawImage(chart, PICTURE_MARGIN_PX, topPx, size.width, size.height);
    return new Promise((done) => canvas.toBlob(done));
  }

  dash.charts = {
    // In light colours whatever the page's scheme, since it is bound for a slide.
    async savePicture(clicks, figure, { name }) {
      if (!clicks) return dash.no_update;
      for (let turn = 0; !window.Plotly && turn < MOST_LOADING_TURNS; turn++) await pause();
      const holder = document.getElementById(name);
      const [title, note] = ["h2", ".note"].map((part) => holder.parentNode.querySelector(`.card-heading > ${part}`)?.textContent);
      const subject = document.querySelector("main h1")?.textContent ?? "";
      const widthPx = Math.max(holder.clientWidth, LEAST_PICTURE_PX);
      const href = URL.createObjectURL(await picture(figure, widthPx, title, [subject, note ?? ""]));
      const download = `${subject.slice(0, 100)} ${title}.png`.replace(/[\\/:*?"<>|\s]+/g, " ").trim();
      Object.assign(document.createElement("a"), { href, download }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
      return dash.no_update;
    },

    // Returns whether the figure has no numbers to give as a table.
    draw(figure, scheme, { name }, { config, darkColours }) {
      const coloured = recoloured(figure, scheme === "dark" ? darkColours : {});
      waiting.set(name, { figure: coloured, config, responsive: true, style: { height: "100%" } });
      if (!drawing) drawWaiting();
      return !figure.data?.length;
    },
  };
})();
