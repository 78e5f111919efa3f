import { useTranslations } from "next-intl";
import { callApi } from "@/components/kit/api/call-api";
import { useApi } from "@/components/kit/api/use-api";
import { matchesWords } from "@/components/kit/browser/matches-words";
import { useShell } from "@/components/kit/state/shell-context";
import { useCatalog } from "@/components/kit/state/shell-data";
import { useModelName } from "@/components/widgets/models/model-name";
import type { Filled } from "@/components/widgets/templates/template-fill";
import type { McpPrompt } from "@/lib/base/domain/tool";
import type { Failure } from "@/lib/base/message/outcome";
import { DEMO_MODEL } from "@/lib/models/providers/model-id";
import type { ChatSteering } from "../use-chat-settings";
import type { Trigger } from "./trigger";

/** An entry of the list that "/" or "@" opens. */
export interface Suggestion {
  id: string;
  kind: "template" | "prompt" | "persona" | "collection" | "model";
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

export type OnFilled = (filled: Filled, how: "send" | "insert") => void;

const MAX_OF_A_KIND = 30;

/** Those whose name has every word of the query come first. A template or prompt is also found by its description. */
function matching(items: Suggestion[], query: string): Suggestion[] {
  const hasAll = (text: string): boolean => matchesWords(text, query);
  const byName = items.filter(({ name }) => hasAll(name));
  const byHint = items.filter(
    ({ kind, name, hint }) => (kind === "template" || kind === "prompt") && !hasAll(name) && hasAll(`${name} ${hint}`),
  );
  return [...byName, ...byHint].slice(0, MAX_OF_A_KIND);
}

export function useSuggestions(trigger: Trigger, steering: ChatSteering, onFilled: OnFilled): Suggestions {
  const translate = useTranslations("composer");
  const { show } = useShell();
  const nameOf = useModelName();
  const { models = [] } = useCatalog();
  const templates = useApi("GET /v1/templates", { enabled: trigger.sign === "/" });
  const connections = useApi("GET /v1/mcp-connections", { enabled: trigger.sign === "/" });
  const personas = useApi("GET /v1/personas", { enabled: trigger.sign === "@" });
  const collections = useApi("GET /v1/collections", { enabled: trigger.sign === "@" });

  /** A template with nothing to fill in goes straight into the field. */
  async function fillIn(template: { id: string; name: string }): Promise<void> {
    const { value } = await callApi("POST /v1/render", { body: { template: template.id, variables: {} } });
    if (value?.variables.length === 0 && value.unknown.length === 0) return onFilled(value, "insert");
    await show(import("@/components/widgets/templates/template-dialog"), { template, onFilled });
  }

  function askForPrompt(server: string, prompt: McpPrompt): void {
    const insert = (filled: Filled): void => onFilled(filled, "insert");
    void show(import("@/components/widgets/connections/prompt-dialog"), { server, prompt, onFilled: insert });
  }

  const ofTemplates = (): Suggestion[] =>
    (templates.value?.items ?? []).map(({ id, name, description }) => ({
      id,
      kind: "template",
      name,
      hint: description,
      choose: () => void fillIn({ id, name }),
    }));
  const ofPrompts = (): Suggestion[] =>
    (connections.value?.items ?? []).flatMap(({ name: server, prompts }) =>
      prompts.map((prompt) => ({
        id: `${server} ${prompt.name}`,
        kind: "prompt",
        name: prompt.title,
        hint: [server, prompt.description].filter(Boolean).join(" · "),
        choose: () => askForPrompt(server, prompt),
      })),
    );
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
  const groups = isTemplate ? [ofPrompts(), ofTemplates()] : [ofPersonas(), ofCollections(), ofModels()];
  const reads = isTemplate ? [templates, connections] : [personas, collections];
  const isLoading = reads.some(({ value, failure }) => !value && !failure);
  return {
    items: isLoading ? [] : groups.flatMap((group) => matching(group, trigger.query)),
    isLoading,
    failure: reads.find(({ failure }) => failure)?.failure,
  };
}
