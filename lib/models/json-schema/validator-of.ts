import type { Validator } from "./compile-schema";
import type { JsonSchema } from "./json-schema";

/** Compiles a schema, loading Ajv on first use. `subject` begins the error message if the schema is refused. */
export async function validatorOf(schema: JsonSchema, subject = "The schema"): Promise<Validator> {
  return (await import("./compile-schema")).compileSchema(schema, subject);
}
