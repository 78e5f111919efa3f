import type { ModelOptions } from "@/lib/base/domain/steering";
import type { Warning } from "@/lib/base/message/outcome";
import type { Model } from "@/lib/models/model";
import type { ModelRequest } from "@/lib/models/model-request";
import { optionDropped } from "@/lib/models/option-dropped";
import { UNSIGNED } from "@/lib/models/protocol-kit/workarounds";
import { adaptHistory } from "./adapt-history";
import { type Origin, withValidSignatures } from "./signatures";
import { wireName } from "./wire-name";

interface Adapted {
  request: ModelRequest;
  /** For the signatures in the reply. */
  origin: Origin;
  warnings: Warning[];
  /** Maps a tool's adapted name back to the original. */
  trueName(name: string): string;
}

/** Keeps the options within what the model is known to take. */
function adaptOptions({ maxOutput, reasoning }: Model, given: ModelOptions): [ModelOptions, Warning[]] {
  const options = { ...given };
  if (options.maxTokens && maxOutput) options.maxTokens = Math.min(options.maxTokens, maxOutput);
  if (reasoning !== false || !options.reasoningEffort) return [options, []];
  delete options.reasoningEffort;
  return [options, given.reasoningEffort === "none" ? [] : [optionDropped("reasoningEffort")]];
}

/** Adapts a request's tools, history and options to the model and its provider. */
export function adaptRequest(model: Model, request: ModelRequest): Adapted {
  const { protocol } = model.endpoint;
  const { workarounds = [], mustNotCall } = request;
  const names = new Map(request.tools.map(({ name }) => [wireName(name), name]));
  const tools = (mustNotCall && !protocol.forbidsTools ? [] : request.tools).map((tool) => ({
    name: wireName(tool.name),
    description: tool.description,
    parameters: protocol.schemas.forTool(tool.parameters),
  }));
  const history = { prompt: adaptHistory(model, request.prompt, workarounds), tools };
  const { prompt, origin } = withValidSignatures(model, history, !workarounds.includes(UNSIGNED.name));
  const [options, warnings] = adaptOptions(model, request.options);
  return {
    request: { ...request, prompt, tools, options },
    origin,
    warnings,
    trueName: (name) => names.get(name) ?? name,
  };
}
