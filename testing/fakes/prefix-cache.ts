import type { Exchange } from "./scripted-provider.ts";

const CHARACTERS_PER_TOKEN = 4;

export const countTokens = (text: string): number => Math.ceil(text.length / CHARACTERS_PER_TOKEN);

/** A request as a chat template would write it: the system message, the tools, and then the other messages. */
export function promptOf({ messages, tools }: Exchange["body"]): string {
  const lines = messages.map((message) => JSON.stringify(message));
  const afterSystem = messages[0]?.role === "system" ? 1 : 0;
  return lines.toSpliced(afterSystem, 0, JSON.stringify(tools ?? [])).join("\n");
}

/** A model that remembers only the last prompt, as one slot of llama.cpp does, and reads whatever differs from it. */
export class PrefixCache {
  tokensRead = 0;
  private last = "";

  /** Returns the usage, in OpenAI's form, of a reply to this prompt. */
  read(prompt: string): object {
    let shared = 0;
    while (shared < prompt.length && prompt[shared] === this.last[shared]) shared++;
    this.last = prompt;
    const tokens = countTokens(prompt);
    const cached = Math.floor(shared / CHARACTERS_PER_TOKEN);
    this.tokensRead += tokens - cached;
    return { prompt_tokens: tokens, completion_tokens: 1, prompt_tokens_details: { cached_tokens: cached } };
  }
}
