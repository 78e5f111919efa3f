import { recordServiceCall } from "@/lib/access/usage/service-calls";
import type { CitationsPart, Part } from "@/lib/base/message/part";
import { usageOf, visibleText } from "@/lib/base/message/parts";
import { numberPage, webNumbersIn } from "@/lib/base/message/source-numbers";
import type { Citation } from "@/lib/models/model-request";
import { ownerOfReply } from "./open-reply";
import type { Writing } from "./writing";

const isInCodeBlock = (before: string): boolean => (before.match(/^ {0,3}```/gm)?.length ?? 0) % 2 === 1;

/** Follows a provider's own search through one step of a reply. */
export class ProviderSearch {
  /** Filled in when the model has answered. */
  readonly citations: Citation[] = [];
  private readonly textBefore: number;
  private searches = 0;

  constructor(private readonly writing: Writing) {
    this.textBefore = visibleText(writing.run.log.since(0)).length;
  }

  /** Adds a part to the reply. A page of a search that reports its steps gets the reply's next number. */
  emit(part: Part): void {
    const { run, emit } = this.writing;
    if (part.type === "web_step" && part.action === "search" && part.state === "done") this.searches++;
    // Other providers write their own numbers into the text.
    const isOursToNumber = part.type === "web_source" && this.searches > 0;
    const numbered = isOursToNumber ? numberPage(run.log.since(0), part).part : part;
    if (numbered) emit(numbered);
  }

  /** Places the citations in the text as the guards have left it, and counts the searches, which cost extra. */
  async finish(): Promise<void> {
    const { run, resolved, history, emit } = this.writing;
    const marks = this.marksIn(run.log.since(0));
    if (marks.length > 0) emit({ type: "citations", marks });
    const call = { model: resolved.model.id, purpose: "web-search", conversationId: history.conversationId } as const;
    for (let count = 0; count < this.searches; count++)
      await recordServiceCall(ownerOfReply(this.writing), call, usageOf());
  }

  private marksIn(parts: Part[]): CitationsPart["marks"] {
    const whole = visibleText(parts);
    const numbers = webNumbersIn(parts);
    let from = this.textBefore;
    return this.citations.flatMap(({ url, text }) => {
      const backed = text.trim();
      const next = whole.indexOf(backed, from);
      const start = next === -1 ? whole.indexOf(backed, this.textBefore) : next;
      const number = numbers.get(url);
      if (start === -1 || !backed || !number) return [];
      from = start;
      const at = start + backed.length;
      return isInCodeBlock(whole.slice(0, at)) || backed.endsWith("```") ? [] : { at, number };
    });
  }
}
