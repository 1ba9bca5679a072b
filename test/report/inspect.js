// Runs in a page that has each report in a frame, and writes what is wrong with them into #faults.
const TAGS = new Set(("html head meta title style body header main section h1 h2 p b code pre " +
  "details summary ul li span mark ins svg g rect text polyline polygon").split(" "));
const ATTRIBUTES = new Set(("lang charset http-equiv content name class role aria-label viewBox " +
  "width height x y rx points textLength lengthAdjust").split(" "));
const SLACK = 0.5;

const overlap = (a, b) => a.left + SLACK < b.right && b.left + SLACK < a.right &&
  a.top + SLACK < b.bottom && b.top + SLACK < a.bottom;
const within = (a, b) => a.left + SLACK >= b.left && a.right - SLACK <= b.right &&
  a.top + SLACK >= b.top && a.bottom - SLACK <= b.bottom;

function* markupFaults(view) {
  for (const element of view.document.querySelectorAll("*")) {
    if (!TAGS.has(element.localName)) yield `has a <${element.localName}>`;
    for (const { name } of element.attributes) if (!ATTRIBUTES.has(name)) yield `has ${name}=`;
  }
  const styles = view.document.querySelectorAll("style");
  if (styles.length !== 1 || /url\(|@import/.test(styles[0].textContent)) yield "has other styles";
  for (const { name } of view.performance.getEntriesByType("resource")) yield `fetches ${name}`;
}

function* overlaps(elements) {
  const boxes = elements.map((element) => element.getBoundingClientRect());
  for (let i = 0; i < boxes.length; i++) {
    for (let j = 0; j < i; j++) {
      if (overlap(boxes[i], boxes[j])) yield `"${elements[i].textContent}" overlaps another`;
    }
  }
}

function* pictureFaults(picture) {
  const frame = picture.getBoundingClientRect();
  if (frame.width < 0.75 * picture.viewBox.baseVal.width) yield "shrinks a picture too far";
  for (const card of picture.querySelectorAll(".card")) {
    const box = card.querySelector("rect").getBoundingClientRect();
    if (!within(box, frame)) yield `"${card.textContent}" leaves its picture`;
    for (const label of card.querySelectorAll("text")) {
      if (!within(label.getBoundingClientRect(), box)) yield `"${label.textContent}" overflows`;
    }
  }
  yield* overlaps([...picture.querySelectorAll("text")]);
  yield* overlaps([...picture.querySelectorAll("rect")]);
}

function* faults(view) {
  yield* markupFaults(view);
  for (const folded of view.document.querySelectorAll("details")) folded.open = true;
  const page = view.document.documentElement;
  if (page.scrollWidth > page.clientWidth) yield "is wider than its window";
  const shown = [...page.querySelectorAll("svg")].filter((svg) => svg.getBoundingClientRect().width);
  if (shown.length === 0) yield "has no picture";
  for (const picture of shown) yield* pictureFaults(picture);
}

window.addEventListener("load", () => {
  const found = [...document.querySelectorAll("iframe")].map((frame) =>
    [frame.title, [...faults(frame.contentWindow)]]);
  document.getElementById("faults").textContent = JSON.stringify(found);
});
