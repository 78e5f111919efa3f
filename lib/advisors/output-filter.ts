import type { Part, TextPart } from "@/db/schema/reply-types";
import type { TextFilter } from "@/lib/plugins/plugin";
import { isTextual } from "@/lib/replies/parts";
import { mapStrings } from "@/lib/text/map-strings";

/** Passes a reply's parts through the advisors' filters, by plain calls. Whatever a filter throws, `push` throws. */
export class OutputFilter {
  private current: { type: TextPart["type"]; filters: TextFilter[] } | undefined;

  constructor(
    private readonly open: () => TextFilter[],
    private readonly emit: (part: Part) => void,
  ) {}

  push(part: Part): void {
    if (part.type !== this.current?.type) this.flush();
    if (isTextual(part)) {
      this.current ??= { type: part.type, filters: this.open() };
      this.say(this.current.filters.reduce((text, filter) => text && filter.push(text), part.text));
    } else if (part.type === "tool_call")
      this.emit({ ...part, arguments: mapStrings(part.arguments, (text) => finish(this.open(), text)) });
    else this.emit(part);
  }

  flush(): void {
    if (this.current) this.say(finish(this.current.filters, ""));
    this.current = undefined;
  }

  private say(text: string): void {
    if (text && this.current) this.emit({ type: this.current.type, text });
  }
}

const finish = (filters: TextFilter[], last: string): string =>
  filters.reduce((text, filter) => (text && filter.push(text)) + filter.flush(), last);
