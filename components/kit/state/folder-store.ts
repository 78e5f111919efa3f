import { oneAtATime } from "@/components/kit/browser/one-at-a-time";
import { callApi } from "@/components/kit/browser/requests";
import { Store } from "@/components/kit/browser/store";
import type { Folder } from "@/lib/conversations/folders";

export class FolderStore extends Store<{ items: Folder[] }> {
  constructor() {
    super({ items: [] });
  }

  readonly refresh = oneAtATime(async () => {
    const { value } = await callApi<{ items: Folder[] }>("/v1/folders");
    if (value) this.set({ items: value.items });
  });
}
