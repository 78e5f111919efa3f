import { fitsWindow, knownEffort, knownFields, outputLimit, toolNames } from "../common-rules.ts";
import type { Json, Rule } from "../dialect.ts";
import { firstOf, partsOf, repeatedIn } from "../wire.ts";
import { messageBlocks, ofType, promptBlocks, turnsOf } from "./blocks.ts";
import { type Claude, CLAUDE_CATALOG } from "./claude-models.ts";
import { thinkingRules } from "./thinking.ts";

const TYPES = "@anthropic-ai/sdk/resources/beta/messages/messages.d.ts";
const CACHING_GUIDE = "https://platform.claude.com/docs/en/build-with-claude/prompt-caching";
const FIELDS = `max_tokens messages model cache_control container context_management inference_geo mcp_servers metadata
  output_config output_format service_tier speed stop_sequences stream system temperature thinking tool_choice tools
  top_k top_p`;

export function checkCallIds(calls: Json[]): string | undefined {
  const ids = calls.map(({ id }) => id);
  if (ids.some((id) => !/^[a-zA-Z0-9_-]+$/.test(id)))
    return "tool_use.id: String should match pattern '^[a-zA-Z0-9_-]+$'";
  return repeatedIn(ids) && "`tool_use` ids must be unique";
}

export function cacheMarkerLimit(blocksOf: (body: Json) => Json[]): Rule {
  return {
    name: "cache-marker-limit",
    source: "https://github.com/agentjido/req_llm/issues/480",
    check({ body }) {
      const count = [body, ...blocksOf(body)].filter((block) => block.cache_control).length;
      return count > 4 && `A maximum of 4 blocks with cache_control may be provided. Found ${count}.`;
    },
  };
}

function checkPairing(turn: Json[], before: Json[] | undefined): string | false {
  const calls = ofType(before, "tool_use").map(({ id }) => id);
  const stray = ofType(turn, "tool_result").find((result) => !calls.includes(result.tool_use_id));
  if (stray) return `unexpected \`tool_use_id\` found in \`tool_result\` blocks: ${stray.tool_use_id}.`;
  const leading = turn.slice(0, calls.length).map((block) => block.tool_use_id);
  const open = calls.filter((id) => !leading.includes(id));
  return (
    open.length > 0 &&
    `\`tool_use\` ids were found without \`tool_result\` blocks immediately after: ${open.join(", ")}.`
  );
}

export const anthropicRules: Rule<Claude>[] = [
  {
    name: "required-fields",
    source: TYPES,
    check({ headers, maxTokens }) {
      if (!headers["anthropic-version"]) return "anthropic-version: header is required";
      return maxTokens === undefined && "max_tokens: Field required";
    },
  },
  knownFields(TYPES, FIELDS, (field) => `${field}: Extra inputs are not permitted`),
  outputLimit(
    CLAUDE_CATALOG,
    (asked, limit) => `max_tokens: ${asked} > ${limit}, which is the maximum allowed number of output tokens`,
  ),
  knownEffort(CLAUDE_CATALOG, ({ model, effort }) =>
    model.efforts
      ? `This model does not support effort level '${effort}'.`
      : "This model does not support the effort parameter.",
  ),
  {
    name: "sampling",
    source: CLAUDE_CATALOG,
    check({ body, model }) {
      if (body.temperature > 1) return "temperature: range: 0..1";
      const field = (body.temperature ?? 1) === 1 ? "top_k" : "temperature";
      if (!(field in body)) return undefined;
      if (model.bindsThinking) return `\`${field}\` is deprecated for this model.`;
      return (
        ["enabled", "adaptive"].includes(body.thinking?.type) && `\`${field}\` may not be set when thinking is enabled.`
      );
    },
  },
  {
    name: "forced-tool",
    source: CLAUDE_CATALOG,
    check: ({ body, model }) =>
      ["any", "tool"].includes(body.tool_choice?.type) &&
      (model.bindsThinking || body.thinking?.type === "enabled") &&
      'tool_choice: type "tool" and "any" are not supported for this model, or with this thinking.',
  },
  toolNames("https://platform.claude.com/docs/en/agents-and-tools/tool-use/define-tools", /^[a-zA-Z0-9_-]{1,128}$/),
  {
    name: "empty-content",
    source: "https://github.com/vercel/ai/issues/5576",
    check({ body }) {
      const empty = body.messages.findIndex(({ content }: Json) => content.length === 0);
      if (empty >= 0) return `messages.${empty}: all messages must have non-empty content`;
      const texts = ofType([...partsOf(body.system || null), ...turnsOf(body).flat()], "text");
      return texts.some(({ text }) => !text.trim()) && "messages: text content blocks must be non-empty";
    },
  },
  {
    name: "last-role",
    source: "https://platform.claude.com/docs/en/api/errors",
    check: ({ body, model }) =>
      body.messages.at(-1).role === "assistant" &&
      !model.takesPrefill &&
      "This model does not support assistant message prefill. The conversation must end with a user message.",
  },
  {
    name: "call-ids",
    source: "https://github.com/BerriAI/litellm/issues/23510",
    check: ({ body }) => checkCallIds(ofType(turnsOf(body).flat(), "tool_use")),
  },
  {
    name: "call-pairing",
    source: "https://github.com/anthropics/claude-code/issues/8210",
    check({ body }) {
      const turns = [...turnsOf(body), []];
      return firstOf(turns, (turn, index) => checkPairing(turn, turns[index - 1]));
    },
  },
  cacheMarkerLimit(promptBlocks),
  {
    name: "cache-marker-place",
    source: CACHING_GUIDE,
    check: ({ body }) =>
      firstOf(
        messageBlocks(body),
        ({ path, block }) =>
          block.type === "thinking" &&
          block.cache_control &&
          `${path}.thinking.cache_control: Extra inputs are not permitted`,
      ),
  },
  ...thinkingRules,
  fitsWindow(
    "https://platform.claude.com/docs/en/build-with-claude/context-windows",
    (tokens, window) => `prompt is too long: ${tokens} tokens > ${window} maximum`,
  ),
];
