import { hasDollarBudget, readPolicy, requireAllowedModel } from "@/lib/access/admission";
import { type Defaults, readDefaults } from "@/lib/access/preferences/defaults";
import { readPreferences } from "@/lib/access/preferences/preferences";
import { allows } from "@/lib/base/domain/allowances";
import type { SettingLevel } from "@/lib/base/domain/request-record";
import type { AdvisorUse, ModelOptions } from "@/lib/base/domain/steering";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Warning } from "@/lib/base/message/outcome";
import type { Part } from "@/lib/base/message/part";
import type { User } from "@/lib/base/plugin";
import { languageName, localTime } from "@/lib/base/text/locale";
import { type Document, findAnyonesDocument, findDocument, requireDocument } from "@/lib/content/library/documents";
import { savedSchemas } from "@/lib/content/library/saved-schemas";
import type { ConversationRow } from "@/lib/conversations/conversations";
import { findProject, type WholeFolder } from "@/lib/conversations/folders";
import { fillKnown, parseTemplate, type Values } from "@/lib/conversations/templates/syntax";
import type { JsonSchema } from "@/lib/models/json-schema/json-schema";
import type { Model } from "@/lib/models/model";
import type { ToolDefinition } from "@/lib/models/model-request";
import { isScripted, isSmall } from "@/lib/models/model-traits";
import { type MergedOptions, mergeOptions } from "@/lib/models/options";
import type { Window } from "@/lib/models/prompts/fit-request";
import { loadCatalog } from "@/lib/models/providers/catalog";
import { resolveModel } from "@/lib/models/providers/resolve-model";
import { type Owner, ownerOf } from "@/lib/platform/actor";
import type { RunSpec } from "@/lib/runs/run";
import type { BuiltInAdvisorContext, ChainEntry } from "@/lib/steering/advisors/advisor";
import { withoutLogging } from "@/lib/steering/advisors/built-in/logger";
import { chainOf } from "@/lib/steering/advisors/registry";
import { checkCollectionIds, usableCollectionIds } from "@/lib/steering/collections/collection-ids";
import { type Persona, personas } from "@/lib/steering/personas/personas";
import { starterNames, undoableNames } from "@/lib/steering/tools/built-in";
import { DEFAULT_MAX_STEPS } from "@/lib/steering/tools/tool-input";
import { resolveSearch, SEARCH_HINT, type SearchMode } from "./choose-search";
import { type Choice, chooseTools, type ToolConfig } from "./choose-tools";

/** A request for a reply. Omitted settings come from the conversation, its project, the persona, the user or the installation. */
export interface ReplyRequest extends Choice, Pick<RunSpec, "requestId" | "caller" | "temporary"> {
  model?: string;
  /** A name or an id. */
  persona?: string;
  /** Added after the system texts of the other layers. */
  system?: string;
  /** Values for the placeholders in the persona's prompt. */
  variables?: Values;
  options?: ModelOptions;
  advisors?: AdvisorUse[];
  collectionIds?: string[];
  webSearch?: boolean;
  /** Merged over the persona's. Given to tools, and never sent to the model. */
  toolContext?: Record<string, unknown>;
  /** Whether the run may pause for the user to approve a tool call. Ignored for a temporary run. */
  canWait?: boolean;
  /** True for a chat in the page, which gets the starter tools by default. API calls do not. */
  fromPage?: boolean;
  /** True if the caller applies a schema itself. Both `schema` and the persona's schema are then ignored. */
  ownSchema?: boolean;
  /** The schema that the reply must fit, instead of the persona's. */
  schema?: JsonSchema;
  /** Whether the model must begin by calling one of the tools. */
  mustCall?: boolean;
  /** If true, a history that exceeds the window is refused rather than trimmed, unless the persona sets a window. */
  wholeHistory?: boolean;
  /**
   * An id for the run, from a caller that must be able to find it again, even after a crash. Such a run continues
   * without readers.
   */
  runId?: string;
  /** The finished steps of a reply that was interrupted. */
  seed?: Part[];
  /** The browser's time zone and language. Each is used only if the user has not set that preference. */
  browser?: Partial<Pick<User, "timeZone" | "language">>;
}

