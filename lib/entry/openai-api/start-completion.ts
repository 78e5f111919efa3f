import { ParlorError } from "@/lib/base/errors/parlor-error";
import { textMessage } from "@/lib/base/message/message";
import type { ReplyRequest } from "@/lib/chat/resolve/resolve-reply";
import { type StartedReply, startStandaloneReply } from "@/lib/chat/turns";
import { loadTarget } from "@/lib/content/library/saved-schemas";
import type { JsonSchema } from "@/lib/models/json-schema/json-schema";
import type { Owner } from "@/lib/platform/actor";
import type { CompletionInput } from "./completion-input";
import { readModelName } from "./model-names";
import { plainText, readMessages } from "./read-messages";

/**
 * If the caller sends no tools, the persona's apply. Those run on the server, and the caller never sees their calls.
 */
function toolsOf({ tools, tool_choice: choice }: CompletionInput): Pick<ReplyRequest, "tools" | "mustCall"> {
  if (choice === "none") return { tools: [] };
  const named = choice && typeof choice === "object" ? choice.function.name : undefined;
  const offered = (tools ?? [])
    .map(({ function: { name, description, parameters } }) => ({
      name,
      description: description ?? undefined,
      parameters: parameters ?? { type: "object", properties: {} },
    }))
    .filter(({ name }) => named === undefined || name === named);
  const mustCall = named !== undefined || choice === "required";
  if (mustCall && offered.length === 0)
    throw new ParlorError("INVALID_PARAMETER", "tool_choice: It asks for a tool that is not among the tools.");
  return offered.length > 0 ? { tools: offered, mustCall } : {};
}

async function schemaOf({ response_format: format }: CompletionInput): Promise<JsonSchema | undefined> {
  if (!format || format.type === "text") return undefined;
  const schema = (format.type === "json_schema" && format.json_schema.schema) || { type: "object" };
  await loadTarget(schema, "response_format: The schema");
  return schema;
}

export async function startCompletion(
  actor: Owner,
  input: CompletionInput,
  how: Pick<ReplyRequest, "requestId" | "runId">,
  signal: AbortSignal,
): Promise<StartedReply> {
  const options = {
    maxTokens: [input.max_completion_tokens, input.max_tokens].find((limit) => limit && limit > 0),
    temperature: input.temperature,
    topP: input.top_p,
    stop: input.stop,
    seed: input.seed,
    presencePenalty: input.presence_penalty,
    frequencyPenalty: input.frequency_penalty,
    reasoningEffort: input.reasoning_effort === "max" ? "xhigh" : input.reasoning_effort,
  };
  const user = input.safety_identifier ?? input.user;
  const system = input.messages
    .flatMap((message) => (message.role === "system" || message.role === "developer" ? plainText(message.content) : []))
    .join("\n\n");
  const request: ReplyRequest = {
    ...how,
    ...(await readModelName(actor, input.model)),
    ...toolsOf(input),
    schema: await schemaOf(input),
    wholeHistory: true,
    options: Object.fromEntries(Object.entries(options).filter(([, value]) => value !== null)),
    caller: user ? { user } : null,
  };
  const messages = await readMessages(actor, input.messages, signal);
  if (messages.length > 0) return startStandaloneReply(actor, { ...request, system }, messages);
  // OpenAI accepts a lone system message, but other providers need a user message, so send it as one.
  if (system.trim()) return startStandaloneReply(actor, request, [textMessage("user", system)]);
  throw new ParlorError("INVALID_PARAMETER", "messages: They are all empty.");
}
