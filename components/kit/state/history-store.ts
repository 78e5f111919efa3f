import { oneAtATime } from "@/components/kit/browser/one-at-a-time";
import { callApi } from "@/components/kit/browser/requests";
import { Store } from "@/components/kit/browser/store";
import type { Failure } from "@/lib/base/message/outcome";
import type { Conversation } from "@/lib/conversations/conversations";
import type { Page } from "@/lib/platform/storage/page";

const MAX_PAGE_SIZE = 1000;

/** The newest conversations, as many as the user has scrolled to. Undefined until the server has answered. */
export class HistoryStore extends Store<{ items?: Conversation[]; more: boolean; failure?: Failure }> {
  private wanted: number;

  constructor(
    private readonly filter: string,
    private readonly pageSize = 50,
  ) {
    super({ more: false });
    this.wanted = pageSize;
  }

  readonly refresh = oneAtATime(async () => {
    const items: Conversation[] = [];
    let cursor: string | null = "";
    while (cursor !== null && items.length < this.wanted) {
      const page = await this.read(Math.min(MAX_PAGE_SIZE, this.wanted - items.length), cursor);
      if (!page) return;
      items.push(...page.items);
      cursor = page.nextCursor;
    }
    const known = new Map(this.state.items?.map((item) => [JSON.stringify(item), item]));
    this.set({
      items: items.map((item) => known.get(JSON.stringify(item)) ?? item),
      more: cursor !== null,
      failure: undefined,
    });
  });

  readonly showMore = (): void => {
    this.wanted = (this.state.items?.length ?? 0) + this.pageSize;
    this.refresh();
  };

  private async read(limit: number, cursor: string): Promise<Page<Conversation> | undefined> {
    const { value, failure } = await callApi<Page<Conversation>>(
      `/v1/conversations?${this.filter}&limit=${limit}&cursor=${encodeURIComponent(cursor)}`,
    );
    if (failure) this.set({ failure });
    return value;
  }
}
