import mermaid from "mermaid";
import type { DrawingRequest } from "./drawing";

/** A Gantt chart's dates run into each other in less. The image is scaled to fit. */
const WIDTH = 1100;

export async function drawMermaid({ source, theme }: DrawingRequest): Promise<string> {
  const config = { theme: theme === "dark" ? "dark" : "default" } as const;
  return (await mermaid.render("diagram", source, { config, availableWidth: WIDTH })).svg;
}
