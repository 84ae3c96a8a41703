// Mends the ways in which Streamlit loses what was typed, on every page.

const DOWNLOAD = "[data-testid=stDownloadButton] button";
const BUTTON = "[data-testid=stButton] button";
const LINK = "a[data-testid^=stTopNav], [data-testid=stPageLink-NavLink]";
const TABLE = "#portal, [data-testid=stDataFrame]";
const QUIET_MS = 250;  // a table sends its edit a moment late
const NO_ANSWER_MS = 2000;  // an edit that changes nothing starts no run
const SLOW_ANSWER_MS = 15000;  // one that surely does may find the server busy

let typing = false, inTable = false, changed = false, valueAtFocus = null, waiting = null;
let editedAt = -Infinity, startedAt = 0, ranAt = 0, patience = 0;
const now = () => performance.now();
const app = () => document.querySelector("[data-testid=stApp]");
const isRunning = () => app().dataset.testScriptState !== "notRunning";
const hasKeysToCome = () => window.sdsspTableKeys?.isBusy();
const isAnswered = () => !hasKeysToCome() && (startedAt > editedAt || now() - editedAt > patience);
const isDrawn = () => !isRunning() && isAnswered() && now() - Math.max(ranAt, editedAt) > QUIET_MS;

function noteInput(event) {
  typing = event.target.matches("textarea, [type=text], [type=number]");
  inTable = Boolean(event.target.closest(TABLE));
  const {value, validity} = event.target;
  const isSent = !event.target.closest("[data-testid=stForm], [role=combobox]")
    && !validity?.rangeOverflow && !validity?.rangeUnderflow;
  changed = typing && isSent && value !== valueAtFocus;
}

function noteEdit() {
  if (typing) {
    editedAt = now();
    // A run that is under way may turn into the edit's own, with no sign of a new start.
    patience = changed && !isRunning() ? SLOW_ANSWER_MS : NO_ANSWER_MS;
    valueAtFocus = document.activeElement?.value;
  }
  typing = changed = false;
}

// A table takes its first key, a paste or Delete with no input event.
function noteKey(event) {
  const edits = event.type === "paste" || /^(.|Delete|Backspace)$/.test(event.key);
  if (edits && event.target.closest?.(TABLE)) typing = inTable = true;
  if (event.key === "Enter") noteEdit();
}

// A click that would overtake an edit waits until that edit is drawn.
function steadyClick(event) {
  const target = event.target.closest(`${DOWNLOAD}, ${BUTTON}, ${LINK}`);
  if (!target || !event.isTrusted || event.ctrlKey || event.metaKey || event.shiftKey) return;
  noteEdit();
  const isDownload = target.matches(DOWNLOAD);
  const overtakes = isDownload ? !isDrawn() : !isAnswered() && (inTable || target.matches(LINK));
  if (!overtakes) return;
  event.preventDefault();
  event.stopPropagation();
  clearInterval(waiting);
  waiting = setInterval(() => {
    if (!isDrawn()) return;
    clearInterval(waiting);
    // A download is drawn afresh when its file's name changes.
    const redrawn = [...document.querySelectorAll(DOWNLOAD)].find(button => button.textContent === target.textContent);
    (target.isConnected ? target : redrawn)?.click();
  }, 50);
}

export default () => {
  if (window.sdsspTyping) return;
  window.sdsspTyping = true;
  new MutationObserver(() => {
    ranAt = now();
    if (isRunning()) startedAt = ranAt;
  }).observe(document.body, {
    subtree: true, attributeFilter: ["data-test-script-state"],
  });
  const listeners = {
    focusin: event => { valueAtFocus = event.target.value; },
    input: noteInput, focusout: noteEdit, keydown: noteKey, paste: noteKey, click: steadyClick,
  };
  // On the document, so that clicks.js, on the window, drops a repeated click first.
  for (const [kind, listener] of Object.entries(listeners)) document.addEventListener(kind, listener, true);
}
