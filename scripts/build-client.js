// Builds dist/client, which is "parlor/client". Its types are generated from the committed OpenAPI document.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import openapiTypescript, { astToString } from "openapi-typescript";
import typescript from "typescript";

const document = JSON.parse(readFileSync("docs/openapi.json", "utf8"));
writeFileSync("client/schema.d.ts", astToString(await openapiTypescript(document, { defaultNonNullable: false })));

await build({
  entryPoints: ["client/index.ts"],
  outdir: "dist/client",
  bundle: true,
  format: "esm",
  target: "es2022",
  external: ["openapi-fetch"],
  logLevel: "warning",
});
cpSync("client/schema.d.ts", "dist/client/schema.d.ts");
writeFileSync(
  "dist/client/index.d.ts",
  typescript.transpileDeclaration(readFileSync("client/index.ts", "utf8"), {}).outputText,
);
