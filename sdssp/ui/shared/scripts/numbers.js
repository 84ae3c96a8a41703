// Lets numbers be typed as people write them. Left alone, a number field drops the comma of 2,5 and reads 25.
//
// A comma becomes a point at once. If three digits follow, the mark may have stood for thousands: it does in
// 1,000, and wherever the browser's language writes thousands so. The field then shows the number without it.

const DECIMAL_MARK = (1.5).toLocaleString(navigator.language).includes(",") ? "," : ".";
const ONE_GROUP = /^-?[1-9]\d{0,2}\.\d{3}$/, FURTHER_GROUP = /^-?[1-9]\d*\.\d{3}$/;
const WHOLE_NUMBER = /^(-?[1-9]\d{0,2}([,. '’\u00a0\u202f])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;

let typedMark = null;  // the comma or point that was last typed in this field
let dropped = null;  // the last mark that was taken for thousands, with the text before and after that

const TABLE_FIELD = "input.gdg-input";  // it writes decimals as the language does
const isNumberField = field => field.matches(`[type=number], ${TABLE_FIELD}`);

function marksThousands(mark, digitsAfter) {
  return mark !== DECIMAL_MARK || (mark === "," && digitsAfter === "000");
}

// With a point for its decimals, and no other mark.
function plainNumber(text) {
  const [, whole, mark, decimals] = text.match(WHOLE_NUMBER) ?? [];
  const groups = whole?.split(mark);
  if (whole && (decimals || groups.length > 2 || marksThousands(mark, groups[1]))) {
    return groups.join("") + (decimals ? `.${decimals}` : "");
  }
  return text.replace(",", ".");
}

function insert(field, text) {
  document.execCommand("insertText", false, field.matches(TABLE_FIELD) ? text.replace(".", DECIMAL_MARK) : text);
}

function replaceAll(field, text) {
  field.select();
  insert(field, text);
}

function settleMark(field) {
  const text = field.value.replace(",", ".");
  if (dropped && !text.startsWith(dropped.after)) dropped = null;
  if (dropped?.isFirst && /^\d$/.test(text.slice(dropped.after.length))) {
    replaceAll(field, dropped.before + text.at(-1));  // a fourth digit: they were decimals after all
    dropped = null;
    return;
  }
  const isGrouped = dropped
    ? typedMark === dropped.mark && FURTHER_GROUP.test(text)
    : typedMark && ONE_GROUP.test(text) && marksThousands(typedMark, text.slice(-3));
  if (!isGrouped) return;
  dropped = {mark: typedMark, before: text, after: text.replace(".", ""), isFirst: !dropped};
  typedMark = null;
  replaceAll(field, dropped.after);
}

function beforeInput(event) {
  const field = event.target, text = (event.data ?? "").trim();
  if (!isNumberField(field) || !/^-?[\d,. '’\u00a0\u202f]+$/.test(text)) return;
  if (/[,.]/.test(text)) typedMark = text.length === 1 ? text : null;
  const plain = plainNumber(text);
  if (plain === text && !typedMark && !dropped) return;
  event.preventDefault();
  insert(field, plain);
  if (/\d/.test(text) || field.value) settleMark(field);
}

export default () => {
  if (window.sdsspNumbers) return;
  window.sdsspNumbers = true;
  document.addEventListener("focusin", () => { typedMark = dropped = null; }, true);
  document.addEventListener("beforeinput", beforeInput, true);
}