/** The merged settings of a reply, fixed before it begins. Must be plain JSON, because a waiting run stores it. */
export interface ReplyConfig {
  /** The layer of settings that chose the model. */
  modelSource: SettingLevel;
  /** The parts of the system prompt, in the order in which they are sent. */
  system: { source: SettingLevel; text: string }[];
  options: MergedOptions;
  /** The advisors, in the order in which they see the prompt. */
  chain: ChainEntry[];
  tools: ToolDefinition[];
  /** Absent if no tools were chosen, or the model cannot call the default ones. */
  toolConfig?: ToolConfig;
  /** Present if an attached table brings its tool along. It then stands in for a `toolConfig` that is absent. */
  tableTool?: ToolConfig;
  /** Whether the model must begin by calling one of the tools. */
  mustCall?: boolean;
  collectionIds?: string[];
  /** Absent if the reply does not search the web. */
  search?: SearchMode;
  /** Whether a recording that the model cannot hear is transcribed. */
  transcribes?: boolean;
  /** Absent outside a project. */
  project?: Pick<WholeFolder, "id" | "fileIds">;
  /** The schema that the reply must fit. `inFence` wraps the JSON in a code fence, for display in the page. */
  output?: { schema: JsonSchema; inFence: boolean };
  /** The persona's limits on how much history is sent. */
  window?: Window;
  /** Fails a request that would leave out more of the history than the one before it. */
  keepsHistory?: boolean;
  /** What changes from turn to turn. It goes with the newest message, so that the prompt's start stays the same. */
  note?: string;
  user: User;
  preferences: BuiltInAdvisorContext["preferences"];
  /** Problems found while merging the settings. They are added to the run's warnings. */
  warnings: Warning[];
}

/** A ReplyRequest with its model looked up and all layers of settings merged. */
export interface ResolvedReply
  extends Pick<RunSpec, "requestId" | "caller" | "temporary" | "via">, Pick<ReplyRequest, "runId"> {
  model: Model;
  config: ReplyConfig;
}

/** What a conversation contributes to its next reply. */
export type Setting = Pick<ConversationRow, "model" | "settings" | "folderId">;

const TIME_ELSEWHERE = "the time that is noted with the newest message";

const PERSONA_GONE: Warning = {
  code: "PERSONA_MISSING",
  message: "This chat's persona has been deleted or is not shared with you, so it was not used.",
};

const COLLECTION_GONE: Warning = {
  code: "COLLECTION_MISSING",
  message:
    "A collection of this chat or its persona has been deleted or is not shared with you, so it was not searched.",
};

/** The installation's persona, for users who have chosen none. */
export const defaultPersona = async ({ persona }: Defaults): Promise<Document<Persona> | undefined> =>
  persona ? findAnyonesDocument(personas, persona) : undefined;

/** The default persona's model, or else the user's. Undefined if the installation's default model applies. */
export async function preferredModel(actor: Owner): Promise<string | undefined> {
  return (await defaultPersona(await readDefaults()))?.model ?? (await readPreferences(actor)).model;
}

function variablesOf({ name, timeZone, language }: User): Values {
  const { weekday, date } = localTime(new Date(), timeZone);
  return {
    date: `${weekday}, ${date}`,
    time: TIME_ELSEWHERE,
    timeZone,
    userName: name || "the user",
    language: languageName(language),
  };
}

