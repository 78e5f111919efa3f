import { type DrawingRequest, MAX_SVG_LENGTH } from "./drawing";

/** Draws as SVG, with no DOM. It runs only in a sandbox, since a source can ask for any amount of work. */
export async function draw(request: DrawingRequest): Promise<string> {
  const svg =
    request.kind === "mermaid"
      ? await (await import("./draw-mermaid")).drawMermaid(request)
      : await (await import("./draw-vega-lite")).drawVegaLite(request);
  if (svg.length > MAX_SVG_LENGTH) throw new Error("The drawing is too large to show.");
  return svg;
}
