import mermaid from "mermaid";
import type { DrawingRequest } from "./drawing";

export async function drawMermaid({ source, theme, width }: DrawingRequest): Promise<string> {
  const config = { theme: theme === "dark" ? "dark" : "default" } as const;
  return (await mermaid.render("diagram", source, { config, availableWidth: width })).svg;
}
