import type { ChatRequest, Json, Rule } from "../dialect.ts";
import { digest, sign, verify } from "../signatures.ts";
import { firstOf, partsOf, unknownField } from "../wire.ts";
import { messageBlocks, turnsOf } from "./blocks.ts";
import { type Claude, CLAUDE_CATALOG } from "./claude-models.ts";

const BINDING_GUIDE = "https://platform.claude.com/docs/en/build-with-claude/preserved-thinking";
const TYPES = "@anthropic-ai/sdk/resources/beta/messages/messages.d.ts";
const BINDING_BETA = "thinking-binding-controls-2026-08-01";

const THINKING_FIELDS: Record<string, string> = {
  adaptive: "type display block_binding",
  enabled: "type budget_tokens display block_binding",
  between_tools: "type",
  disabled: "type",
};

type Request = ChatRequest<Claude>;

export function hasBindingBeta({ headers }: Request): boolean {
  return String(headers["anthropic-beta"]).includes(BINDING_BETA);
}

/** What a thinking block is bound to, if it follows the first `count` blocks of the messages. */
function prefixOf(body: Json, count = Infinity): Record<string, string> {
  const earlier = messageBlocks(body)
    .slice(0, count)
    .filter(({ block }) => block.type !== "thinking");
  return {
    system: digest(partsOf(body.system)),
    tools: digest((body.tools ?? []).map(digest).sort()),
    messages: digest(earlier.map(({ role, block }) => [role, block])),
  };
}

/**
 * Checks the model's own thinking blocks. The first that fails takes all later ones with it. Blocks may be missing from
 * the start or the end of the sequence, but not from its middle.
 */
export function checkBinding({ body, model }: Request): { dropped: string[]; changed?: string; lastKept?: string } {
  const dropped: string[] = [];
  let changed: string | undefined;
  let lastKept: string | undefined;
  for (const [index, { path, block }] of messageBlocks(body).entries()) {
    const facts = block.type === "thinking" && verify("anthropic", block.signature);
    if (!model.bindsThinking || facts?.model !== model.id) continue;
    changed ??= Object.entries(prefixOf(body, index)).find(([name, hash]) => facts.prefix[name] !== hash)?.[0];
    if (lastKept && facts.previous !== lastKept) changed ??= "thinking";
    if (changed) dropped.push(path);
    else lastKept = digest(block.signature);
  }
  return { dropped, changed, lastKept };
}

export function thinks({ body, model, messages }: Request): boolean {
  const type = body.thinking?.type ?? (model.bindsThinking ? "adaptive" : "disabled");
  // With a budget, a turn that began without thinking goes on without it. That is no error.
  if (type === "enabled" && messages.at(-1)?.role === "tool") return turnsOf(body).at(-2)?.[0]?.type === "thinking";
  return type === "adaptive" || type === "enabled";
}

/** The block that starts a reply. Its text is empty unless it is displayed. */
export function thinkingBlock(request: Request, reasoning: string): { thinking: string; signature: string } {
  const { body, model } = request;
  const display = body.thinking?.display ?? (model.bindsThinking ? "omitted" : "summarized");
  const thinking = display === "summarized" ? reasoning : "";
  const facts = {
    model: model.id,
    text: digest(thinking),
    prefix: prefixOf(body),
    previous: checkBinding(request).lastKept,
  };
  return { thinking, signature: sign("anthropic", facts) };
}

export const thinkingRules: Rule<Claude>[] = [
  {
    name: "thinking-type",
    source: CLAUDE_CATALOG,
    check({ body: { thinking }, model }) {
      if (!thinking) return undefined;
      // block_binding can stand alone where the model thinks unasked: https://github.com/pydantic/pydantic-ai/pull/7989
      if (!thinking.type) return !model.bindsThinking && "thinking.type: Field required";
      return (
        !model.thinkingTypes.includes(thinking.type) &&
        `"thinking.type.${thinking.type}" is not supported for this model.`
      );
    },
  },
  {
    // Models that do not bind their thinking accept block_binding too.
    name: "thinking-fields",
    source: BINDING_GUIDE,
    check(request) {
      const { type = "adaptive", ...fields } = request.body.thinking ?? {};
      const lacksBeta = fields.block_binding && !hasBindingBeta(request);
      const field = lacksBeta ? "block_binding" : unknownField(fields, THINKING_FIELDS[type] ?? "");
      return field && `thinking.${type}.${field}: Extra inputs are not permitted`;
    },
  },
  {
    name: "thinking-budget",
    source: TYPES,
    check({ body: { thinking, max_tokens } }) {
      if (thinking?.type !== "enabled") return undefined;
      if ((thinking.budget_tokens ?? 0) < 1024)
        return "thinking.enabled.budget_tokens: Input should be greater than or equal to 1024";
      return thinking.budget_tokens >= max_tokens && "`max_tokens` must be greater than `thinking.budget_tokens`.";
    },
  },
  {
    name: "thinking-signature",
    source: BINDING_GUIDE,
    check: ({ body }) =>
      firstOf(
        messageBlocks(body),
        ({ path, block }) =>
          block.type === "thinking" &&
          verify("anthropic", block.signature)?.text !== digest(block.thinking) &&
          `${path}: Invalid \`signature\` in \`thinking\` block`,
      ),
  },
  {
    name: "thinking-binding",
    source: BINDING_GUIDE,
    check(request) {
      const { dropped, changed } = checkBinding(request);
      return (
        changed &&
        request.body.thinking?.block_binding?.prefix_mismatch_behavior !== "drop_block" &&
        `${dropped[0]}: Invalid \`signature\` in \`thinking\` block. The block is bound to a different conversation. Remove the block, or set \`thinking.block_binding.prefix_mismatch_behavior\` to "drop_block". What differs: \`${changed}\`.`
      );
    },
  },
];
