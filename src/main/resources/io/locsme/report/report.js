// Only the chosen array is drawn, so the page stays quick with thousands.
const data = JSON.parse(byId("data").textContent);
const arrays = data.arrays.sort((a, b) => (b.warnings.length > 0) - (a.warnings.length > 0)
  || a.array_id.localeCompare(b.array_id, undefined, { numeric: true }));
const keyOf = (array) => encodeURIComponent(JSON.stringify([array.array_id, array.stream, ...(array.beam ? [array.beam] : [])]));

function addClips(parent, clips) {
  const pace = clips.speed === 1 ? "" : clips.speed > 1 ? `, ${clips.speed} times as fast` : `, ${Math.round(1 / clips.speed)} times as slow`;
  for (const [title, wav] of [["The first sensor", clips.sensor], ["The beam", clips.beam]].filter((clip) => clip[1])) {
    const figure = add(parent, "figure");
    add(add(figure, "figcaption", title), "span", `From ${decimal(clips.from_seconds)} to ${decimal(clips.to_seconds)} s${pace}`);
    add(figure, "audio", "", { controls: "", "aria-label": title, src: `data:audio/wav;base64,${wav}` });
  }
}

function drawPlots(parent, array) {
  const points = [...array.indices.map((index, i) => [index, array.sinrs[i]]), [array.index, array.sinr_db]];
  const snapshots = [points[0][0] > array.index / 2 ? points[0][0] - 1 : 0, Math.max(1, array.index)];
  if (!findsOnly(array)) {
    plotSinr(parent, "Snapshots", snapshots, points);
  }
  const view = array.view;
  const bins = view?.before_db.length ?? 0;
  const span = bins > 1 && view.frequency_unit === "Hz" ? (view.frequency[1] - view.frequency[0]) * bins / (bins - 1) : 0;
  const rate = view?.sample_rate_hz ?? (span * (view?.frequency[0] === 0 ? 2 : 1) || 1);
  plotDirections(parent, array, span ? "Seconds" : "Snapshots", snapshots.map((index) => index / rate), "Blue: what was heard.",
    { dots: array.directions.map(([index, azimuth]) => [index / rate, azimuth]) });
  if (view) {
    plotView(parent, view);
  }
}

function show() {
  const array = arrays.find((one) => `#${keyOf(one)}` === location.hash) ?? arrays[0];
  const detail = byId("detail");
  detail.replaceChildren();
  arrays.forEach((one) => one.row.classList.toggle("chosen", one === array));
  if (array) {
    add(detail, "h2", labelOf(array));
    add(detail, "p", `Stream ${array.stream || "without a name"}, ${array.end ? "ended" : "running"}`, { class: "faint" });
    array.warnings.forEach((warning) => add(detail, "p", warning.message, { class: "warning" }));
    if (array.clips) {
      addClips(add(detail, "div", "", { id: "clips" }), array.clips);
    }
    drawPlots(add(detail, "div", "", { id: "plots" }), array);
    addSources(detail, array);
  }
}

for (const array of arrays) {
  array.row = addArrayRow(byId("rows"), array, keyOf(array), array.warnings.map((warning) => warning.code), [array.snapshots.toLocaleString("en")]);
  add(array.row, "td", array.algorithm ?? "–");
}
byId("summary").textContent = `${count(arrays.length, "beam")}, ${arrays.filter((one) => one.warnings.length).length} with warnings; `
  + `${count(data.rejects, "rejected record")}. Written ${data.written.slice(0, 19).replace("T", " ")} UTC${data.live ? ", and kept fresh" : ""}.`;
byId("filter").oninput = (event) => arrays.forEach((array) => {
  array.row.hidden = ![...array.row.cells].some((cell) => cell.textContent.toLowerCase().includes(event.target.value.toLowerCase()));
});
if (data.rejects > 0) {
  addRejects(byId("rejects"), `Rejected records (the first ${data.first_rejects.length}; all are in rejects.jsonl)`, data.first_rejects);
}
if (data.live) {
  setInterval(() => byId("filter").value || location.reload(), 10000);
}
window.onhashchange = show;
show();
