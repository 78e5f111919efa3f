import { z } from "zod";
import { slot } from "@/lib/base/process/slot";
import type { Endpoint, ListedModel, Model } from "@/lib/models/model";
import { askProvider } from "@/lib/models/transport/ask-provider";
import { cachedAnswer } from "./answer-cache";
import { describedModel, listedModel } from "./model-lists";

const REMEMBER_MS = 3_600_000;
const MAX_REFUSALS = 1000;

const llamaProps = z.object({ chat_template_caps: z.object({ supports_tools: z.boolean() }) });

export const toolRefusalsSlot = slot<Map<string, number>>("models that refused tools");

const keyOf = ({ baseUrl }: Endpoint, name: string): string => JSON.stringify([baseUrl, name]);

/** Whether a provider's refusal is about tools as such, and not about one tool's schema. */
export const refusesTools = (message: string): boolean =>
  /not support(ed)?\b.{0,20}\b(tool|function)|\b(tools?|tool.choice|functions?|tool (use|calling)|function calling)\b.{0,30}(not (supported|enabled)|unsupported|requires --)|support tool use/i.test(
    message,
  );

/** A refusal is remembered for only an hour, because a local server may be restarted with tools switched on. */
export function rememberToolRefusal({ endpoint, name }: Model): void {
  const refusals = toolRefusalsSlot.get();
  if (refusals.size >= MAX_REFUSALS) refusals.clear();
  refusals.set(keyOf(endpoint, name), Date.now() + REMEMBER_MS);
}

/** llama-server takes tools for any model, and leaves them out of a prompt whose template has no place for them. */
async function templateHasTools(endpoint: Endpoint): Promise<boolean | undefined> {
  const root = { ...endpoint, baseUrl: endpoint.baseUrl.replace(/\/v1$/, "") };
  const { value } = await cachedAnswer(endpoint, "props", () => askProvider(root, "/props"), { stale: true });
  return llamaProps.safeParse(value).data?.chat_template_caps.supports_tools;
}

/** Undefined where the provider does not say. */
export async function listedCallsTools(endpoint: Endpoint, { name, tools }: ListedModel): Promise<boolean | undefined> {
  if ((toolRefusalsSlot.get().get(keyOf(endpoint, name)) ?? 0) > Date.now()) return false;
  if (tools !== undefined) return tools;
  if (endpoint.preset === "llamacpp") return templateHasTools(endpoint);
  return (await describedModel(endpoint, name))?.tools;
}

export async function callsTools(model: Model): Promise<boolean | undefined> {
  return listedCallsTools(model.endpoint, await listedModel(model));
}
