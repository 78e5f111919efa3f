import { requireInputScopes, requireScope } from "@/lib/access/accounts/scopes";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import type { Message } from "@/lib/base/message/message";
import type { Part, ToolResultPart } from "@/lib/base/message/part";
import { attachmentsOf } from "@/lib/content/files/attached";
import { fillTemplate, fillText } from "@/lib/conversations/templates/templates";
import { optionNames } from "@/lib/models/options";
import type { Owner } from "@/lib/platform/actor";
import type { GenerateInput } from "./generate-input";
import type { ReplyRequest } from "./resolve/resolve-reply";
import { questionParts, type StartedReply, startStandaloneReply, startTurn } from "./turns";

type InputMessage = NonNullable<GenerateInput["messages"]>[number];

type How = Pick<ReplyRequest, "requestId" | "canWait" | "browser" | "fromPage" | "runId" | "seed">;

/** Converts an API request into a ReplyRequest, the new messages and the caller's tool results. */
export async function readGeneration(
  actor: Owner,
  input: GenerateInput,
  how: How,
): Promise<{ ask: ReplyRequest; entries: Message[]; results: ToolResultPart[] }> {
  const { messages = [], toolResults = [], conversationId, system, variables, metadata, user } = input;
  const { model, persona, advisors, tools, toolContext, maxSteps, temporary, collectionIds, webSearch } = input;
  checkFieldCombination(input);
  requireInputScopes(actor, input);
  if (conversationId) requireScope(actor, "history:write");
  const instructions = [
    system && variables ? (await fillText(actor, system, variables)).text : system,
    ...messages.map((message) => message.role === "system" && message.content),
  ];
  const request: ReplyRequest = {
    model,
    persona,
    system: instructions.filter(Boolean).join("\n\n"),
    variables,
    options: Object.fromEntries(optionNames.map((name) => [name, input[name]])),
    advisors,
    tools,
    toolContext,
    maxSteps,
    collectionIds,
    webSearch,
    ...how,
    temporary,
    caller: metadata || user ? { metadata, user } : null,
  };
  const newMessages = withFiles(
    [...messages.flatMap(toMessages), ...(await questionOf(actor, input))],
    await attachmentsOf(actor, input.fileIds),
  );
  return { ask: request, entries: newMessages, results: toolResults.map(toResultPart) };
}

/** Starts the reply that an API request asks for. */
export async function startGeneration(actor: Owner, input: GenerateInput, how: How): Promise<StartedReply> {
  const { ask, entries: newMessages, results } = await readGeneration(actor, input, how);
  return input.conversationId
    ? startTurn(actor, input.conversationId, ask, newMessages, results)
    : startStandaloneReply(actor, ask, newMessages, results);
}

function withFiles(messages: Message[], files: Part[]): Message[] {
  const last = messages.at(-1);
  if (files.length === 0) return messages;
  return last?.role === "user"
    ? messages.with(-1, { ...last, parts: [...files, ...last.parts] })
    : [...messages, { role: "user", parts: files }];
}

/** Builds the user's message: the filled-in template, then the prompt. Placeholders in the prompt are not expanded. */
async function questionOf(actor: Owner, { prompt, template, variables = {} }: GenerateInput): Promise<Message[]> {
  const filled = template ? await fillTemplate(actor, template, variables) : undefined;
  const text = [filled?.text, prompt].filter(Boolean).join("\n\n");
  if (filled && !text.trim()) throw new ParlorError("INVALID_PARAMETER", "template: Filled in, it is empty.");
  return text ? [{ role: "user", parts: questionParts(text, filled?.examples) }] : [];
}

function checkFieldCombination({
  prompt,
  template,
  messages,
  toolResults,
  conversationId,
  temporary,
  fileIds = [],
}: GenerateInput): void {
  if (prompt?.trim() === "" && fileIds.length === 0)
    throw new ParlorError("INVALID_PARAMETER", "prompt: A message cannot be empty.");
  if (toolResults && fileIds.length > 0)
    throw new ParlorError("INVALID_PARAMETER", "fileIds: They cannot be given together with toolResults.");
  if (temporary && conversationId)
    throw new ParlorError("INVALID_PARAMETER", "temporary: It cannot be given together with conversationId.");
  if (!prompt && !template && !messages && !toolResults && fileIds.length === 0)
    throw new ParlorError("MISSING_REQUIRED_FIELD", "Give prompt, messages or toolResults.");
  if (prompt && (messages || toolResults))
    throw new ParlorError("INVALID_PARAMETER", "prompt: It cannot be given together with messages or toolResults.");
  if (template && toolResults)
    throw new ParlorError("INVALID_PARAMETER", "template: It cannot be given together with toolResults.");
  if (toolResults && !messages && !conversationId) {
    throw new ParlorError(
      "MISSING_REQUIRED_FIELD",
      "toolResults: Also give conversationId, or messages that end with the assistant's toolCalls.",
    );
  }
  if (!template && messages?.every(({ role }) => role === "system"))
    throw new ParlorError("INVALID_PARAMETER", "messages: Give a user's message too.");
}

const toResultPart = (result: Omit<ToolResultPart, "type">): ToolResultPart => ({ type: "tool_result", ...result });

function toMessages(message: InputMessage): Message[] {
  if (message.role === "system") return [];
  if (message.role === "tool") return [{ role: "assistant", parts: message.toolResults.map(toResultPart) }];
  const calls = message.role === "assistant" ? (message.toolCalls ?? []) : [];
  const parts: Part[] = [
    { type: "text", text: message.content },
    ...calls.map((call) => ({ type: "tool_call" as const, ...call })),
  ];
  return [{ role: message.role, parts }];
}
