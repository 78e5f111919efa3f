import type { Part, ToolResultPart } from "@/db/schema/reply-types";
import type { Owner } from "@/lib/accounts/actor";
import { requireConversation } from "@/lib/conversations/conversations";
import { ParlorError } from "@/lib/errors/parlor-error";
import type { Model } from "@/lib/models/model";
import { resolveModel } from "@/lib/providers/catalog";
import type { GenerateInput } from "./generate-input";
import { type Call, type StartedReply, startLoneCall, startTurn } from "./turns";
import type { Entry } from "./write-prompt";

type InputMessage = NonNullable<GenerateInput["messages"]>[number];

/** Starts the run that a program asks for. */
export async function startGeneration(actor: Owner, input: GenerateInput, requestId: string): Promise<StartedReply> {
  const {
    prompt,
    messages,
    toolResults = [],
    conversationId,
    model,
    system,
    tools,
    stop,
    metadata,
    user,
    temporary,
    ...options
  } = input;
  checkSubject(input);
  const given: InputMessage[] = messages ?? (prompt ? [{ role: "user", content: prompt }] : []);
  const instructions = [system, ...given.map((message) => message.role === "system" && message.content)];
  const call: Call = {
    model: conversationId ? await modelFor(actor, conversationId, model) : await resolveModel(model),
    system: instructions.filter(Boolean).join("\n\n"),
    options: { ...options, stop: typeof stop === "string" ? [stop] : stop },
    tools,
    requestId,
    temporary,
    caller: metadata || user ? { metadata, user } : null,
  };
  const [entries, results] = [given.flatMap(toEntry), toolResults.map(toResultPart)];
  return conversationId
    ? startTurn(actor, conversationId, call, entries, results)
    : startLoneCall(actor, call, entries, results);
}

/** The model that is named, else the one that the conversation used last, else the default. */
export async function modelFor(actor: Owner, conversationId: string, named?: string): Promise<Model> {
  const { model } = await requireConversation(actor, conversationId);
  return resolveModel(named ?? model);
}

function checkSubject({ prompt, messages, toolResults, conversationId, temporary }: GenerateInput): void {
  if (temporary && conversationId)
    throw new ParlorError("INVALID_PARAMETER", "temporary: It cannot be given together with conversationId.");
  if (!prompt && !messages && !toolResults)
    throw new ParlorError("MISSING_REQUIRED_FIELD", "Give prompt, messages or toolResults.");
  if (prompt && (messages || toolResults))
    throw new ParlorError("INVALID_PARAMETER", "prompt: It cannot be given together with messages or toolResults.");
  if (toolResults && !messages && !conversationId) {
    throw new ParlorError(
      "MISSING_REQUIRED_FIELD",
      "toolResults: Also give conversationId, or messages that end with the assistant's toolCalls.",
    );
  }
  if (messages?.every(({ role }) => role === "system"))
    throw new ParlorError("INVALID_PARAMETER", "messages: Give a user's message too.");
}

const toResultPart = (result: Omit<ToolResultPart, "type">): ToolResultPart => ({ type: "tool_result", ...result });

function toEntry(message: InputMessage): Entry[] {
  if (message.role === "system") return [];
  if (message.role === "tool") return [{ role: "assistant", parts: message.toolResults.map(toResultPart) }];
  const calls = message.role === "assistant" ? (message.toolCalls ?? []) : [];
  const parts: Part[] = [
    { type: "text", text: message.content },
    ...calls.map((call) => ({ type: "tool_call" as const, ...call })),
  ];
  return [{ role: message.role, parts }];
}
