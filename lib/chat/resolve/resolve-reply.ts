import { allows, readPolicy, requireAllowedModel } from "@/lib/access/admission";
import { type Defaults, readDefaults } from "@/lib/access/preferences/defaults";
import { readPreferences } from "@/lib/access/preferences/preferences";
import type { SettingLevel } from "@/lib/base/domain/request-record";
import type { AdvisorUse, ModelOptions } from "@/lib/base/domain/steering";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Warning } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import type { User } from "@/lib/base/plugin";
import { languageName, localTime } from "@/lib/base/text/locale";
import { findAnyonesDocument, findDocument, requireDocument } from "@/lib/content/library/documents";
import { savedSchemas } from "@/lib/content/library/saved-schemas";
import type { ConversationRow } from "@/lib/conversations/conversations";
import { fillKnown, parseTemplate, type Values } from "@/lib/conversations/templates/syntax";
import type { JsonSchema } from "@/lib/models/json-schema/json-schema";
import type { Model } from "@/lib/models/model";
import type { ToolDefinition } from "@/lib/models/model-request";
import { isScripted, isSmall } from "@/lib/models/model-traits";
import { type MergedOptions, mergeOptions } from "@/lib/models/options";
import type { Window } from "@/lib/models/prompts/fit-request";
import { loadCatalog, resolveModel } from "@/lib/models/providers/catalog";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import type { RunSpec } from "@/lib/runs/run";
import type { Link, Surroundings } from "@/lib/steering/advisors/advisor";
import { withoutLogging } from "@/lib/steering/advisors/built-in/logger";
import { chainOf } from "@/lib/steering/advisors/registry";
import { checkCollectionIds, usableCollectionIds } from "@/lib/steering/collections/collection-ids";
import { type Persona, personas } from "@/lib/steering/personas/personas";
import { starterNames } from "@/lib/steering/tools/built-in";
import { type Choice, chooseTools, type ToolConfig } from "./choose-tools";

/** What a caller asks for. Whatever it leaves out comes from the conversation, the persona, the user or the installation. */
export interface ReplyRequest extends Choice, Pick<RunSpec, "requestId" | "caller" | "temporary"> {
  model?: string;
  persona?: string;
  system?: string;
  variables?: Values;
  options?: ModelOptions;
  advisors?: AdvisorUse[];
  collectionIds?: string[];
  toolContext?: Record<string, unknown>;
  /** Whether somebody is there to approve a tool's call. */
  canWait?: boolean;
  /** A chat in the page has a few tools before anybody has chosen any. A program has none. */
  fromPage?: boolean;
  /** The caller brings a schema, so the persona's is not looked up. */
  ownSchema?: boolean;
  /** The schema that the reply must fit, instead of the persona's. */
  schema?: JsonSchema;
  mustCall?: boolean;
  /** Messages that outgrow the window are refused rather than left out, unless the persona has a window of its own. */
  wholeHistory?: boolean;
  /** The run's id, from a caller that must be able to find it again whatever happens. */
  runId?: string;
  /** The finished steps of a reply that was interrupted. */
  seed?: Part[];
  /** What the user's browser says, for a user who has set neither. */
  browser?: Partial<Pick<User, "timeZone" | "language">>;
}

/** Everything about a reply that is settled before it begins. It is plain data. */
export interface ReplyConfig {
  modelSource: SettingLevel;
  system: { source: SettingLevel; text: string }[];
  options: MergedOptions;
  chain: Link[];
  tools: ToolDefinition[];
  toolConfig?: ToolConfig;
  /** The model is to begin by calling one of the tools. */
  mustCall?: boolean;
  collectionIds?: string[];
  /** The schema that the reply must fit, and whether it is for the page, which shows JSON as code. */
  output?: { schema: JsonSchema; inFence: boolean };
  window?: Window;
  user: User;
  preferences: Surroundings["preferences"];
  warnings: Warning[];
}

export interface ResolvedReply
  extends Pick<RunSpec, "requestId" | "caller" | "temporary" | "via">, Pick<ReplyRequest, "runId"> {
  model: Model;
  config: ReplyConfig;
}

type Setting = Pick<ConversationRow, "model" | "settings">;

const PERSONA_GONE: Warning = {
  code: "PERSONA_MISSING",
  message: "This conversation's persona has been deleted, so it was not used.",
};

const COLLECTION_GONE: Warning = {
  code: "COLLECTION_MISSING",
  message: "A collection of this chat or its persona has been deleted, so it was not searched.",
};

/** The persona of whoever has chosen none. */
export const defaultPersona = async ({ persona }: Defaults): Promise<Persona | undefined> =>
  persona ? findAnyonesDocument(personas, persona) : undefined;

/** The model of a call that names none, unless that is the installation's. */
export async function preferredModel(actor: Owner): Promise<string | undefined> {
  return (await defaultPersona(await readDefaults()))?.model ?? (await readPreferences(actor)).model;
}

function variablesOf({ name, timeZone, language }: User): Values {
  const { weekday, date, time } = localTime(new Date(), timeZone);
  return {
    date: `${weekday}, ${date}`,
    time: time.slice(0, 5),
    timeZone,
    userName: name || "the user",
    language: languageName(language),
  };
}

function missingVariables(persona: Persona | undefined, values: Values): Warning[] {
  const names = parseTemplate(persona?.system ?? "").flatMap((piece) =>
    typeof piece === "object" && "variable" in piece && !Object.hasOwn(values, piece.variable)
      ? `{${piece.variable}}`
      : [],
  );
  const message = `The persona's prompt was sent with no value for ${[...new Set(names)].join(", ")}.`;
  return names.length > 0 ? [{ code: "VARIABLE_MISSING", message }] : [];
}

