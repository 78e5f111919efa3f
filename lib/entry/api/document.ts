import { eventNames } from "@/lib/access/webhooks/event-names";
import { VERSION } from "@/lib/base/process/version";
import { tags } from "./declare-route";
import { exampleAnswers } from "./example-answers";
import { examples } from "./examples";
import { portable } from "./portable";
import type { Router } from "./router";

type Document = ReturnType<Router["getOpenAPI31Document"]>;
type Operation = NonNullable<NonNullable<Document["paths"]>[string]["get"]>;
type Content = { content?: Record<string, { example?: object }> };

const DESCRIPTION = [
  "Send `Authorization: Bearer KEY`. Make a key in Settings, under Developer, or with `parlor key create`.",
  "Lists take `limit` and `cursor`. Unknown fields are refused. Later releases may add fields, events and values of enums to an answer.",
  "A WebSocket at `/api/v1/ws` carries the events of `RunEvent` for several runs at once; docs/api.md has its commands.",
].join("\n\n");

const text = { type: "string" } as const;
const idempotencyKey = {
  name: "Idempotency-Key",
  in: "header" as const,
  description: "For 24 hours, the same key and body give the first answer. Another body answers 409.",
  schema: { ...text, maxLength: 255 },
};

function webhookOf(type: string): { post: Operation } {
  const properties = {
    type: { const: type },
    timestamp: { ...text, format: "date-time" },
    data: { type: "object" as const, description: "docs/tasks.md lists its fields." },
  };
  const schema = { type: "object" as const, properties, required: Object.keys(properties) };
  return {
    post: {
      summary: "Signed as Standard Webhooks says",
      security: [],
      parameters: ["id", "timestamp", "signature"].map((name) => ({
        name: `webhook-${name}`,
        in: "header",
        required: true,
        schema: text,
      })),
      requestBody: { content: { "application/json": { schema } } },
      responses: { "2XX": { description: "It has arrived. Anything else is tried again." } },
    },
  };
}

/** Adds what routes do not declare themselves: the Idempotency-Key header of a POST, and the examples. */
function complete(operation: Operation, method: string): void {
  const { operationId = "", responses = {} } = operation;
  const success = Object.values(responses)[0] as Content;
  if (method === "POST") {
    operation.parameters ??= [];
    operation.parameters.push({ $ref: "#/components/parameters/IdempotencyKey" });
  }
  const shown = [
    [operation.requestBody as Content | undefined, examples[operationId]],
    [success, exampleAnswers[operationId]],
  ] as const;
  for (const [holder, example] of shown)
    if (example) Object.assign(holder?.content?.["application/json"] ?? {}, { example });
}

/** The OpenAPI document, from the routes' own schemas. */
export function describeApi(api: Router): Document {
  const document = portable(
    api.getOpenAPI31Document({
      openapi: "3.1.0",
      info: { title: "Parlor", version: VERSION, description: DESCRIPTION },
      tags: tags.map((name) => ({ name })),
    }),
  );
  for (const item of Object.values(document.paths ?? {}))
    for (const [method, operation] of Object.entries(item)) complete(operation as Operation, method.toUpperCase());
  document.webhooks = Object.fromEntries(
    ["webhook.verification", ...eventNames].map((type) => [type, webhookOf(type)]),
  );
  document.components = {
    ...document.components,
    parameters: { IdempotencyKey: idempotencyKey },
    securitySchemes: {
      key: { type: "http", scheme: "bearer", description: "An operation lists the scopes that it needs." },
    },
  };
  return document;
}
