import type { Layer } from "@/lib/base/domain/extraction";
import type { JsonSchema } from "@/lib/models/json-schema/json-schema";
import { mapSchema } from "@/lib/models/json-schema/map-schema";
import { referent, standalone } from "@/lib/models/json-schema/references";
import type { Protocol } from "@/lib/models/model";
import type { OutputFormat } from "@/lib/models/model-request";
import { ADDED_KEYWORDS } from "./keywords";
import type { Target } from "./target";

/** A target's schema in the form that one layer sends to the model. */
export interface Wire {
  output: OutputFormat;
  /** The schema for the model to read, with its rules. */
  shown: JsonSchema;
  /** Providers require an object at the root, so any other value is wrapped in a property of this name. */
  wrapper?: string;
}

const without = (schema: JsonSchema, keywords: string[]): JsonSchema =>
  mapSchema(schema, (node) => Object.fromEntries(Object.entries(node).filter(([name]) => !keywords.includes(name))));

/** Undefined where the layer cannot hold the schema. What a provider is sent may allow more than the target does. */
export function wireOf({ bundle, shapeOf }: Target, layer: Layer, { schemas }: Protocol): Wire | undefined {
  const { types, properties } = shapeOf(bundle.root);
  const isObjectRoot = types ? types.size === 1 && types.has("object") : properties.size > 0;
  const needsWrapper = !isObjectRoot && layer !== "prompt";
  const wrapperName = types?.has("array") ? "items" : "value";
  const wrapper = needsWrapper ? wrapperName : undefined;
  const own = Object.keys(bundle.root).length === 1 ? (referent(bundle, bundle.root) ?? bundle.root) : bundle.root;
  const root = wrapper ? { type: "object", properties: { [wrapper]: own }, required: [wrapper] } : own;
  const shown = without(standalone(bundle, root), ["x-synonyms", "x-enum-synonyms", "x-merge", "x-evidence"]);
  const plain = without(shown, ADDED_KEYWORDS);
  const wire = (schema: JsonSchema, strict = false): Wire => ({ output: { layer, schema, strict }, shown, wrapper });

  if (layer === "prompt") return wire({});
  if (layer === "tool") return schemas.makesGrammar ? undefined : wire(schemas.forTool(plain));
  const native = schemas.forOutput(plain);
  return native && wire(native.schema, native.strict);
}
