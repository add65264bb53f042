// The server filters, sorts and draws, and sends one screenful at a time. This places what it sends.
import { askForTitle, listen } from "./connection.js";
import { showHint } from "./hints.js";

const $ = id => document.getElementById(id);
const count = n => n.toLocaleString("en-US");

// What the viewer asked for lives in the address, so that a view can be bookmarked.
const query = new URLSearchParams(location.search);
let typing, drawnWidth, heardAt;
let paused = false, ended = false, page = 0, shown = 0, title = "regen";

const states = {
  live: ["main", ""],
  stuck: ["alarm", ""],
  paused: ["muted", "Paused: these results are not being updated."],
  ended: ["muted", "The run has ended. These are its last results."],
  disconnected: ["alarm", "Cannot reach regen, so these results may be out of date. Trying again…"],
};

function setState(state, reason) {
  const hue = states[state][0], notice = reason ?? states[state][1];
  document.body.className = state;
  if ($("connection").textContent !== state) $("connection").textContent = state;
  $("connection").className = `badge ${hue}`;
  Object.assign($("notice"), { textContent: notice, className: `note ${hue}`, hidden: !notice });
}

// The ages that the server gave are no longer true, so they make way for one that stays true.
function showLastHeard() {
  for (const age of document.querySelectorAll(".age")) age.textContent = "";
  $("age").textContent = heardAt ? `as of ${heardAt.toLocaleString("sv-SE")} local time` : "";
}

function showTitle(latest) {
  title = latest ?? title;
  document.title = latest || ended ? title : `(disconnected) ${title}`;
}

// Charts are drawn at the size they are shown, so their text is the same size on any screen.
function chartWidth() {
  const card = $("cards").firstElementChild;
  return Math.round((card ? card.clientWidth : Math.min($("cards").clientWidth, 440)) - 32);
}

function connect() {
  paused = false;
  $("pause").textContent = "Pause";
  const request = new URLSearchParams(query);
  request.set("width", drawnWidth = chartWidth());
  request.set("offset", -new Date().getTimezoneOffset());
  listen(`events?${request}`, show, () => {
    setState(ended ? "ended" : "disconnected");
    showLastHeard();
    showTitle(null);
  });
}

const wayBack = () => new URLSearchParams([...query].filter(([name]) => name !== "series"));

function ask(changes) {
  for (const [name, value] of Object.entries(changes)) {
    if (value) query.set(name, value); else query.delete(name);
  }
  history.replaceState(null, "", `?${query}`);
  $("all").search = wayBack();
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

const element = (tag, className) => Object.assign(document.createElement(tag), { className });

// The server has escaped every text in the markup, and leaves the markup out if it has not changed.
function fill(parent, html) {
  if (html === null) return;
  const focusable = () => [...parent.querySelectorAll("a")];
  const focused = focusable().indexOf(document.activeElement);
  parent.innerHTML = html;
  focusable()[focused]?.focus({ preventScroll: true });
}

function showCards(cards) {
  const create = () => {
    const card = element("article", "card");
    card.append(element("div", "body"), element("p", "facts age"));
    return card;
  };
  place($("cards"), cards, create, (card, { html, age }) => {
    fill(card.firstChild, html);
    card.lastChild.textContent = age;
  });
}

function showHeadlines(headlines) {
  place($("headlines"), headlines, () => element("p", ""), (line, { hue, text }) => {
    line.className = `note headline ${hue}`;
    if (line.textContent !== text) line.textContent = text;
  });
}

function showGroups(groups) {
  const create = group => {
    const button = Object.assign(document.createElement("button"), { type: "button", className: group.id });
    button.append(document.createElement("b"), ` ${group.label}`);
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
  heardAt = new Date();
  showTitle(view.title);
  showHeadlines(view.headlines);
  fill($("incidents"), view.incidents);
  $("incidents").hidden = !$("incidents").hasChildNodes();
  showGroups(view.groups);
  showCards(view.cards);
  showHint();
  $("age").textContent = view.age;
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
$("filter").hidden = $("groups").hidden = query.has("series");
$("all").search = wayBack();
$("filter").value = query.get("filter") ?? "";
$("axis").value = query.get("axis") ?? "";
$("filter").oninput = () => soon(() => ask({ filter: $("filter").value, page: 0 }));
$("axis").onchange = () => ask({ axis: $("axis").value });
$("previous").onclick = () => turn(-1);
$("next").onclick = () => turn(1);
$("pause").onclick = () => {
  if (paused) return connect();
  askForTitle(showTitle);
  showLastHeard();
  paused = true;
  $("pause").textContent = "Resume";
  setState("paused");
};
addEventListener("resize", redrawIfResized);
// A browser allows a site six connections, so a tab out of sight gives up its own, and only keeps its title true.
const followVisibility = () => document.hidden || paused ? askForTitle(showTitle) : connect();
document.addEventListener("visibilitychange", followVisibility);
followVisibility();
