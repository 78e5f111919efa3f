// Writes the types of the API from the committed OpenAPI document: for "parlor/client", and for the page.
import { readFileSync, writeFileSync } from "node:fs";
import openapiTypescript, { astToString } from "openapi-typescript";

const text = readFileSync("docs/openapi.json", "utf8");

const requests = await openapiTypescript(JSON.parse(text), { defaultNonNullable: false });
writeFileSync("client/schema.d.ts", astToString(requests));

// In an answer, a field that has a default is always there, and the option "stop" is always a list.
const stored = JSON.parse(text, (name, value) =>
  name === "stop" && value.anyOf ? { type: "array", items: { type: "string" } } : value,
);
const answers = await openapiTypescript(stored, { defaultNonNullable: true, emptyObjectsUnknown: true });
writeFileSync("client/answers.d.ts", astToString(answers));
