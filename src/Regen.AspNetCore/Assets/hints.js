// Shows the values of the chart under the pointer.
const $ = id => document.getElementById(id);
let pointer;

// A chart lists its hints one to a line: a place across it from 0 to 1, and then lines of text, parted by tabs.
export function showHint() {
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

addEventListener("pointermove", point);
addEventListener("pointerdown", point);
addEventListener("scroll", showHint);
// A finger leaves when it is lifted, and its hint should stay.
document.documentElement.onpointerleave = event => event.pointerType === "mouse" && point(null);
