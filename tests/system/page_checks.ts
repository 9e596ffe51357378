/** Functions that run in the browser, to find what a page cuts off. */

/** Notes any text that is drawn past the edge of its canvas. */
export function watchCanvasText() {
  const { prototype } = globalThis.CanvasRenderingContext2D;
  const { fillText } = prototype;
  globalThis.cutOff = new Set();
  prototype.fillText = function (text, x, y) {
    const size = this.measureText(text);
    const corners = [
      { x: x - size.actualBoundingBoxLeft, y: y - size.actualBoundingBoxAscent },
      { x: x + size.actualBoundingBoxRight, y: y + size.actualBoundingBoxDescent },
    ].map((corner) => this.getTransform().transformPoint(corner));
    const { width, height } = this.canvas;
    if (corners.some(({ x, y }) => x < 0 || y < 0 || x > width || y > height)) {
      globalThis.cutOff.add(`canvas: ${text}`);
    }
    fillText.call(this, text, x, y);
  };
}

/** Whether each canvas has been drawn at its present width, and is not just scaled to it. */
export function canvasesFit() {
  return [...document.querySelectorAll("canvas")]
    .every(({ width, clientWidth }) => clientWidth === 0 || width === 2 * clientWidth);
}

/** What lies past the window's edge or its own box, or needs sideways scrolling. */
export function clipped() {
  const edge = document.documentElement.clientWidth;
  const found = [...globalThis.cutOff];
  if (document.documentElement.scrollWidth > edge) found.push("the page scrolls sideways");
  for (const element of document.querySelectorAll("main *:not(option, i)")) {
    if (!element.checkVisibility()) continue;
    const { left, right } = element.getBoundingClientRect();
    const spills = element.clientWidth > 0 && element.scrollWidth > element.clientWidth + 1;
    if (left < 0 || right > edge || spills) {
      found.push(`${element.tagName}: ${element.textContent.slice(0, 40)}`);
    }
  }
  return found;
}
