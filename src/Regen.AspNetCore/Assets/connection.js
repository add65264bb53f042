// The page's one line to the server: a stream of views while it is in sight, and else a question about its title now and then.

// The server speaks every three seconds, so a much longer silence is a process that hangs, or a connection that died without a word.
const patience = 10000, retryAfter = 1500, titleEvery = 5000, longestPress = 3000;

let hangUp = () => {};

// A click counts only if the press and the release land on the same element, so nothing is redrawn between them.
let held = null, releasing;

function release() {
  const actions = held ?? [];
  held = null;
  for (const action of actions) action();
}

function releaseIn(delay) {
  clearTimeout(releasing);
  releasing = setTimeout(release, delay);
}

addEventListener("pointerdown", () => {
  held ??= [];
  releaseIn(longestPress);
});
addEventListener("pointerup", () => releaseIn(100));
addEventListener("pointercancel", () => releaseIn(0));

// A browser gives up for good after an error status, as from a proxy, so we do the retrying.
export function listen(address, onView, onLost) {
  hangUp();
  const events = new EventSource(address);
  let timer = setTimeout(lose, patience), isOpen = true;
  hangUp = () => {
    isOpen = false;
    clearTimeout(timer);
    events.close();
  };

  function lose() {
    release();
    hangUp();
    onLost();
    timer = setTimeout(() => listen(address, onView, onLost), retryAfter);
  }

  events.onerror = lose;
  events.onmessage = message => {
    clearTimeout(timer);
    timer = setTimeout(lose, patience);
    const show = () => isOpen && onView(JSON.parse(message.data));
    if (held) held.push(show); else show();
  };
}

// The title is null while the server does not answer.
export function askForTitle(onTitle) {
  hangUp();
  let isOpen = true;
  const timer = setInterval(async () => {
    const title = await fetch("title", { signal: AbortSignal.timeout(patience) })
      .then(reply => reply.ok ? reply.text() : null).catch(() => null);
    if (isOpen) onTitle(title);
  }, titleEvery);
  hangUp = () => {
    isOpen = false;
    clearInterval(timer);
  };
}
