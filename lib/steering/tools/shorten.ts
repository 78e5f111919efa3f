import { resultText } from "@/lib/base/message/tool-parts";
import { cutToTokens } from "@/lib/base/text/estimate-tokens";
import type { ToolOutcome } from "./run-tool";

/** Adds a shorter text for the model where the result or the error is over `tokens`. The outcome itself stays whole. */
export function shortened(outcome: ToolOutcome, tokens: number): ToolOutcome {
  const whole = outcome.error ?? outcome.forModel ?? resultText(outcome.result);
  const start = cutToTokens(whole, tokens);
  if (start === whole) return outcome;
  const mark = `[Shortened: these are the first ${start.length} of ${whole.length} characters. The user can see all of it.]`;
  return { ...outcome, forModel: `${start}\n${mark}`, shortened: true };
}
