import { DRAW_MS, type DrawingKind, type DrawingRequest, svgAddress, asXml } from "@/lib/base/drawings/drawing";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import { escapeHtml } from "@/lib/base/markdown/escape-html";
import { type Sandbox, sandboxSlot } from "@/lib/platform/sandbox";

const MEGABYTES = 512;
const WIDTH = 700;
const NAMES: Record<DrawingKind, string> = { mermaid: "Diagram", "vega-lite": "Chart", svg: "Drawing" };

/** Draws the diagrams and charts of one export, in a sandbox that starts with the first of them. */
export class ExportDrawings {
  private sandbox: Sandbox<DrawingRequest> | undefined;

  constructor(private readonly userId: string) {}

  /** The HTML of a drawing, or why there is none. */
  async htmlOf(kind: DrawingKind, source: string): Promise<string> {
    try {
      const svg = kind === "svg" ? asXml(source) : await this.draw({ kind, source, theme: "light", width: WIDTH });
      return `<img class="drawing" alt="${NAMES[kind]}" src="${escapeHtml(svgAddress(svg))}">`;
    } catch (error) {
      if (!isParlorError(error)) throw error;
      return `<p class="note">This could not be drawn: ${escapeHtml(error.message)}</p>`;
    }
  }

  end(): void {
    this.sandbox?.end();
  }

  private draw(request: DrawingRequest): Promise<string> {
    const sandboxes = sandboxSlot.get();
    const inTurn = sandboxes.turnsOf("drawing", this.userId);
    return inTurn(() => {
      if (!this.sandbox || this.sandbox.hasEnded()) this.sandbox = sandboxes.start("drawing", MEGABYTES);
      return this.sandbox.ask<string>(request, DRAW_MS);
    });
  }
}
