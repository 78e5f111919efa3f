// Writes docs/openapi.json from the routes. With --release, it also becomes the document that later ones must not break.
import { writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { api } from "@/lib/entry/api/api";
import { describeApi } from "@/lib/entry/api/document";

const document = describeApi(api);
writeFileSync("docs/openapi.json", `${JSON.stringify(document, null, 1)}\n`);
if (process.argv.includes("--release"))
  writeFileSync("e2e/released/openapi.json.gz", gzipSync(JSON.stringify(document)));
