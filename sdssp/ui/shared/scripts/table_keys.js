// Keys typed into a table arrive in order, however busy the computer is.
//
// A table opens a cell's editor, takes in a key and closes the editor some frames after the key that asked for it.
// A key that comes sooner is lost or misplaced. So such a key is held back, and pressed again when the table is ready.

const EDITOR = "#portal input, #portal textarea";
const GRID = "[data-testid=stDataFrame] canvas";
const EDITING_KEY = /^(.|Enter|Tab|Escape|Backspace|Delete)$/u;
const LONGEST_WAIT_MS = 8000;  // a tick box opens no editor

const held = [];
let isBusy = false, pressed = null;
const isInEditor = () => document.activeElement.matches(EDITOR);
const isInGrid = () => Boolean(document.activeElement.closest(GRID));
const nextFrame = () => new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve)));

// What shows that the table has dealt with a key. Call it before the key acts.
function signOfReady(key) {
  if (isInEditor()) {
    const closes = /^(Enter|Tab|Escape)$/.test(key);
    return closes ? () => isInGrid() && !document.querySelector(EDITOR) : () => true;
  }
  const isLocked = document.activeElement.ariaReadOnly === "true";
  return /^(\S|Enter)$/u.test(key) && !isLocked ? isInEditor : () => true;
}

async function waitFor(isReady) {
  const start = performance.now();
  do await nextFrame(); while (!isReady() && performance.now() - start < LONGEST_WAIT_MS);
  await nextFrame();
}

// The browser types nothing for a key that a script presses.
function pressAgain({key, code, keyCode, shiftKey}) {
  const target = document.activeElement, wasInEditor = isInEditor();
  const options = {bubbles: true, cancelable: true};
  const goesOn = target.dispatchEvent(new KeyboardEvent("keydown", {...options, key, code, keyCode, shiftKey}));
  if (!goesOn || !wasInEditor) return;
  if (key === "Backspace") document.execCommand("delete");
  else if (key === "Delete") document.execCommand("forwardDelete");
  else if (/^.$/u.test(key) && target.dispatchEvent(new InputEvent("beforeinput", {...options, data: key}))) {
    document.execCommand("insertText", false, key);
  }
}

async function pace(firstKey) {
  isBusy = true;
  await waitFor(signOfReady(firstKey));
  while (held.length && (isInEditor() || isInGrid())) {
    const event = held.shift(), isReady = signOfReady(event.key);
    pressAgain(event);
    await waitFor(isReady);
  }
  held.length = 0;
  isBusy = false;
  if (pressed) pressMouseAgain();
  pressed = null;
}

function onKey(event) {
  if (!event.isTrusted || event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  // Between the editor and the grid, nothing has the focus for a moment.
  const isForTable = isInEditor() || isInGrid() || (isBusy && event.target === document.body);
  if (!isForTable) return;
  if (isBusy && (EDITING_KEY.test(event.key) || event.key.startsWith("Arrow"))) {
    event.preventDefault();
    event.stopImmediatePropagation();
    held.push(event);
  } else if (EDITING_KEY.test(event.key) && !(event.key === "Tab" && isInGrid())) {
    pace(event.key);
  }
}

// A press of the mouse would take the focus from keys that are still held, so it waits behind them.
// typing.js makes the click itself wait until the edit is drawn.
function onPress(event) {
  if (!held.length) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  pressed = event.target;
}

function pressMouseAgain() {
  for (const kind of ["pointerdown", "mousedown"]) pressed.dispatchEvent(new MouseEvent(kind, {bubbles: true}));
  pressed.closest("input, textarea, button, a")?.focus();
}

export default () => {
  if (window.sdsspTableKeys) return;
  window.sdsspTableKeys = {isBusy: () => isBusy};
  addEventListener("keydown", onKey, true);
  for (const kind of ["pointerdown", "mousedown"]) addEventListener(kind, onPress, true);
}
