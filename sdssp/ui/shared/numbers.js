// Lets numbers be typed as people write them. Left alone, a number field drops the comma of 2,5 and reads 25.
//
// A comma becomes a point at once. If three digits follow, the mark may have stood for thousands: it does in
// 1,000, and wherever the browser's language writes thousands so. The field then shows the number without it.

const DECIMAL_MARK = (1.5).toLocaleString(navigator.language).includes(",") ? "," : ".";
const ONE_GROUP = /^-?[1-9]\d{0,2}\.\d{3}$/, FURTHER_GROUP = /^-?[1-9]\d*\.\d{3}$/;
const WHOLE_NUMBER = /^(-?[1-9]\d{0,2}([,. '’\u00a0\u202f])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;

let typedMark = null;  // the comma or point that was last typed in this field
let groupMark = null;  // the one that has already stood for thousands there
let asDecimals = null;  // the text before its mark was dropped, should a fourth digit follow

// A table's own editor follows the language, which is right where that has a decimal comma.
const isNumberField = field => field.matches("[type=number]") || (DECIMAL_MARK === "." && field.matches("input.gdg-input"));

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

const insert = text => document.execCommand("insertText", false, text);

function replaceAll(field, text) {
  field.select();
  insert(text);
}

function dropThousandsMark(field) {
  const text = field.value.replaceAll(",", "");  // a table shows commas of its own
  const isGrouped = groupMark
    ? typedMark === groupMark && FURTHER_GROUP.test(text)
    : ONE_GROUP.test(text) && marksThousands(typedMark, text.slice(-3));
  if (!isGrouped) return;
  asDecimals = groupMark ? null : text;
  groupMark = typedMark;
  typedMark = null;
  replaceAll(field, text.replace(".", ""));
}

function beforeInput(event) {
  const field = event.target, text = (event.data ?? "").trim(), decimals = asDecimals;
  asDecimals = null;
  if (!isNumberField(field) || !/^-?[\d,. '’\u00a0\u202f]+$/.test(text)) return;
  if (decimals && /^\d$/.test(text)) {
    event.preventDefault();
    groupMark = null;
    replaceAll(field, decimals + text);
    return;
  }
  if (/[,.]/.test(text)) typedMark = text.length === 1 ? text : null;
  const plain = plainNumber(text);
  if (plain === text && !typedMark) return;
  event.preventDefault();
  insert(plain);
  if (typedMark) dropThousandsMark(field);
}

export default () => {
  if (window.sdsspNumbers) return;
  window.sdsspNumbers = true;
  document.addEventListener("focusin", () => { typedMark = groupMark = asDecimals = null; }, true);
  document.addEventListener("beforeinput", beforeInput, true);
}
