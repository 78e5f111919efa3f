import type { WebStepPart } from "@/lib/base/message/part";
import type { Citation, Exchange } from "@/lib/models/model-request";

const MAX_CITATIONS = 500;
const MAX_TARGET_LENGTH = 2000;

/** What Anthropic's, OpenAI's and Google's events say of the provider's own search. */
export interface SearchEvent {
  type?: string;
  delta?: string | { type?: string; text?: string; partial_json?: string; citation?: { url?: string } };
  content_block?: {
    type?: string;
    id?: string;
    name?: string;
    tool_use_id?: string;
    content?: { error_code?: string };
  };
  item?: {
    type?: string;
    status?: string;
    action?: { type?: string; query?: string; queries?: string[]; url?: string };
  };
  candidates?: { groundingMetadata?: Grounding }[];
}

interface Grounding {
  webSearchQueries?: string[];
  groundingChunks?: { web?: { uri?: string } }[];
  groundingSupports?: { segment?: { text?: string }; groundingChunkIndices?: number[] }[];
}

/** The block of Anthropic's that is open. */
interface Block {
  searchId?: string;
  /** Its text or, for a search, the JSON of its input. */
  text: string;
  urls: string[];
}

function queryIn(json: string): string {
  try {
    return String((JSON.parse(json) as { query?: unknown }).query ?? "");
  } catch {
    return "";
  }
}

/** Turns a provider's search into the steps that a reply shows, and gathers which page backs which text. */
export class SearchEvents {
  readonly citations: Citation[] = [];
  private block: Block = { text: "", urls: [] };
  private readonly queries = new Map<string | undefined, string>();
  private readonly reported = new Set<string>();

  constructor(private readonly exchange: Pick<Exchange, "emit">) {}

  take(event: SearchEvent): void {
    const { type, item, candidates } = event;
    if (type?.startsWith("content_block_")) this.takeBlockEvent(event);
    else if (type === "response.output_item.done" && item?.type === "web_search_call") this.takeItem(item);
    else if (candidates?.[0]?.groundingMetadata) this.takeGrounding(candidates[0].groundingMetadata);
  }

  private takeBlockEvent({ type, delta, content_block: started }: SearchEvent): void {
    const { block } = this;
    if (started) {
      const isSearch = started.type === "server_tool_use" && started.name === "web_search";
      this.block = { searchId: isSearch ? started.id : undefined, text: "", urls: [] };
      if (started.type !== "web_search_tool_result") return;
      const code = started.content?.error_code;
      const error = code && `The provider's search failed (${code}).`;
      this.report({
        action: "search",
        target: this.queries.get(started.tool_use_id) ?? "",
        state: error ? "failed" : "done",
        error,
      });
    } else if (typeof delta === "object") {
      block.text += delta.text ?? delta.partial_json ?? "";
      if (delta.citation?.url) block.urls.push(delta.citation.url);
    } else if (type === "content_block_stop" && block.searchId) {
      this.queries.set(block.searchId, queryIn(block.text));
      this.report({ action: "search", target: queryIn(block.text), state: "started" });
    } else for (const url of block.urls) this.cite(url, block.text);
  }

  /** OpenAI names a query only once its search is over. */
  private takeItem({ status, action = {} }: NonNullable<SearchEvent["item"]>): void {
    const state = status === "failed" ? "failed" : "done";
    if (action.url) return this.report({ action: "read", target: action.url, state });
    for (const target of action.queries ?? [action.query ?? ""]) this.report({ action: "search", target, state });
  }

  private takeGrounding({ webSearchQueries = [], groundingChunks = [], groundingSupports = [] }: Grounding): void {
    for (const target of webSearchQueries) this.report({ action: "search", target, state: "done" });
    for (const { segment, groundingChunkIndices = [] } of groundingSupports)
      for (const index of groundingChunkIndices) this.cite(groundingChunks[index]?.web?.uri, segment?.text);
  }

  private cite(url: string | undefined, text: string | undefined): void {
    if (url && text && this.citations.length < MAX_CITATIONS) this.citations.push({ url, text });
  }

  /** Google repeats what it has said. */
  private report(step: Omit<WebStepPart, "type">): void {
    const key = JSON.stringify(step);
    if (this.reported.has(key)) return;
    this.reported.add(key);
    this.exchange.emit({ type: "web_step", ...step, target: String(step.target).slice(0, MAX_TARGET_LENGTH) });
  }
}
