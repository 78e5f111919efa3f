import { saveFile } from "@/components/kit/browser/save-file";
import { svgAddress } from "@/lib/base/drawings/drawing";

/** An SVG that can be shown as an image, with its size in pixels. */
export interface SvgImage {
  svg: string;
  address: string;
  width: number;
  height: number;
}

const MAX_ELEMENTS = 200_000;
const DEFAULT_SIZE = { width: 600, height: 400 };
const MIN_SIDE = 160;
const MAX_PNG_SIDE = 4096;
const PNG_SCALE = 2;

/** How many elements a browser would draw. A few nested `use` elements can stand for billions. */
function drawnCount(root: Element): number {
  const byId = new Map(Array.from(root.querySelectorAll("[id]"), (element) => [`#${element.id}`, element]));
  const counts = new Map<Element, number>();
  function countOf(element: Element): number {
    const known = counts.get(element);
    if (known !== undefined) return known;
    counts.set(element, 1);
    const used = byId.get(element.getAttribute("href") ?? element.getAttribute("xlink:href") ?? "");
    const count = [...element.children, ...(used ? [used] : [])].reduce((sum, each) => sum + countOf(each), 1);
    counts.set(element, count);
    return count;
  }
  return countOf(root);
}

function sizeOf(root: Element): { width: number; height: number } {
  const pixelsOf = (name: string): number => Number(root.getAttribute(name)?.replace("px", ""));
  const width = pixelsOf("width");
  const height = pixelsOf("height");
  if (width > 0 && height > 0) return { width, height };
  const [, , boxWidth = 0, boxHeight = 0] = (root.getAttribute("viewBox") ?? "")
    .trim()
    .split(/[\s,]+/)
    .map(Number);
  if (!(boxWidth > 0 && boxHeight > 0)) return DEFAULT_SIZE;
  const scale = Math.max(1, MIN_SIDE / Math.max(boxWidth, boxHeight));
  return { width: boxWidth * scale, height: boxHeight * scale };
}

/** Checks an SVG, and gives it a size and, so that a download is legible anywhere, its ground. */
export function readSvg(source: string, ground?: string): SvgImage | { error: string } | { failure: "tooLarge" } {
  const parsed = new DOMParser().parseFromString(source, "image/svg+xml");
  const problem = parsed.querySelector("parsererror");
  if (problem) return { error: (problem.querySelector("div") ?? problem.firstChild)?.textContent?.trim() ?? "" };
  const root = parsed.documentElement;
  if (root.localName !== "svg") return { error: `<${root.localName}> is not <svg>` };
  if (drawnCount(root) > MAX_ELEMENTS) return { failure: "tooLarge" };
  const { width, height } = sizeOf(root);
  if (!root.hasAttribute("viewBox")) root.setAttribute("viewBox", `0 0 ${width} ${height}`);
  root.setAttribute("width", String(width));
  root.setAttribute("height", String(height));
  if (ground) root.setAttribute("style", `${root.getAttribute("style") ?? ""};background-color:${ground}`);
  const svg = new XMLSerializer().serializeToString(root);
  return { svg, address: svgAddress(svg), width, height };
}

export const saveSvg = (name: string, { svg }: SvgImage): void =>
  saveFile(`${name}.svg`, new Blob([svg], { type: "image/svg+xml" }));

export async function savePng(name: string, { address, width, height }: SvgImage): Promise<void> {
  const image = Object.assign(new Image(), { src: address });
  await image.decode();
  const scale = Math.min(PNG_SCALE, MAX_PNG_SIDE / Math.max(width, height));
  const canvas = document.createElement("canvas");
  canvas.width = Math.ceil(width * scale);
  canvas.height = Math.ceil(height * scale);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  const png = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
  if (!png) throw new Error("The canvas gave no image.");
  saveFile(`${name}.png`, png);
}
