import { fitsWindow, isReasoning } from "../common-rules.ts";
import type { Dialect } from "../dialect.ts";
import { bareList, chatCompletions, chunkFrames, fieldDeltas, usageOf } from "./chat-completions.ts";

const REFERENCE = "https://docs.perplexity.ai/api-reference/chat-completions-post";
const SOURCES = [{ title: "An example", url: "https://example.com/article", snippet: "A passage." }];

export const perplexity: Dialect = {
  ...chatCompletions,
  basePath: "",
  unknownModel: (id) => [400, `Invalid model '${id}'. Permitted models can be found in the documentation.`],
  errorBody: (message, code) => ({ error: { message, type: "invalid_message", code } }),
  models: [
    { id: "sonar", window: 128_000, noTools: true },
    { id: "sonar-reasoning-pro", window: 128_000, noTools: true, defaultEffort: "medium" },
  ],
  rules: [
    {
      name: "no-tools",
      source: REFERENCE,
      check: ({ tools }) => tools.length > 0 && "Tool calling is not supported for this model",
    },
    {
      name: "roles-alternate",
      source: "https://github.com/perplexityai/api-discussion/issues/265",
      check({ messages }) {
        const roles = messages.map(({ role }) => `${role} `).join("");
        return (
          !/^(system )*((user |(tool )+)assistant )*(user |(tool )+)$/.test(roles) &&
          "After the (optional) system message(s), user or tool message(s) should alternate with assistant message(s)."
        );
      },
    },
    fitsWindow(
      REFERENCE,
      (tokens, window) => `Messages have ${tokens} tokens, which exceeds the max limit of ${window} tokens.`,
    ),
  ],
  // There is no list beside the chat endpoint. That under /v1 is the Agent API's, whose ids the chat endpoint lacks.
  list: ({ pathname }) => pathname === "/v1/models" && bareList("perplexity", [{ id: "perplexity/sonar" }]),
  stream(request, answer) {
    const thought = isReasoning(request) && answer.reasoning ? `<think>\n${answer.reasoning}\n</think>\n\n` : "";
    return chunkFrames(request, answer, {
      deltas: fieldDeltas("content", thought + answer.text),
      always: {
        citations: SOURCES.map(({ url }) => url),
        search_results: SOURCES,
        usage: { ...usageOf(request, answer, thought), completion_tokens_details: undefined },
      },
    });
  },
};
