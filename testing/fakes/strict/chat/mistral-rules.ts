import type { Json, Rule } from "../dialect.ts";
import { firstOf, partsOf, repeatedIn } from "../wire.ts";
import { callsOf } from "./chat-completions.ts";

const VALIDATOR =
  "https://github.com/mistralai/mistral-common/blob/main/src/mistral_common/protocol/instruct/validator.py";

const MAY_FOLLOW: Record<string, string[]> = {
  system: ["system", "user", "assistant"],
  user: ["system", "user", "assistant"],
  assistant: ["user", "assistant", "tool"],
  tool: ["assistant", "tool"],
};

/** What Mistral requires of a conversation, also when OpenRouter passes it on. */
export const mistralConversationRules: Rule[] = [
  {
    name: "call-id-format",
    source: "https://github.com/anomalyco/opencode/issues/1680",
    check: ({ body }) =>
      firstOf(
        body.messages.flatMap(callsOf),
        ({ id }) =>
          !/^[a-zA-Z0-9]{9}$/.test(id) && `Tool call id was ${id} but must be a-z, A-Z, 0-9, with a length of 9.`,
      ),
  },
  {
    name: "call-ids-differ",
    source: VALIDATOR,
    check: ({ body }) =>
      body.messages.some((message: Json) => repeatedIn(callsOf(message).map(({ id }) => id))) &&
      "Duplicate tool call id in assistant message",
  },
  {
    name: "role-order",
    source: "https://github.com/charmbracelet/crush/issues/279",
    check: ({ messages }) =>
      firstOf(messages, ({ role }, index) => {
        const before = messages[index - 1]?.role;
        return before && !MAY_FOLLOW[before]?.includes(role) && `Unexpected role '${role}' after role '${before}'`;
      }),
  },
  {
    name: "last-role",
    source: "https://github.com/0xPlaygrounds/rig/pull/1130",
    check({ body }) {
      const { role, prefix } = body.messages.at(-1);
      return (
        !["user", "tool"].includes(role) &&
        !prefix &&
        `Expected last role User or Tool (or Assistant with prefix True) for serving but got ${role}`
      );
    },
  },
  {
    name: "blank-assistant",
    source: VALIDATOR,
    check: ({ body }) =>
      body.messages.some(
        (message: Json) =>
          message.role === "assistant" && partsOf(message.content || null).length + callsOf(message).length === 0,
      ) && "Assistant message must have either content or tool_calls, but not none.",
  },
];

export function mistralError(message: unknown): object {
  return { object: "error", message, type: "invalid_request_error", param: null, code: null };
}
