import { createHash } from "node:crypto";
import type { Part } from "@/lib/base/message/part";
import type { Model } from "@/lib/models/model";
import type { ModelRequest, Prompt } from "@/lib/models/model-request";

/** Where a signature came from. Parlor stores it beside the provider's own data, under the key `parlor`. */
export type Origin = {
  model: string;
  /** A hash of the tools and messages that the model had read, if it binds its reasoning to those. */
  prefix?: string;
};

/** Marks a part's signature as this request's. */
export function withOrigin<Given extends Part>(part: Given, origin: Origin): Given {
  return "providerData" in part && part.providerData
    ? { ...part, providerData: { ...part.providerData, parlor: origin } }
    : part;
}

/**
 * Removes the signatures that the model would refuse: another model's, and those of reasoning whose tools or earlier
 * messages have changed since. The reasoning's text stays. Returns the origin of whatever the model signs next.
 */
export function withValidSignatures(
  model: Model,
  { prompt, tools }: Pick<ModelRequest, "prompt" | "tools">,
  keepsAny: boolean,
): { prompt: Prompt; origin: Origin } {
  const isBound = model.endpoint.protocol.history?.bindsReasoning?.(model.name);
  const read = isBound ? createHash("sha256").update(JSON.stringify(tools)) : undefined;
  const originNow = (): Origin => ({ model: model.id, prefix: read?.copy().digest("base64url").slice(0, 16) });

  function checked(message: Prompt[number]): Prompt[number] {
    if (message.role !== "assistant" || !message.content.some((part) => part.providerOptions)) return message;
    const { prefix } = originNow();
    const content = message.content.map(({ providerOptions, ...part }) => {
      const { parlor, ...signature } = providerOptions ?? {};
      // What 0.1.0 stored has no origin.
      const origin = (parlor ?? { model: model.id }) as Origin;
      const isValid = keepsAny && providerOptions && origin.model === model.id && origin.prefix === prefix;
      return isValid ? { ...part, providerOptions: signature } : part;
    });
    return { ...message, content };
  }

  const valid = prompt.map((given) => {
    const message = checked(given);
    read?.update(JSON.stringify(message));
    return message;
  });
  return { prompt: valid, origin: originNow() };
}
