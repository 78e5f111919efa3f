import { createReadStream, existsSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import { buildFrame } from "@/scripts/build-frame.js";

const FRAME_FOLDER = "node_modules/.cache/parlor-dev/sandbox";
const TYPES: Record<string, string> = { css: "text/css", js: "text/javascript", html: "text/html" };

let frameBuilt: Promise<void> | undefined;

async function pathOf(url: string): Promise<string | undefined> {
  const [, folder, file] = /^\/(swagger-ui|sandbox)\/(\w[\w.-]*)(\?|$)/.exec(url) ?? [];
  if (folder !== "sandbox") return folder && `node_modules/swagger-ui-dist/${file}`;
  await (frameBuilt ??= buildFrame(FRAME_FOLDER));
  return `${FRAME_FOLDER}/${file}`;
}

/** Serves the files that the build puts into the public folder. The sandbox's are built once, on first use. */
export async function serveBuiltFiles({ url = "" }: IncomingMessage, response: ServerResponse): Promise<boolean> {
  const path = await pathOf(url);
  if (!path || !existsSync(path)) return false;
  response.setHeader("content-type", TYPES[path.split(".").at(-1) ?? ""] ?? "application/octet-stream");
  createReadStream(path).pipe(response);
  return true;
}
