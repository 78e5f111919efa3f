import type { Part, TextPart } from "@/lib/base/message/part";
import { isTextual } from "@/lib/base/message/parts";
import type { TextFilter } from "@/lib/base/plugin";
import { mapStrings } from "@/lib/base/text/map-strings";

/** Passes a reply's parts through the advisors' filters, synchronously. `push` throws whatever a filter throws. */
export class OutputFilter {
  private readonly streams = new Map<TextPart["type"], TextFilter[]>();
  /** The block of reasoning under way, as it came and as it was passed on. */
  private reasoning = { given: "", passed: "" };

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
      else this.reasoning.given += part.text;
      const filters = this.streams.get(part.type) ?? this.open(false);
      this.streams.set(part.type, filters);
      return this.emitText(
        part.type,
        filters.reduce((text, filter) => text && filter.push(text), part.text),
      );
    }
    if (part.type === "reasoning_end") return this.endBlock(part);
    const clean = (text: string): string => finish(this.open(true), text);
    // These come in the middle of the answer, and must not end its stream.
    if (part.type === "web_source") return this.emit({ ...part, url: clean(part.url), title: clean(part.title) });
    if (part.type === "attachment") return this.emit(part);
    this.flush();
    this.emit(part.type === "tool_call" ? { ...part, arguments: mapStrings(part.arguments, clean) } : part);
  }

  /** The provider's data may repeat the reasoning, and signs it as it was, so it goes if a filter has changed that. */
  private endBlock(part: Part): void {
    this.end("reasoning");
    if (this.reasoning.given === this.reasoning.passed) this.emit(part);
    this.reasoning = { given: "", passed: "" };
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
    if (type === "reasoning") this.reasoning.passed += text;
    if (text) this.emit({ type, text });
  }
}

const finish = (filters: TextFilter[], last: string): string =>
  filters.reduce((text, filter) => (text && filter.push(text)) + filter.flush(), last);
