import type { Json, Rule } from "../dialect.ts";
import { tooLong } from "../openai-models.ts";
import { firstOf, partsOf, unknownField } from "../wire.ts";
import { callsOf } from "./chat-completions.ts";

export const OPENAI_CHAT_TYPES = "openai/resources/chat/completions/completions.d.ts";

/** `known` has the fields of each role's messages, beside `role` and `content`. Parts may not have `cache_control`. */
export function messageFields(source: string, known: Record<string, string>, complain: (path: string) => string): Rule {
  return {
    name: "message-fields",
    source,
    check: ({ body }) =>
      firstOf(body.messages, (message, index) => {
        const path = `messages.${index}.${message.role}`;
        if (!(message.role in known)) return complain(`${path}.role`);
        if (partsOf(message.content).some((part) => part.cache_control))
          return complain(`${path}.content.cache_control`);
        const field =
          unknownField(message, `role content ${known[message.role]}`) ??
          firstOf(callsOf(message), (call) => unknownField(call, "id type function index"));
        return field && complain(`${path}.${field}`);
      }),
  };
}

export const callsArePaired: Rule = {
  name: "call-pairing",
  source: "https://platform.openai.com/docs/guides/function-calling",
  check({ body }) {
    let open: string[] = [];
    for (const message of [...body.messages, { role: "end" }]) {
      if (message.role === "tool") {
        if (!open.includes(message.tool_call_id))
          return "Messages with role 'tool' must be a response to a preceding message with 'tool_calls'.";
        open.splice(open.indexOf(message.tool_call_id), 1);
      } else if (open.length > 0) {
        return `An assistant message with 'tool_calls' must be followed by tool messages responding to each 'tool_call_id'. The following tool_call_ids did not have response messages: ${open.join(", ")}`;
      } else open = callsOf(message).map(({ id }) => id);
    }
    return undefined;
  },
};

export const assistantHasContent: Rule = {
  name: "empty-assistant",
  source: OPENAI_CHAT_TYPES,
  check: ({ body }) =>
    body.messages.some((message: Json) => (message.content ?? null) === null && callsOf(message).length === 0) &&
    "Invalid assistant message: content or tool_calls must be set",
};

export function callIdLength(source: string, limit: number): Rule {
  return {
    name: "call-id-length",
    source,
    check: ({ body }) =>
      firstOf(body.messages, (message, index) =>
        firstOf(callsOf(message), ({ id }, call) => tooLong(`messages[${index}].tool_calls[${call}].id`, id, limit)),
      ),
  };
}

export function atMostFourStops(source: string): Rule {
  return {
    name: "stop-count",
    source,
    check: ({ body }) => Array.isArray(body.stop) && body.stop.length > 4 && "'stop' : maximum number of items is 4",
  };
}
