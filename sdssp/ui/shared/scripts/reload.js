// The field being typed outlasts a reload. Streamlit sends a field's text only when the field is left.
//
// The tab carries the text over to the next page, unless it may be about a case, which the tab must not keep.
// The case form sends its text to the server as it is typed.

const FIELD = "[data-testid=stNumberInput] input, [data-testid=stTextInput] input, [data-testid=stTextArea] textarea";
const PAGE_WITH_CASES = /\/(today|find)$/;
const STORED_AS = "sdssp-typing";
const FRESH_MS = 60000;

let typedIn = null;
const fieldsLabelled = label => [...document.querySelectorAll(FIELD)].filter(field => field.ariaLabel === label);

function setAside() {
  const field = typedIn;
  if (field !== document.activeElement) return;
  if (field.type !== "number" && PAGE_WITH_CASES.test(location.pathname)) return;
  const {ariaLabel: label, value} = field;
  const typed = {page: location.pathname, label, index: fieldsLabelled(label).indexOf(field), value, at: Date.now()};
  sessionStorage.setItem(STORED_AS, JSON.stringify(typed));
}

function takeBack() {
  const typed = JSON.parse(sessionStorage.getItem(STORED_AS));
  sessionStorage.removeItem(STORED_AS);
  if (typed?.page !== location.pathname) return;
  const timer = setInterval(() => {
    if (typedIn || Date.now() - typed.at > FRESH_MS) return clearInterval(timer);
    const field = fieldsLabelled(typed.label)[typed.index];
    if (!field || document.querySelector("[data-testid=stApp]").dataset.testScriptState !== "notRunning") return;
    clearInterval(timer);
    field.focus();
    if (field !== document.activeElement) return;  // it is folded away
    field.select();
    document.execCommand("insertText", false, typed.value);
  }, 50);
}

export default () => {
  if (window.sdsspReload) return;
  window.sdsspReload = true;
  addEventListener("input", event => { typedIn = event.target.matches(FIELD) ? event.target : null; }, true);
  addEventListener("focusout", () => { typedIn = null; }, true);
  addEventListener("beforeunload", setAside);
  try { takeBack(); } catch {}  // the browser may refuse storage
}
