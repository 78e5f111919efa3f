import type { OfferedModel } from "./model-search";

export interface ModelGroup {
  /** The heading. */
  value: string;
  items: string[];
}

// A list this short can be seen at a glance, and moving its models about would only confuse.
const SHORT_LIST = 8;
const MANY_MODELS = 30;

/** Each model once: favourites, then recent ones, then by provider. A large provider's go by their makers. */
export function groupModels(
  models: OfferedModel[],
  first: { favorites: string[]; recent: string[] },
  headings: Record<keyof typeof first, string>,
): ModelGroup[] {
  const left = new Map(models.map((model) => [model.id, model]));
  const take = (ids: string[]): string[] => ids.filter((id) => left.delete(id));
  const groups = [
    { value: headings.favorites, items: take(first.favorites) },
    { value: headings.recent, items: models.length > SHORT_LIST ? take(first.recent) : [] },
  ];
  for (const own of Map.groupBy(left.values(), ({ provider }) => provider).values()) {
    const headingOf = ({ providerName, name }: OfferedModel): string => {
      const maker = own.length > MANY_MODELS && /^~?([^/]+)\//.exec(name)?.[1];
      return maker ? `${providerName} · ${maker}` : providerName;
    };
    const byHeading = [...Map.groupBy(own, headingOf)].sort(([one], [other]) => one.localeCompare(other));
    groups.push(...byHeading.map(([value, inGroup]) => ({ value, items: inGroup.map(({ id }) => id) })));
  }
  return groups.filter(({ items }) => items.length > 0);
}
