import { useTranslations } from "next-intl";
import { useApi } from "@/components/kit/api/use-api";
import { matchesWords } from "@/components/kit/browser/matches-words";
import { useCatalog } from "@/components/kit/state/shell-data";
import { useModelName } from "@/components/widgets/models/model-name";
import type { Failure } from "@/lib/base/message/outcome";
import { DEMO_MODEL } from "@/lib/models/providers/model-id";
import type { ChatSteering } from "../use-chat-settings";
import type { Trigger } from "./trigger";

/** An entry of the list that "/" or "@" opens. */
export interface Suggestion {
  id: string;
  kind: "template" | "persona" | "collection" | "model";
  name: string;
  hint: string;
  /** A persona's own icon. */
  emoji?: string;
  choose(): void;
}

export interface Suggestions {
  items: Suggestion[];
  /** More may yet come, so Enter must not take the typed text for a message. */
  isLoading: boolean;
  failure?: Failure;
}

const MAX_OF_A_KIND = 30;

/** Those whose name has every word of the query come first. A template is also found by its description. */
function matching(items: Suggestion[], query: string): Suggestion[] {
  const hasAll = (text: string): boolean => matchesWords(text, query);
  const byName = items.filter(({ name }) => hasAll(name));
  const byHint = items.filter(
    ({ kind, name, hint }) => kind === "template" && !hasAll(name) && hasAll(`${name} ${hint}`),
  );
  return [...byName, ...byHint].slice(0, MAX_OF_A_KIND);
}

export function useSuggestions(
  trigger: Trigger | undefined,
  steering: ChatSteering,
  onTemplate: (template: { id: string; name: string }) => void,
): Suggestions {
  const translate = useTranslations("composer");
  const nameOf = useModelName();
  const { models = [] } = useCatalog();
  const templates = useApi("GET /v1/templates", { enabled: trigger?.sign === "/" });
  const personas = useApi("GET /v1/personas", { enabled: trigger?.sign === "@" });
  const collections = useApi("GET /v1/collections", { enabled: trigger?.sign === "@" });
  if (!trigger) return { items: [], isLoading: false };

  const ofTemplates = (): Suggestion[] =>
    (templates.value?.items ?? []).map(({ id, name, description }) => ({
      id,
      kind: "template",
      name,
      hint: description,
      choose: () => onTemplate({ id, name }),
    }));
  const ofPersonas = (): Suggestion[] =>
    (personas.value?.items ?? []).map((persona) => ({
      id: persona.id,
      kind: "persona",
      name: persona.name,
      hint: persona.description,
      emoji: persona.icon,
      choose: () => steering.choosePersona(persona),
    }));
  const ofCollections = (): Suggestion[] =>
    (collections.value?.items ?? []).map(({ id, name, files }) => ({
      id,
      kind: "collection",
      name,
      hint: translate("documents", { count: files }),
      choose: () => steering.change({ collectionIds: [...new Set([...(steering.settings.collectionIds ?? []), id])] }),
    }));
  const ofModels = (): Suggestion[] =>
    models
      .filter(({ id }) => id !== DEMO_MODEL)
      .map(({ id, providerName }) => ({
        id,
        kind: "model",
        name: nameOf(id),
        hint: providerName,
        choose: () => steering.chooseModel(id),
      }));

  const isTemplate = trigger.sign === "/";
  const groups = isTemplate ? [ofTemplates()] : [ofPersonas(), ofCollections(), ofModels()];
  const reads = isTemplate ? [templates] : [personas, collections];
  const isLoading = reads.some(({ value, failure }) => !value && !failure);
  return {
    items: isLoading ? [] : groups.flatMap((group) => matching(group, trigger.query)),
    isLoading,
    failure: reads.find(({ failure }) => failure)?.failure,
  };
}

/** The ids by which the field names the list and its active item, for a screen reader. */
export const LIST_ID = "suggestions";
export const optionIdOf = (index: number): string => `suggestion-${index}`;