function strayOptions({ options }: ReplyRequest, { endpoint: { id, preset } }: Model): Warning[] {
  const names = Object.keys(options?.providerOptions ?? {});
  const message = `No providerOptions were given under "${id}", this model's provider, so none were sent.`;
  return names.length > 0 && !names.includes(id) && !names.includes(preset)
    ? [{ code: "OPTION_DROPPED", message }]
    : [];
}

/** With no `chosenId` it is the installation's persona, whose schema may be an admin's own. */
async function outputOf(
  actor: Owner,
  persona: Persona | undefined,
  chosenId: string | undefined,
  { fromPage, schema }: ReplyRequest,
): Promise<ReplyConfig["output"]> {
  if (schema) return { schema, inFence: false };
  if (!persona?.schema) return undefined;
  const saved =
    (!chosenId && (await findAnyonesDocument(savedSchemas, persona.schema))) ||
    (await findDocument(actor, savedSchemas, persona.schema, chosenId));
  if (saved) return { schema: saved.schema, inFence: Boolean(fromPage) };
  throw new ParlorError(
    "NOT_FOUND",
    `The persona "${persona.name}" answers in a schema that has been deleted or renamed. Choose another for it in the Library.`,
  );
}

export async function resolveReply(
  actor: Owner,
  request: ReplyRequest,
  conversation?: Setting,
): Promise<ResolvedReply> {
  const [defaults, preferences] = await Promise.all([readDefaults(), readPreferences(actor)]);
  const settings = conversation?.settings ?? {};
  const asked = request.persona ? await requireDocument(actor, personas, request.persona) : undefined;
  const chosen = asked ?? (settings.persona ? await findDocument(actor, personas, settings.persona) : undefined);
  const persona = chosen ?? (await defaultPersona(defaults));

  // A conversation's model is only the one that it used last, so a persona that the request names comes before it.
  const models: [SettingLevel, string | null | undefined][] = [
    ["request", request.model],
    ["persona", asked?.model],
    ["conversation", conversation?.model],
    ["persona", persona?.model],
    ["user", preferences.model],
  ];
  // What is only remembered or preferred gives way to the workspace's list. What is asked for is refused.
  const policy = await readPolicy(actor);
  const [modelSource, modelId] = models.find(
    ([source, id]) => id && (source === "request" || allows(policy.models, id)),
  ) ?? ["installation"];
  const firstAllowed = !modelId && policy.models && (await loadCatalog(actor)).models.find((each) => each.default)?.id;
  const model = await resolveModel(modelId ?? (firstAllowed || undefined));
  requireAllowedModel(policy, model.id);

  const user: User = {
    ...ownerOf(actor),
    name: preferences.name,
    timeZone: preferences.timeZone ?? request.browser?.timeZone ?? "UTC",
    language: preferences.language ?? request.browser?.language ?? "en",
  };
  const variables = persona?.system.includes("{") ? { ...variablesOf(user), ...request.variables } : {};
  const texts: [SettingLevel, string | undefined][] = [
    [chosen ? "persona" : "installation", persona && fillKnown(persona.system, variables)],
    ["user", preferences.instructions],
    ["conversation", settings.system],
    ["request", request.system],
  ];
  const output = request.ownSchema ? undefined : await outputOf(actor, persona, chosen?.id, request);
  const hasStarters = (request.fromPage && !isSmall(model)) || isScripted(model);
  const starters = hasStarters ? { tools: starterNames } : undefined;
  const { warnings: toolWarnings, ...tools } = await chooseTools(
    actor,
    model,
    [
      ["request", request],
      ["conversation", settings],
      ["persona", persona],
      // Tools that nobody chose would cost a schema its stronger layers.
      ["installation", output ? undefined : defaults],
      ["installation", output ? undefined : starters],
    ],
    {
      context: { ...persona?.toolContext, ...request.toolContext },
      canWait: Boolean(request.canWait) && !request.temporary,
    },
  );
  await checkCollectionIds(actor, request.collectionIds);
  const named = [request, settings, chosen].flatMap((layer) => layer?.collectionIds ?? []);
  // The installation's persona may name an admin's collections, which are nobody else's to read.
  const collectionIds = await usableCollectionIds(actor, [...named, ...(persona?.collectionIds ?? [])]);
  const config: ReplyConfig = {
    modelSource,
    system: texts.flatMap(([source, text]) => (text?.trim() ? [{ source, text }] : [])),
    options: mergeOptions([
      ["request", request.options],
      ["conversation", settings.options],
      ["persona", persona?.options],
      ["user", preferences.options],
      ["model", defaults.modelOptions[model.id]],
    ]),
    chain: chainOf([
      ["installation", defaults.advisors],
      ["persona", chosen?.mine === false ? withoutLogging(chosen.advisors) : persona?.advisors],
      ["conversation", settings.advisors],
      ["request", request.advisors],
    ]),
    ...tools,
    mustCall: request.mustCall,
    output,
    collectionIds,
    window: persona?.window,
    user,
    preferences: { savedInstructions: preferences.savedInstructions, recall: preferences.recall },
    warnings: [
      ...(settings.persona && !chosen ? [PERSONA_GONE] : []),
      ...(named.every((id) => collectionIds.includes(id)) ? [] : [COLLECTION_GONE]),
      ...missingVariables(persona, variables),
      ...strayOptions(request, model),
      ...toolWarnings,
    ],
  };
  const { requestId, caller, temporary, runId } = request;
  return { model, config, requestId, caller, temporary, runId, via: actor.via };
}
