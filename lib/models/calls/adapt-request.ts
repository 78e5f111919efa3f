import type { Warning } from "@/lib/base/message/outcome";
import type { Model } from "@/lib/models/model";
import type { ModelRequest } from "@/lib/models/model-request";
import { UNSIGNED } from "@/lib/models/protocol-kit/workarounds";
import { adaptHistory } from "./adapt-history";
import { adaptOptions } from "./adapt-options";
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
  const { options, warnings } = adaptOptions(model, request.options);
  return {
    request: { ...request, prompt, tools, options },
    origin,
    warnings,
    trueName: (name) => names.get(name) ?? name,
  };
}
