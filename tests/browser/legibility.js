// What makes the page hard to read, as a list of sentences.
() => {
  const SMALLEST_PIXELS = 11;
  const LEAST_CONTRAST = 4.5; // WCAG AA; 3 for large text
  const faults = new Set();

  const canvas = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  const paint = (colour, opacity = 1) => {
    Object.assign(canvas, { fillStyle: colour, globalAlpha: opacity }).fillRect(0, 0, 1, 1);
    const [red, green, blue] = [...canvas.getImageData(0, 0, 1, 1).data].map((part) =>
      part <= 10 ? part / 3294 : ((part / 255 + 0.055) / 1.055) ** 2.4,
    );
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  };
  const cellColour = (image, label) => {
    const frame = image.getBoundingClientRect();
    const copy = document.createElement("canvas").getContext("2d");
    copy.drawImage(image, frame.x - label.x, frame.y - label.y - label.height / 2, frame.width, frame.height);
    return `rgb(${copy.getImageData(0, 0, 1, 1).data.slice(0, 3).join(" ")})`;
  };
  const lineage = (element) => (element ? [...lineage(element.parentElement), element] : []);
  const contrast = (element) => {
    let behind = paint("white");
    let opacity = 1;
    for (const style of lineage(element).map((each) => getComputedStyle(each))) {
      opacity *= style.opacity;
      behind = paint(style.backgroundColor, opacity);
    }
    const bar = element.closest(".bartext-inside")?.parentElement.querySelector("path");
    if (bar) behind = paint(getComputedStyle(bar).fill, getComputedStyle(bar).fillOpacity);
    const note = element.closest(".annotation")?.querySelector("rect.bg");
    if (note) behind = paint(getComputedStyle(note).fill, getComputedStyle(note).fillOpacity);
    const cells = element.closest(".heatmap-label")?.closest(".hm").querySelector("image");
    if (cells) behind = paint(cellColour(cells, element.getBoundingClientRect()));
    const style = getComputedStyle(element);
    const text = paint(element instanceof SVGElement ? style.fill : style.color, opacity);
    return Math.max(text / behind, behind / text);
  };
  const sticksOut = (box, frame) => box.left < frame.left - 2 || box.right > frame.right + 2;
  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 3 &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;

  const chartLabels = [];
  const walker = document.createTreeWalker(document.querySelector("[data-testid=stApp]"), NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const element = walker.currentNode.parentElement;
    const words = walker.currentNode.data.trim();
    const range = document.createRange();
    range.selectNode(walker.currentNode);
    const box = range.getBoundingClientRect();
    const shown = element.checkVisibility({ opacityProperty: true, visibilityProperty: true });
    if (!words || !shown || box.width < 2 || box.right < 0) continue;
    if (element.closest("canvas, [disabled], [aria-disabled=true], [data-disabled], [aria-hidden=true]")) continue;
    if (element.closest("[data-testid^=stIcon], [data-testid=stExpanderIcon]")) continue;
    const style = getComputedStyle(element);
    const fault = (what) => faults.add(`"${words.slice(0, 50)}" ${what}`);

    const pixels = parseFloat(style.fontSize);
    if (pixels < SMALLEST_PIXELS) fault(`is only ${pixels} px`);
    const ratio = contrast(element);
    if (ratio < (pixels >= 24 ? 3 : LEAST_CONTRAST)) fault(`has a contrast of ${ratio.toFixed(1)}`);

    for (const frame of lineage(element).reverse()) {
      const overflow = getComputedStyle(frame).overflowX;
      if (overflow === "auto" || overflow === "scroll") break;
      if (overflow !== "visible" && frame.clientWidth > 1 && sticksOut(box, frame.getBoundingClientRect()))
        fault("is cut off");
    }
    if (element.closest(".main-svg")) {
      if (chartLabels.some((other) => other.text !== element.closest("text") && overlap(box, other.box)))
        fault("overlaps another label");
      chartLabels.push({ text: element.closest("text"), box });
    }
  }
  for (const part of document.querySelectorAll("[data-testid=stMain], [data-testid=stSidebarContent]"))
    if (part.scrollWidth > part.clientWidth + 2 && part.clientWidth) faults.add("the page scrolls sideways");
  return [...faults];
}
