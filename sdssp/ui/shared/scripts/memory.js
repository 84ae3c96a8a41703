// What another visit left in this tab goes to the server first, and is overwritten only once it has arrived.
export default ({data, setTriggerValue}) => {
  let left = null;
  try {
    const kept = sessionStorage.getItem(data.name);
    const visit = kept && JSON.parse(kept).visit;
    if (visit && !data.known.includes(visit)) left = kept;
    else sessionStorage.setItem(data.name, data.text);
  } catch {}  // the browser may refuse storage
  if (left || data.asking) setTriggerValue("kept", left ?? "{}");
}
