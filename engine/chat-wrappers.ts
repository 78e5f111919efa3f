import type { ChatWrapper, LlamaModel } from "node-llama-cpp";
import type { ModelOptions } from "@/lib/base/domain/steering";
import { thinkingOfTemplate } from "@/lib/models/protocol-kit/template-thinking";
import type { Library } from "./library";

type Effort = ModelOptions["reasoningEffort"];

const levels = { none: "low", minimal: "low", low: "low", medium: "medium", high: "high", xhigh: "high" } as const;

/**
 * Returns a function that gives the model's `ChatWrapper`, which renders its chat template, for a reasoning effort. A
 * model that can answer without thinking does so unless an effort is set, because thinking takes minutes on a CPU.
 * Resolving a wrapper takes about a second, so each is cached.
 */
export function chatWrappers(
  library: Library,
  model: LlamaModel,
): (effort: Effort, continues?: boolean) => ChatWrapper {
  const template = model.fileInfo.metadata.tokenizer.chat_template ?? "";
  const hasSwitch = thinkingOfTemplate(template) === "optional";
  const hasLevels = template.includes("reasoning_effort");
  const known = new Map<string, ChatWrapper>();
  return (effort = "none", continues = false) => {
    const thinks = !hasSwitch || effort !== "none";
    const level = hasLevels ? levels[effort] : undefined;
    const key = `${thinks} ${level} ${continues}`;
    const resolve = (type: "auto" | "jinjaTemplate"): ChatWrapper =>
      library.resolveChatWrapper(model, {
        type,
        warningLogs: false,
        customWrapperSettings: {
          qwen: { thoughts: thinks ? "auto" : "discourage" },
          gemma4: { reasoning: thinks },
          // The space that a continuation begins with is part of the text.
          jinjaTemplate: { reasoning: thinks, trimLeadingWhitespaceInResponses: !continues },
          harmony: { reasoningEffort: level },
        },
      });
    let wrapper = known.get(key) ?? resolve("auto");
    // node-llama-cpp's ChatML wrapper prepends a BOS token, even for a model that was trained without one.
    if (template && wrapper instanceof library.ChatMLChatWrapper) wrapper = resolve("jinjaTemplate");
    known.set(key, wrapper);
    return wrapper;
  };
}
