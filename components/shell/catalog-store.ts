import { oneAtATime } from "@/components/browser/one-at-a-time";
import { callApi } from "@/components/browser/requests";
import { Store } from "@/components/browser/store";
import type { Failure } from "@/db/schema/reply-types";
import type { OfferedModel } from "@/lib/providers/catalog";

/** The models that the user may pick. Undefined until the server has answered. */
export class CatalogStore extends Store<{ models?: OfferedModel[]; problems: Failure[] }> {
  constructor() {
    super({ problems: [] });
  }

  readonly refresh = oneAtATime(async () => {
    const { value } = await callApi<{ items: OfferedModel[]; problems: Failure[] }>("/v1/models");
    if (value) this.set({ models: value.items, problems: value.problems });
  });
}
