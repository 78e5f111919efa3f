export type DrawingKind = "mermaid" | "vega-lite" | "svg";
export type Theme = "light" | "dark";

export interface DrawingRequest {
  kind: Exclude<DrawingKind, "svg">;
  source: string;
  theme: Theme;
  /** The room for a chart that names no width, in pixels. */
  width: number;
}

export const DRAW_MS = 10_000;
export const MAX_SVG_LENGTH = 5_000_000;

const SVG_START = /^\s*(<\?xml[^>]*>\s*)?(<!DOCTYPE[^>]*>\s*)?(<!--[^>]*-->\s*)*<svg[\s>]/i;

/** What a code block draws, if anything. Models often call an SVG "xml", and a chart "json". */
export function drawingKindOf(language: string, source: string): DrawingKind | undefined {
  if (language === "mermaid" || language === "svg") return language;
  if (language === "vega-lite" || language === "vegalite") return "vega-lite";
  if (language === "xml" && SVG_START.test(source.slice(0, 1000))) return "svg";
  const isChart =
    ["json", "vega"].includes(language) && /"\$schema"\s*:\s*"[^"]*\/vega-lite\//.test(source.slice(0, 300));
  return isChart ? "vega-lite" : undefined;
}

/** An image is read as XML, but models write SVG as for a page: without namespaces, and with bare ampersands. */
export function asXml(source: string): string {
  const escaped = source.replaceAll("&nbsp;", "&#160;").replace(/&(?!#?\w+;)/g, "&amp;");
  return escaped.trim().replace(/<svg(?=[\s>])([^>]*)>/, (_tag, attributes: string) => {
    const own = /\sxmlns\s*=/.test(attributes) ? "" : ' xmlns="http://www.w3.org/2000/svg"';
    const needsLinks = source.includes("xlink:") && !attributes.includes("xmlns:xlink");
    return `<svg${own}${needsLinks ? ' xmlns:xlink="http://www.w3.org/1999/xlink"' : ""}${attributes}>`;
  });
}

/** As an image, an SVG runs no script and loads nothing. */
export const svgAddress = (svg: string): string => `data:image/svg+xml,${encodeURIComponent(svg.toWellFormed())}`;
