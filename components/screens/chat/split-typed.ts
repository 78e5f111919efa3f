/** A stretch of a user's message. Code keeps its fences, and a quotation loses its marks. */
export interface TypedBlock {
  kind: "prose" | "code" | "quote";
  text: string;
}

/** Anything after a fence but the name of a language would not be shown, so such a line is no fence. */
const FENCE = /^ {0,3}(`{3,}) ?([\w+#.-]{0,30})\s*$/;
const QUOTE_MARK = /^>( |$)/;

/**
 * Finds the fenced code and the quotations in a message, or only the code in a quotation. A fence that is never closed
 * runs to the end.
 */
export function splitTyped(text: string, isQuoted = false): TypedBlock[] {
  const blocks: { kind: TypedBlock["kind"]; lines: string[] }[] = [];
  let openFence: string | undefined;
  const lines = text.split("\n");
  for (const [index, line] of lines.entries()) {
    const last = blocks.at(-1);
    const [, fence, language] = FENCE.exec(line) ?? [];
    if (openFence) {
      last?.lines.push(line);
      if (fence?.startsWith(openFence) && !language) openFence = undefined;
    } else if (fence && index < lines.length - 1) {
      openFence = fence;
      blocks.push({ kind: "code", lines: [line] });
    } else {
      const kind = !isQuoted && QUOTE_MARK.test(line) ? "quote" : "prose";
      const shown = kind === "quote" ? line.replace(QUOTE_MARK, "") : line;
      if (last?.kind === kind) last.lines.push(shown);
      else blocks.push({ kind, lines: [shown] });
    }
  }
  // The gap between two blocks stands for the empty lines around them.
  const trimmed = (lines: string[]): string[] =>
    lines.slice(lines.findIndex(Boolean), lines.findLastIndex(Boolean) + 1);
  return blocks.map(({ kind, lines }) => ({ kind, text: trimmed(lines).join("\n") })).filter(({ text }) => text !== "");
}
