import type { ChatRequest, Rule } from "./dialect.ts";
import { firstOf, unknownField } from "./wire.ts";

/** `known` holds the names of the request's fields, with white space between them. */
export function knownFields(source: string, known: string, complain: (field: string) => string): Rule {
  return {
    name: "known-fields",
    source,
    check({ body }) {
      const field = unknownField(body, known);
      return field && complain(field);
    },
  };
}

export function fitsWindow(
  source: string,
  complain: (tokens: number, window: number) => string,
  { countsOutput = false } = {},
): Rule {
  return {
    name: "window",
    source,
    check({ inputTokens, maxTokens, model }) {
      const tokens = inputTokens + (countsOutput ? (maxTokens ?? 0) : 0);
      return tokens > model.window && complain(tokens, model.window);
    },
  };
}

export function outputLimit(source: string, complain: (asked: number, limit: number) => string): Rule {
  return {
    name: "output-limit",
    source,
    check: ({ maxTokens = 0, model: { maxOutput = Infinity } }) =>
      maxTokens > maxOutput && complain(maxTokens, maxOutput),
  };
}

export function knownEffort(source: string, complain: (request: ChatRequest) => string): Rule {
  return {
    name: "effort",
    source,
    check: (request) => request.effort && !request.model.efforts?.includes(request.effort) && complain(request),
  };
}

export function noImagesForTextModels(source: string, message: string): Rule {
  return {
    name: "text-only",
    source,
    check: ({ model, messages }) => model.textOnly && messages.some(({ images }) => images) && message,
  };
}

export function toolNames(source: string, pattern: RegExp): Rule {
  return {
    name: "tool-names",
    source,
    check: ({ tools }) =>
      firstOf(
        tools,
        ({ name }, index) =>
          !pattern.test(name) && `Invalid 'tools[${index}].name': string does not match pattern '${pattern.source}'.`,
      ),
  };
}

export function isReasoning({ effort, model }: ChatRequest): boolean {
  return (effort ?? model.defaultEffort ?? "none") !== "none";
}
