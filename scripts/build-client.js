// Builds dist/client, which is "parlor/client".
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import typescript from "typescript";
import "./api-types.js";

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
