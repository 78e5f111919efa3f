import { hash } from "node:crypto";
import type { LanguageModelV4ToolResultOutput } from "@ai-sdk/provider";
import type { Model } from "@/lib/models/model";
import type { Prompt } from "@/lib/models/model-request";
import { MISTRAL_CALL_ID } from "@/lib/models/protocol-kit/chat-protocol";
import { NO_SYSTEM_ROLE, SHORT_CALL_IDS } from "@/lib/models/protocol-kit/workarounds";
import { wireName } from "./wire-name";

type Message = Prompt[number];

const NO_ANSWER: Message = { role: "assistant", content: [{ type: "text", text: "(I gave no answer.)" }] };
const OPENING: Message = { role: "user", content: [{ type: "text", text: "(The conversation begins.)" }] };

/** For a protocol that takes only text from a tool. */
function textOnly(output: LanguageModelV4ToolResultOutput): LanguageModelV4ToolResultOutput {
  if (output.type !== "content") return output;
  const lines = output.value.map((part) =>
    part.type === "text" ? part.text : "[An image was shown to the user. You cannot see it.]",
  );
  return { type: "text", value: lines.join("\n") };
}

/**
 * Gives each call an id that fits the pattern and that no earlier call has: some providers number their calls afresh in
 * every turn. The same history always gets the same ids.
 */
class CallIds {
  private readonly taken = new Set<string>();
  private readonly latest = new Map<string, string>();

  constructor(private readonly pattern: RegExp | undefined) {}

  forCall(id: string): string {
    const isUsable = this.pattern?.test(id) !== false && !this.taken.has(id);
    // Nine letters and digits suit every provider.
    const usable = isUsable ? id : hash("sha256", `${id} ${this.taken.size}`).slice(0, 9);
    this.taken.add(usable);
    this.latest.set(id, usable);
    return usable;
  }

  forResult(id: string): string {
    return this.latest.get(id) ?? id;
  }
}

function withoutSystemRole([first, ...rest]: Prompt): Prompt {
  if (first?.role !== "system") return first ? [first, ...rest] : [];
  const [next, ...later] = rest;
  if (next?.role !== "user") return [{ role: "user", content: [{ type: "text", text: first.content }] }, ...rest];
  const media = next.content.filter(({ type }) => type !== "text");
  const texts = next.content.flatMap((part) => (part.type === "text" ? part.text : []));
  return [{ ...next, content: [...media, { type: "text", text: [first.content, ...texts].join("\n\n") }] }, ...later];
}

/** Makes a history, which any provider may have written, keep this one's rules for names, ids and the order of roles. */
export function adaptHistory(model: Model, given: Prompt, workarounds: string[]): Prompt {
  const { history = {}, media } = model.endpoint.protocol;
  const takesImages = media.imagesInToolResults && model.vision !== false;
  const ids = new CallIds(workarounds.includes(SHORT_CALL_IDS.name) ? MISTRAL_CALL_ID : history.callIds?.(model.name));
  const prompt = workarounds.includes(NO_SYSTEM_ROLE.name) ? withoutSystemRole(given) : given;
  return prompt.flatMap((message, index) => {
    const before = prompt[index - 1]?.role ?? "system";
    // This happens when the user writes instead of approving a call.
    const isUserAfterTool = message.role === "user" && before === "tool";
    if (isUserAfterTool && history.needsAnswerAfterTool?.(model.name)) return [NO_ANSWER, message];
    if (message.role === "system" || message.role === "user") return message;
    const content = message.content.map((part) => {
      if (part.type === "tool-call")
        return { ...part, toolName: wireName(part.toolName), toolCallId: ids.forCall(part.toolCallId) };
      if (part.type !== "tool-result") return part;
      const output = takesImages ? part.output : textOnly(part.output);
      return { ...part, toolName: wireName(part.toolName), toolCallId: ids.forResult(part.toolCallId), output };
    });
    const adapted = { ...message, content } as Message;
    return history.userFirst && before === "system" ? [OPENING, adapted] : adapted;
  });
}
