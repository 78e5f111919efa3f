import type { Warning } from "@/lib/base/message/outcome";
import type { Exchange } from "@/lib/models/model-request";

const MAX_WEB_SOURCES = 200;
const MAX_URL_LENGTH = 4000;
const MAX_TITLE_LENGTH = 300;

/** Emits what a reply holds besides text, reasoning and tool calls, and notes whatever Parlor cannot show. */
export class ReplyExtras {
  private readonly cited = new Set<string>();
  private readonly unshown = new Set<string>();
  private sources = 0;

  constructor(private readonly exchange: Pick<Exchange, "emit">) {}

  /** A page that the reply cites. It is listed once, however often it is cited. */
  cite(url: unknown, title?: unknown): void {
    if (typeof url === "string" && !this.cited.has(url)) this.list(url, title);
  }

  /** The whole list of pages that the text refers to by number. Streams repeat it, so only what is new is added. */
  citeInOrder(pages: { url?: unknown; title?: unknown }[]): void {
    for (const { url, title } of pages.slice(this.sources)) this.list(typeof url === "string" ? url : "", title);
  }

  /** An image at a URL. One that is not inline is left on its server, for the reader to load. */
  image(url: unknown): void {
    const [header, mediaType] = /^data:([^;,]*)[^,]{0,100};base64,/.exec(String(url)) ?? [];
    if (header) return this.file(String(url).slice(header.length), mediaType ?? "");
    const remote = typeof url === "string" && /^https?:/.test(url) && URL.parse(url);
    if (remote) this.exchange.emit({ type: "text", text: `\n\n![image](<${remote.href}>)\n\n` });
    else this.notShown("an image");
  }

  file(base64: string, mediaType: string): void {
    this.exchange.emit({ type: "attachment", name: "", mediaType, data: base64 });
  }

  /** `what` ends the sentence "The model also sent …". */
  notShown(what: string): void {
    if (this.unshown.size < 10) this.unshown.add(what.slice(0, 100));
  }

  get warnings(): Warning[] {
    return [...this.unshown].map((what) => ({
      code: "PART_NOT_SHOWN",
      message: `The model also sent ${what}, which Parlor cannot show.`,
    }));
  }

  private list(url: string, title: unknown): void {
    this.cited.add(url);
    if (this.sources >= MAX_WEB_SOURCES) return this.notShown(`more than ${MAX_WEB_SOURCES} sources`);
    this.sources++;
    const name = (typeof title === "string" && title.trim()) || (URL.parse(url)?.hostname ?? url);
    this.exchange.emit({
      type: "web_source",
      url: url.slice(0, MAX_URL_LENGTH),
      title: name.slice(0, MAX_TITLE_LENGTH),
    });
  }
}

export const partOfKind = (kind: unknown): string => `a part of the kind "${String(kind)}"`;
