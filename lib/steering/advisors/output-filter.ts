import type { Part, TextPart } from "@/lib/base/message/part";
import { isTextual } from "@/lib/base/message/parts";
import type { TextFilter } from "@/lib/base/plugin";
import { mapStrings } from "@/lib/base/text/map-strings";

/** Passes a reply's parts through the advisors' filters, synchronously. `push` throws whatever a filter throws. */
export class OutputFilter {
  private readonly streams = new Map<TextPart["type"], TextFilter[]>();

  /** A tool's arguments pass only the guards: another filter, such as one that adds a signature, would break them. */
  constructor(
    private readonly open: (onlyGuards: boolean) => TextFilter[],
    private readonly emit: (part: Part) => void,
  ) {}

  push(part: Part): void {
    if (isTextual(part)) {
      // Text ends the reasoning, but not the reverse: the answer is filtered as one stream, even with reasoning between
      // its pieces.
      if (part.type === "text") this.end("reasoning");
      const filters = this.streams.get(part.type) ?? this.open(false);
      this.streams.set(part.type, filters);
      return this.emitText(
        part.type,
        filters.reduce((text, filter) => text && filter.push(text), part.text),
      );
    }
    if (part.type === "reasoning_end") this.end("reasoning");
    else this.flush();
    const clean = (text: string): string => finish(this.open(true), text);
    this.emit(part.type === "tool_call" ? { ...part, arguments: mapStrings(part.arguments, clean) } : part);
  }

  flush(): void {
    this.end("reasoning");
    this.end("text");
  }

  private end(type: TextPart["type"]): void {
    const filters = this.streams.get(type);
    this.streams.delete(type);
    if (filters) this.emitText(type, finish(filters, ""));
  }

  private emitText(type: TextPart["type"], text: string): void {
    if (text) this.emit({ type, text });
  }
}

const finish = (filters: TextFilter[], last: string): string =>
  filters.reduce((text, filter) => (text && filter.push(text)) + filter.flush(), last);
