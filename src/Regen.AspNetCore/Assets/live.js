// The server filters, sorts and draws, and sends one screenful at a time. This keeps the connection and places the cards.
const $ = id => document.getElementById(id);
const count = n => n.toLocaleString("en-US");

// What the viewer asked for lives in the address, so that a view can be bookmarked.
const query = new URLSearchParams(location.search);
let events, retry, typing, drawnWidth, pointer;
let paused = false, ended = false, page = 0, shown = 0;

const states = {
  live: ["ok", ""],
  stuck: ["alarm", ""],
  paused: ["muted", ""],
  ended: ["muted", "The run has ended. These are its last results."],
  disconnected: ["alarm", "Cannot reach regen, so these results may be out of date. Trying again…"],
};

function setState(state, reason) {
  const hue = states[state][0], notice = reason ?? states[state][1];
  document.body.classList.toggle("disconnected", state === "disconnected");
  if ($("connection").textContent !== state) $("connection").textContent = state;
  $("connection").className = `badge ${hue}`;
  Object.assign($("notice"), { textContent: notice, className: `note ${hue}`, hidden: !notice });
}

// Charts are drawn at the size they are shown, so their text is the same size on any screen.
function chartWidth() {
  const card = $("cards").firstElementChild;
  return Math.round((card ? card.clientWidth : Math.min($("cards").clientWidth, 440)) - 32);
}

function disconnect() {
  clearTimeout(retry);
  events?.close();
}

function connect() {
  disconnect();
  paused = false;
  $("pause").textContent = "Pause";
  const request = new URLSearchParams(query);
  request.set("width", drawnWidth = chartWidth());
  request.set("offset", -new Date().getTimezoneOffset());
  events = new EventSource(`events?${request}`);
  events.onerror = reconnect;
  events.onmessage = message => {
    // The server speaks every few seconds, so a long silence is a connection that died without a word.
    clearTimeout(retry);
    retry = setTimeout(reconnect, 20000);
    show(JSON.parse(message.data));
  };
}

// A browser gives up for good after an error status, as from a proxy, so we do the retrying.
function reconnect() {
  disconnect();
  setState(ended ? "ended" : "disconnected");
  retry = setTimeout(connect, 1500);
}

function ask(changes) {
  for (const [name, value] of Object.entries(changes)) {
    if (value) query.set(name, value); else query.delete(name);
  }
  history.replaceState(null, "", `?${query}`);
  connect();
}

// Makes the parent's children one for each item, in order, moving as few as it can so that focus stays put.
function place(parent, items, create, update) {
  const wanted = new Set(items.map(item => String(item.id)));
  for (const child of [...parent.children]) if (!wanted.has(child.dataset.id)) child.remove();
  const known = new Map([...parent.children].map(child => [child.dataset.id, child]));
  items.forEach((item, index) => {
    const child = known.get(String(item.id)) ?? create(item);
    child.dataset.id = item.id;
    update(child, item);
    if (parent.children[index] !== child) parent.insertBefore(child, parent.children[index] ?? null);
  });
}

function showCards(cards) {
  place($("cards"), cards, () => Object.assign(document.createElement("article"), { className: "card" }), (element, card) => {
    if (!card.html) return; // It has not changed.
    const focused = element.contains(document.activeElement);
    element.innerHTML = card.html; // The server has escaped every text in it.
    if (focused) element.querySelector("a")?.focus({ preventScroll: true });
  });
}

// A chart lists its hints one to a line: a place across it from 0 to 1, and then lines of text, parted by tabs.
function showHint() {
  const chart = pointer && document.elementFromPoint(pointer.x, pointer.y)?.closest(".chart");
  $("hint").hidden = $("marker").hidden = !chart?.dataset.hints;
  if ($("hint").hidden) return;
  const box = chart.querySelector("svg").getBoundingClientRect();
  const { x, lines } = chart.dataset.hints.split("\n").map(hint => hint.split("\t"))
    .map(([place, ...lines]) => ({ x: box.left + place * box.width, lines }))
    .reduce((best, next) => Math.abs(next.x - pointer.x) <= Math.abs(best.x - pointer.x) ? next : best);
  $("hint").textContent = lines.join("\n");
  const left = x > box.left + box.width / 2 ? x - 10 - $("hint").offsetWidth : x + 10;
  const onScreen = Math.max(0, Math.min(left, innerWidth - $("hint").offsetWidth));
  Object.assign($("hint").style, { left: `${onScreen}px`, top: `${Math.max(0, box.top)}px` });
  Object.assign($("marker").style, { left: `${x}px`, top: `${box.top}px`, height: `${box.height}px` });
}

function point(event) {
  pointer = event && { x: event.clientX, y: event.clientY };
  showHint();
}

function showGroups(groups) {
  const create = group => {
    const button = Object.assign(document.createElement("button"), { type: "button", className: group.id });
    button.append(document.createElement("b"), ` ${group.id}`);
    button.onclick = () => ask({ status: query.get("status") === group.id ? "" : group.id, page: 0 });
    return button;
  };
  place($("groups"), groups.filter(group => group.count > 0 || group.id === query.get("status")), create, (button, group) => {
    button.firstChild.textContent = count(group.count);
    button.setAttribute("aria-pressed", query.get("status") === group.id);
  });
}

function show(view) {
  ({ ended, page } = view);
  setState(view.problem ? "stuck" : ended ? "ended" : "live", view.problem);
  showGroups(view.groups);
  showCards(view.cards);
  showHint();
  const firing = view.groups.find(group => group.id === "firing").count;
  document.title = `${firing ? `(${count(firing)} firing) ` : ""}${view.source} · regen`;
  $("source").textContent = view.source;
  $("health").textContent = view.health;
  $("empty").hidden = view.cards.length > 0;
  $("empty").textContent = view.total > 0 ? "No series matches."
    : ended ? "There were no results." : "No results yet. Each series appears here at its first refresh.";
  $("pager").hidden = view.matching === view.cards.length;
  $("range").textContent = `${count(view.first + 1)}–${count(view.first + view.cards.length)} of ${count(view.matching)}`;
  $("previous").disabled = view.first === 0;
  $("next").disabled = view.first + view.cards.length >= view.matching;
  if (shown !== view.cards.length) {
    shown = view.cards.length;
    redrawIfResized();
  }
}

function redrawIfResized() {
  if (shown > 0 && !paused && !document.hidden && Math.abs(chartWidth() - drawnWidth) > 20) connect();
}

function soon(action) {
  clearTimeout(typing);
  typing = setTimeout(action, 200);
}

function turn(pages) {
  ask({ page: page + pages });
  scrollTo(0, 0);
}

$("all").hidden = !query.has("series");
$("filter").value = query.get("filter") ?? "";
$("axis").value = query.get("axis") ?? "";
$("filter").oninput = () => soon(() => ask({ filter: $("filter").value, page: 0 }));
$("axis").onchange = () => ask({ axis: $("axis").value });
$("previous").onclick = () => turn(-1);
$("next").onclick = () => turn(1);
$("pause").onclick = () => {
  if (paused) return connect();
  disconnect();
  paused = true;
  $("pause").textContent = "Resume";
  setState("paused");
};
addEventListener("pointermove", point);
addEventListener("pointerdown", point);
addEventListener("scroll", showHint);
// A finger leaves when it is lifted, and its hint should stay.
document.documentElement.onpointerleave = event => event.pointerType === "mouse" && point(null);
addEventListener("resize", redrawIfResized);
// A browser allows a site six connections, so a tab out of sight gives up its own.
document.addEventListener("visibilitychange", () => document.hidden ? disconnect() : paused || connect());
connect();
