import type { WindowUse } from "@/lib/base/domain/request-record";
import { log, loggable } from "@/lib/base/process/log";
import { storeMeasurement } from "@/lib/models/knowledge/measurements";
import type { Model } from "@/lib/models/model";
import type { ModelRequest } from "@/lib/models/model-request";

// In a shorter prompt, the chat template's own tokens would distort the ratio.
const LEAST_TOKENS = 1000;
const LEAST_SHARE_OF_WINDOW = 1 / 16;
const MAX_SCALE = 5;
const NOTABLE_CHANGE = 0.05;
const SAMPLES = 20;
const SAMPLE_LENGTH = 10_000;
const WORDS = /[\p{L}\p{M}]+ ?/gu;
const MOST_BESIDE_WORDS = 0.15;

/**
 * The provider's count of a prompt, divided by Parlor's estimate. Undefined where the count says little about text. An
 * estimate that proves too high is not lowered, because the next message may be denser.
 */
export function measureScale({ prompt }: ModelRequest, use: WindowUse, counted: number | null): number | undefined {
  const estimated = (use.system + use.tools + use.history + use.newest) / (use.tokenScale ?? 1);
  const isLong = estimated >= Math.min(LEAST_TOKENS, use.contextSize * LEAST_SHARE_OF_WINDOW);
  const hasMedia = prompt.some(
    ({ content }) =>
      typeof content !== "string" &&
      content.some((part) => part.type === "file" || (part.type === "tool-result" && part.output.type === "content")),
  );
  if (counted === null || !isLong || hasMedia) return undefined;
  return Math.min(MAX_SCALE, Math.max(1, Math.ceil((counted / estimated) * 100) / 100));
}

/** Numbers, code and encoded data are dense for every model, and say nothing of how it counts other people's words. */
function isProse({ prompt }: ModelRequest): boolean {
  const step = Math.ceil(prompt.length / SAMPLES);
  const sample = prompt
    .filter((_, index) => index % step === 0)
    .map(({ content }) => {
      if (typeof content === "string") return content;
      return content.map((part) => (part.type === "text" ? part.text : JSON.stringify(part))).join("");
    })
    .map((text) => text.slice(0, SAMPLE_LENGTH))
    .join("");
  return sample.replace(WORDS, "").length < sample.length * MOST_BESIDE_WORDS;
}

/** Sets the scale with which the model's other conversations begin. It falls at once, and rises halfway. Never rejects. */
export async function rememberScale(model: Model, request: ModelRequest, measured: number): Promise<void> {
  const known = model.tokenScale ?? 1;
  const halfway = Math.round((known + measured) * 50) / 100;
  const tokenScale = model.tokenScale && measured > known ? halfway : measured;
  if (Math.abs(tokenScale - known) < known * NOTABLE_CHANGE) return;
  if (tokenScale > known && !isProse(request)) return;
  await storeMeasurement(model, { tokenScale }).catch((error: unknown) =>
    log().warn(loggable(error), "a model's count of tokens could not be stored"),
  );
}