function timeNote({ system }: Pick<ReplyConfig, "system">, { timeZone }: User): string | undefined {
  const isWanted = system.some(({ text }) => text.includes(TIME_ELSEWHERE));
  return isWanted ? `[It is ${localTime(new Date(), timeZone).time.slice(0, 5)}.]` : undefined;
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

async function unpricedWarnings(actor: Owner, { id, price }: Model): Promise<Warning[]> {
  const message = `${id} has no price, so its replies do not count towards the budget in dollars. An admin can give it one in Settings, Models.`;
  return !price && (await hasDollarBudget(actor)) ? [{ code: "BUDGET_UNPRICED", message }] : [];
}

/**
 * Resolves the reply's schema. Without `chosenId` the persona is the installation's, whose schema may be private to an
 * admin.
 */
async function outputOf(
  actor: Owner,
  persona: Persona | undefined,
  chosenId: string | undefined,
  { fromPage, schema }: ReplyRequest,
): Promise<ReplyConfig["output"]> {
  if (schema) return { schema, inFence: false };
  if (!persona?.schema) return undefined;
  const installationSchema = chosenId ? undefined : await findAnyonesDocument(savedSchemas, persona.schema);
  const saved = installationSchema ?? (await findDocument(actor, savedSchemas, persona.schema, chosenId));
  if (saved) return { schema: saved.schema, inFence: Boolean(fromPage) };
  throw new ParlorError(
    "NOT_FOUND",
    `The persona "${persona.name}" answers in a schema that has been deleted or renamed, or is not shared with you. Choose another for it in the Library.`,
  );
}

export async function resolveReply(
  actor: Owner,
  request: ReplyRequest,
  conversation?: Setting,
): Promise<ResolvedReply> {
  const [defaults, preferences] = await Promise.all([readDefaults(), readPreferences(actor)]);
  const settings = conversation?.settings ?? {};
  const project = await findProject(actor, conversation?.folderId);
  const personaId = settings.persona ?? project?.settings.persona;
  const asked = request.persona ? await requireDocument(actor, personas, request.persona) : undefined;
  const chosen = asked ?? (personaId ? await findDocument(actor, personas, personaId) : undefined);
  const persona = chosen ?? (await defaultPersona(defaults));

  // A conversation's model is merely the last one used, so a persona named in the request takes precedence.
  const models: [SettingLevel, string | null | undefined][] = [
    ["request", request.model],
    ["persona", asked?.model],
    ["conversation", conversation?.model],
    ["project", project?.model],
    ["persona", persona?.model],
    ["user", preferences.model],
  ];
  // Skip a remembered or preferred model that the workspace forbids. A forbidden model in the request is an error.
  const policy = await readPolicy(actor);
  const isCandidate = (source: SettingLevel, id: string): boolean => source === "request" || allows(policy.models, id);
  const [modelSource, modelId] = models.find(([source, id]) => id && isCandidate(source, id)) ?? ["installation"];
  const needsAllowedDefault = !modelId && policy.models;
  const firstAllowed = needsAllowedDefault ? (await loadCatalog(actor)).models.find((each) => each.default) : undefined;
  const model = await resolveModel(modelId ?? firstAllowed?.id);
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
    ["project", project?.settings.system],
    ["conversation", settings.system],
    ["request", request.system],
  ];
  const output = request.ownSchema ? undefined : await outputOf(actor, persona, chosen?.id, request);
  const searchLayers: [SettingLevel, boolean | undefined][] = [
    ["request", request.webSearch],
    ["conversation", settings.webSearch],
    ["project", project?.settings.webSearch],
  ];
  const search = await resolveSearch(actor, model, searchLayers, Boolean(output ?? request.ownSchema));
  if (search.mode === "tool") texts.push([search.source, SEARCH_HINT]);
  const isCapablePageChat = request.fromPage && !isSmall(model);
  const hasStarters = isCapablePageChat || isScripted(model);
  const usableStarters = starterNames.filter((name) => !request.temporary || !undoableNames.includes(name));
  const starters = hasStarters ? { tools: usableStarters, onlyBuiltIn: true } : undefined;
  const toolUse = {
    context: { ...persona?.toolContext, ...request.toolContext },
    canWait: Boolean(request.canWait) && !request.temporary,
    canUndo: request.fromPage,
  };
  const { warnings: toolWarnings, ...tools } = await chooseTools(
    actor,
    model,
    [
      ["request", request],
      ["conversation", settings],
      ["project", project?.settings],
      ["persona", persona],
      // No default tools with a schema: tools rule out the provider's own schema enforcement on the first attempt.
      ["installation", output ? undefined : defaults],
      ["installation", output ? undefined : starters],
    ],
    toolUse,
    search,
  );
  const takesTableTool = !request.tools && !output && !request.ownSchema;
  const maxSteps = request.maxSteps ?? settings.maxSteps ?? DEFAULT_MAX_STEPS;
  await checkCollectionIds(actor, request.collectionIds);
  const named = [request, settings, project?.settings, chosen].flatMap((layer) => layer?.collectionIds ?? []);
  // The installation's persona may name an admin's private collections, so keep only those that the actor may use.
  const collectionIds = await usableCollectionIds(actor, [...named, ...(persona?.collectionIds ?? [])]);
  const config: ReplyConfig = {
    modelSource,
    system: texts.flatMap(([source, text]) => (text?.trim() ? [{ source, text }] : [])),
    options: mergeOptions([
      ["request", request.options],
      ["conversation", settings.options],
      ["project", project?.settings.options],
      ["persona", persona?.options],
      ["user", preferences.options],
      ["model", defaults.modelOptions[model.id]],
    ]),
    chain: chainOf([
      ["installation", defaults.advisors],
      ["persona", chosen?.mine === false ? withoutLogging(chosen.advisors) : persona?.advisors],
      ["project", project?.settings.advisors],
      ["conversation", settings.advisors],
      ["request", request.advisors],
    ]),
    ...tools,
    tableTool: takesTableTool ? { ...toolUse, source: "installation", callers: [], maxSteps } : undefined,
    mustCall: request.mustCall,
    output,
    collectionIds,
    search: search.mode,
    transcribes: defaults.transcriptionModel !== undefined,
    project: project && { id: project.id, fileIds: project.fileIds },
    window: persona?.window,
    user,
    preferences: { savedInstructions: preferences.savedInstructions, recall: preferences.recall },
    warnings: [
      ...(personaId && !chosen ? [PERSONA_GONE] : []),
      ...(named.every((id) => collectionIds.includes(id)) ? [] : [COLLECTION_GONE]),
      ...missingVariables(persona, variables),
      ...strayOptions(request, model),
      ...toolWarnings,
      ...search.warnings,
      ...(await unpricedWarnings(actor, model)),
    ],
  };
  config.note = timeNote(config, user);
  const { requestId, caller, temporary, runId } = request;
  // A caller who is promised the whole history must not lose some to a scale that other chats have taught.
  const tokenScale = request.wholeHistory ? undefined : model.tokenScale;
  return { model: { ...model, tokenScale }, config, requestId, caller, temporary, runId, via: actor.via };
}
