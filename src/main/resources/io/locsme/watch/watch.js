// The server sorts and filters, and sends only the first rows and the chosen array.
const keyOf = (array) => new URLSearchParams({ id: array.array_id, beam: array.beam ?? "" }).toString();
const ago = (seconds) => {
  const [size, unit] = [[86400, "d"], [3600, "h"], [60, "min"]].find(([length]) => seconds >= 2 * length) ?? [1, "s"];
  return `${Math.round(seconds / size)} ${unit} ago`;
};
let asked = 0;

async function get(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(10000) });
  return response.ok ? response.json() : null;
}

function showList(list, chosen) {
  const focused = document.activeElement?.dataset.key;
  byId("rows").replaceChildren();
  for (const array of list.rows) {
    const row = addArrayRow(byId("rows"), array, keyOf(array), array.codes,
      [array.sources ?? "–", `${array.ended ? "ended " : ""}${ago(array.age_seconds)}`]);
    row.dataset.key = keyOf(array);
    row.classList.toggle("chosen", row.dataset.key === chosen);
    if (row.dataset.key === focused) {
      row.focus({ preventScroll: true });
    }
  }
  if (list.matching > list.rows.length) {
    add(add(byId("rows"), "tr"), "td", `${(list.matching - list.rows.length).toLocaleString("en")} more; filter to find them`, { colspan: 6, class: "faint" });
  }
  byId("summary").textContent = list.arrays === 0 && list.rejects === 0 ? "No status has come yet."
    : `${count(list.arrays, "array")}: ${list.silent} silent, ${list.troubled} with warnings; ${count(list.rejects, "rejected record")}.`;
}

function showDetail(array) {
  const detail = byId("detail");
  detail.replaceChildren();
  if (!array) {
    return;
  }
  add(detail, "h2", labelOf(array));
  if (array.stream !== null) {
    add(detail, "p", `Stream ${array.stream || "without a name"}, ${count(array.snapshots, "snapshot")}, `
      + `${array.ended ? "ended" : "last heard"} ${ago(array.age_seconds)}`, { class: "faint" });
  }
  array.warnings.forEach((warning) => add(detail, "p", warning.message, { class: "warning" }));
  if (array.history.length) {
    const plots = add(detail, "div", "", { id: "plots" });
    const x = [Math.min(-10, array.history[0].seconds), 0];
    const dots = (name) => array.history.flatMap((point) => point[name].map((azimuth) => [point.seconds, azimuth]));
    if (!findsOnly(array)) {
      plotSinr(plots, "Seconds from now", x, array.history.map((point) => [point.seconds, point.sinr_db]));
    }
    plotDirections(plots, array, "Seconds from now", x, findsOnly(array) ? "Each source that was heard." : "Blue: wanted. Orange: the others.",
      { others: dots("others"), dots: dots("wanted") });
    if (array.view) {
      plotView(plots, array.view, array.view_age_seconds > 10 ? `, ${ago(array.view_age_seconds)}` : "");
    }
  }
  addSources(detail, array);
}

async function refresh() {
  const turn = ++asked;
  try {
    const list = await get(`arrays?${new URLSearchParams({ filter: byId("filter").value })}`);
    const chosen = location.hash.slice(1) || (list.rows.length ? keyOf(list.rows[0]) : "");
    const array = chosen ? await get(`array?${chosen}`) : null;
    if (turn === asked) {
      showList(list, chosen);
      showDetail(array);
      byId("rejects").replaceChildren();
      if (array?.rejects.length) {
        addRejects(byId("rejects"), `Its latest rejected records, of ${array.reject_count.toLocaleString("en")}`, array.rejects);
      }
      byId("trouble").textContent = list.connected ? "" : "Kafka does not answer, so all of this may be out of date.";
    }
  } catch {
    byId("trouble").textContent = "locsme watch does not answer, so all of this may be out of date.";
  }
}

// A redraw between the press and the release of a click would swallow it.
let pressed = false;
window.onpointerdown = () => { pressed = true; };
window.onpointerup = window.onpointercancel = window.onblur = () => { pressed = false; };
async function keepFresh() {
  if (!document.hidden && !pressed) {
    await refresh();
  }
  setTimeout(keepFresh, 1000);
}
byId("filter").oninput = refresh;
window.onhashchange = refresh;
keepFresh();
