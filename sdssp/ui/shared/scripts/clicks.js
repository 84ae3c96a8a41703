// A button acts once, however often it is clicked before the page has answered.
//
// The browser's own count of clicks is not enough: it starts again after a pause or a slip of the hand, and a key
// has none. By then another row's button, or a dialog's backdrop, may lie under the pointer. So what counts as a
// repeat is anything pressed at the same spot, or the same button pressed in any way.

const BUTTON = ["stButton", "stFormSubmitButton", "stDownloadButton"].map(id => `[data-testid=${id}] button`).join();
const DOUBLE_CLICK_MS = 600;
const SEEN_MS = 300;  // nobody can have read an answer that was drawn more lately
const LONGEST_WAIT_MS = 15000;
const SAME_SPOT_PIXELS = 24;

let last = null;  // the latest click that was let through
let swallowing = false;  // from a repeat's press to its click
const now = () => performance.now();
const isRunning = () => document.querySelector("[data-testid=stApp]").dataset.testScriptState !== "notRunning";

function isUnanswered() {
  const age = now() - last.at;
  if (age < DOUBLE_CLICK_MS) return true;
  if (!last.startsRun || age > LONGEST_WAIT_MS) return false;
  return last.answeredAt === null || now() - last.answeredAt < SEEN_MS;
}

function isRepeat(event) {
  if (!last || !event.isTrusted) return false;
  const isNear = Math.hypot(event.clientX - last.x, event.clientY - last.y) <= SAME_SPOT_PIXELS;
  return event.detail >= 2 && Boolean(event.target.closest(BUTTON))
    || (isNear || last.button.contains(event.target)) && isUnanswered();
}

// A page may run twice for one click, so a run that starts straight after the answer is part of it.
function noteRun() {
  if (!last || !isUnanswered()) return;
  if (isRunning()) Object.assign(last, {hasRun: true, answeredAt: null});
  else if (last.hasRun) last.answeredAt ??= now();
}

function swallow(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}

function onPress(event) {
  swallowing = isRepeat(event);
  if (swallowing) swallow(event);
}

function onClick(event) {
  const isPointer = event.isTrusted && event.detail > 0;
  const wasSwallowing = swallowing && isPointer;
  swallowing = false;
  if (wasSwallowing || isRepeat(event)) return swallow(event);
  const button = event.target.closest(BUTTON);
  if (!button) return;
  // typing.js may hold a click back and make it again, which is then the same click.
  const {x, y} = isPointer ? {x: event.clientX, y: event.clientY} : (last?.button === button ? last : {});
  const startsRun = !button.closest("[data-testid=stDownloadButton]");
  last = {button, x, y, startsRun, at: now(), hasRun: isRunning(), answeredAt: null};
}

export default () => {
  if (window.sdsspClicks) return;
  window.sdsspClicks = true;
  new MutationObserver(noteRun).observe(document.body, {subtree: true, attributeFilter: ["data-test-script-state"]});
  addEventListener("pointerdown", onPress, true);
  for (const kind of ["mousedown", "pointerup", "mouseup"]) {
    addEventListener(kind, event => swallowing && swallow(event), true);
  }
  addEventListener("click", onClick, true);
  addEventListener("input", () => { last = null; }, true);  // a click after typing is a new one
}
