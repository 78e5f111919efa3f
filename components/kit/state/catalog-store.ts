import { oneAtATime } from "@/components/kit/browser/one-at-a-time";
import { callApi } from "@/components/kit/browser/requests";
import { Store } from "@/components/kit/browser/store";
import type { Catalog } from "@/lib/models/providers/catalog";

/** The models that the user may pick. Undefined until the server has answered. */
export class CatalogStore extends Store<Partial<Catalog>> {
  constructor() {
    super({});
  }

  readonly refresh = oneAtATime(async () => {
    const { value } = await callApi<Omit<Catalog, "models"> & { items: Catalog["models"] }>("/v1/models");
    if (value)
      this.set({ models: value.items, problems: value.problems, canPull: value.canPull, preferred: value.preferred });
  });
}
