// One scheduler at work. `window.steps` gets each step's name, and its seconds until answered and until drawn.
({ seat, pauses }) => {
  const all = (selector) => [...document.querySelectorAll(selector)].filter((it) => !it.closest("[inert]"));
  const named = (selector, name) => all(selector).filter((it) => it.innerText.trim() === name);
  const link = (name) => () => named("[data-testid=stTopNavLink]", name)[0];
  const tab = (name) => () => named("[role=tab]", name)[0];
  const change = (way) => () => all(`[data-testid=stMain] [data-testid=stNumberInputStep${way}]`)[2];
  const STEPS = [
    ["Open Today", link("Today")],
    ["Accept a case", () => named("button", "Accept").at(seat % named("button", "Accept").length)],
    ["Undo", () => named("button", "Undo")[0]],
    ["Open the day view", tab("Schedule")],
    ["Open the worklist", tab("Worklist")],
    ["Open the Planner", link("Planner")],
    ["Edit the Planner", change("Up")],
    ["Edit the Planner", change("Down")],
    ["Open Compare", link("Compare")],
    ["Open History", link("History")],
  ];

  const app = document.querySelector("[data-testid=stApp]");
  const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));
  const finished = () =>
    app.dataset.testScriptState === "notRunning" &&
    !app.querySelector("[data-stale=true], [data-testid=stSkeleton]") &&
    all("[data-testid=stPlotlyChart]").every((it) => !it.checkVisibility() || it.querySelector(".main-svg"));

  const take = async (name, control) => {
    const start = performance.now();
    control.click();
    while (!(window.wire.sent > start && window.wire.answered > window.wire.sent && finished())) {
      if (performance.now() - start > 30000) throw new Error(`No answer to "${name}"`);
      await sleep(10);
    }
    await new Promise(requestAnimationFrame);
    return [name, (window.wire.answered - window.wire.sent) / 1000, (performance.now() - start) / 1000];
  };

  window.steps = [];
  window.work = (async () => {
    for (const [index, pause] of pauses.entries()) {
      await sleep(1000 * pause);
      const [name, find] = STEPS[index % STEPS.length];
      // When another scheduler took the case first, there is nothing to undo.
      if (name === "Undo" && !find()) continue;
      window.steps.push(await take(name, find()));
    }
  })();
}
