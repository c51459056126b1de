// Draws each chart when it nears the screen, and keeps the charts of the timeline in step.
"use strict";
(() => {
  const HOUR = 3600e3;
  const DAY = 24 * HOUR;
  const [DUSK, DAWN] = [20, 6];
  const MOST_NIGHTS = 45; // beyond this the bands would be thinner than the lines
  const windows = JSON.parse(document.getElementById("windows").textContent);
  const chooser = document.getElementById("window");
  const charts = new Map();
  let zoom = null; // the range shared by the charts of the timeline

  const axis = {
    automargin: true, gridcolor: "#e8ecf0", zerolinecolor: "#aab4bf", linecolor: "#c9d1d9",
    title: { font: { size: 12 }, standoff: 8 }, exponentformat: "none", separatethousands: true,
  };
  const template = {
    layout: {
      font: { family: getComputedStyle(document.body).fontFamily, size: 11, color: "#566472" },
      margin: { l: 64, r: 10, t: 22, b: 40 },
      xaxis: { ...axis, showgrid: false, showline: true, ticks: "outside", tickcolor: "#c9d1d9" },
      yaxis: { ...axis, ticklabelstandoff: 4 },
      hoverdistance: -1, // a wide step answers the mouse all the way across
      hoverlabel: { bgcolor: "#fff", bordercolor: "#c9d1d9", font: { color: "#1c2733" }, namelength: -1 },
      modebar: { bgcolor: "rgba(0,0,0,0)", color: "#aab4bf", activecolor: "#1f6fc4" },
    },
  };
  const save = {
    name: "save", title: "Save as PNG", icon: Plotly.Icons.camera,
    click: (plot) => Plotly.downloadImage(
      { data: plot.data, layout: { ...plot.layout, showlegend: true }, config },
      { format: "png", width: 1100, height: 480, scale: 2, filename: plot.ariaLabel },
    ),
  };
  const config = {
    responsive: true, displaylogo: false, showTips: false, doubleClick: "autosize",
    locale: "en-GB",
    locales: { "en-GB": { dictionary: {}, format: { dayMonth: "%-d %b", dayMonthYear: "%-d %b %Y" } } },
    modeBarButtons: [["zoom2d", "pan2d", "autoScale2d", save]],
  };

  // Plotly reads a number on a date axis by the viewer's zone, but leaves a string alone.
  const clock = (ms) => new Date(ms).toISOString().slice(0, 19);
  const parse = (text) => Date.parse(text.replace(" ", "T") + (text.length > 10 ? "Z" : ""));

  const shownWindow = () => windows[chooser ? chooser.selectedIndex : 0];
  const wholeWindow = () => [0, -1].map((end) => clock(shownWindow().edges.at(end)));

  function inWindow(trace) {
    const shown = shownWindow();
    const { first } = shown;
    const edges = (shown.clock ??= shown.edges.map(clock));
    const cut = (values) => values.slice(first, first + edges.length - 1);
    if (trace.z) {
      const text = trace.rows.map((name, row) => cut(trace.z[row]).map((_, step) => (
        [name, ...trace.notes.map((note) => trace.words[note[row][first + step]])].filter(Boolean).join("<br>")
      )));
      return { ...trace, x: edges, z: trace.z.map(cut), text };
    }
    if (trace.opening) {
      return { ...trace, x: edges, y: [trace.opening[first] ?? trace.y[first - 1], ...cut(trace.y)] };
    }
    if (trace.atEnd) {
      const lone = edges.length === 2 ? { mode: "markers", cliponaxis: false } : {};
      return { ...trace, x: edges.slice(1), y: cut(trace.y), ...lone };
    }
    const held = (values) => values && [...cut(values), values[first + edges.length - 2]];
    const line = { ...trace.line, shape: "hv" };
    return { ...trace, ...closeSteps(edges, held(trace.y)), customdata: held(trace.customdata), line };
  }

  // A step is drawn up to the next point, so the one before a gap needs an end of its own.
  function closeSteps(edges, values) {
    const [x, y] = [[], []];
    values.forEach((value, i) => {
      for (const point of value === null && i > 0 && values[i - 1] !== null ? [values[i - 1], null] : [value]) {
        x.push(edges[i]);
        y.push(point);
      }
    });
    return { x, y };
  }

  function nights(from, to, hour, write) {
    const shapes = [];
    for (let day = Math.floor(from / (24 * hour)) - 1; day * 24 * hour < to; day++) {
      const x0 = Math.max(from, (24 * day + DUSK) * hour);
      const x1 = Math.min(to, (24 * day + 24 + DAWN) * hour);
      if (x0 >= x1) continue;
      shapes.push({
        type: "rect", name: "night", layer: "below", yref: "paper", y0: 0, y1: 1,
        x0: write(x0), x1: write(x1), fillcolor: "rgba(40,62,100,0.08)", line: { width: 0 },
      });
    }
    return shapes;
  }

  function shading(chart, range) {
    if (chart.night === "hour") return nights(0, 24, 1, (hour) => hour);
    if (chart.night !== "time" || chart.data[0]?.z) return [];
    const times = chart.linked ? shownWindow().edges : chart.data.flatMap((trace) => trace.x);
    let from = times.reduce((a, b) => Math.min(a, b), Infinity);
    let to = times.reduce((a, b) => Math.max(a, b), -Infinity);
    if (range) [from, to] = [Math.max(from, parse(range[0])), Math.min(to, parse(range[1]))];
    return from < to && to - from <= MOST_NIGHTS * DAY ? nights(from, to, HOUR, clock) : [];
  }

  async function draw(plot) {
    const chart = charts.get(plot);
    const first = !plot.data;
    const range = chart.linked ? zoom ?? wholeWindow() : chart.zoom;
    const data = chart.data.map((trace) => ({
      ...(trace.x ? { ...trace, x: chart.layout.xaxis.type === "date" ? trace.x.map(clock) : trace.x } : inWindow(trace)),
      visible: !chart.hidden.has(trace.entry),
    }));
    const limits = chart.limits.map(({ y, colour }) => ({
      type: "line", xref: "paper", x0: 0, x1: 1, y0: y, y1: y,
      line: { color: colour, width: 1.3, dash: "dash" },
    }));
    const layout = { template, showlegend: false, ...structuredClone(chart.layout) };
    layout.shapes = [...shading(chart, range), ...limits, ...(layout.shapes ?? [])];
    if (chart.night === "time") {
      layout.xaxis.hoverformat ??= "%a %-d %b %Y, %H:%M";
      layout.yaxis.fixedrange = true;
      if (range) layout.xaxis.range = [...range];
    }
    // On a touch screen a drag must scroll the page, until a tool is picked.
    layout.dragmode = plot.layout?.dragmode ?? (matchMedia("(pointer: coarse)").matches ? false : "zoom");
    chart.stale = false;
    await Plotly.react(plot, data, layout, config);
    if (first && chart.night === "time") plot.on("plotly_relayout", (change) => zoomed(plot, change));
    plot.dataset.drawn = "";
  }

  function zoomed(plot, change) {
    if (!Object.keys(change).some((key) => key.startsWith("xaxis."))) return;
    const chart = charts.get(plot);
    const range = change["xaxis.autorange"] ? null : [...plot.layout.xaxis.range];
    if (chart.linked) {
      zoom = range;
      redrawTimeline();
    } else {
      chart.zoom = range;
      draw(plot);
    }
  }

  function redrawTimeline() {
    for (const [plot, chart] of charts) {
      if (!chart.linked) continue;
      chart.stale = true;
      delete plot.dataset.drawn;
      if (chart.near) draw(plot);
    }
  }

  const watcher = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      const chart = charts.get(target);
      chart.near = isIntersecting;
      if (chart.near && chart.stale) draw(target);
    }
  }, { rootMargin: "600px" });

  for (const plot of document.querySelectorAll(".plot")) {
    const chart = { ...JSON.parse(plot.nextElementSibling.textContent), hidden: new Set(), stale: true };
    chart.linked = chart.data.some((trace) => !trace.x);
    charts.set(plot, chart);
    watcher.observe(plot);
    for (const button of plot.parentElement.querySelectorAll(".legend button")) {
      button.addEventListener("click", () => {
        const entry = Number(button.dataset.entry);
        const shown = chart.hidden.delete(entry);
        if (!shown) chart.hidden.add(entry);
        button.ariaPressed = String(shown);
        draw(plot);
      });
    }
  }

  chooser?.addEventListener("change", () => {
    zoom = null;
    redrawTimeline();
  });
  addEventListener("beforeprint", () => {
    for (const [plot, chart] of charts) if (chart.stale && !plot.closest("details:not([open])")) draw(plot);
  });
})();
