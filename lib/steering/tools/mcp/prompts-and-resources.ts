import { z } from "zod";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { withTimeout } from "@/lib/base/process/with-timeout";
import { addFile } from "@/lib/content/files/add-file";
import type { FileRow } from "@/lib/content/files/files";
import { MAX_MESSAGE_LENGTH } from "@/lib/conversations/limits";
import type { Owner } from "@/lib/platform/actor";
import { askServer, requireServer } from "./connections";
import { type FilledPrompt, readPrompt } from "./read-prompt";
import type { McpResource, Session } from "./session";

const ANSWER_MS = 60_000;
const MAX_EXAMPLES = 20;
const MAX_NAME_LENGTH = 100;

export const promptInput = z.strictObject({
  name: z.string().min(1).max(500),
  arguments: z.record(z.string().max(500), z.string().max(MAX_MESSAGE_LENGTH)).default({}),
});

export const resourceInput = z.strictObject({
  uri: z.string().trim().min(1).max(4000),
  name: z.string().trim().min(1).max(500).optional().describe("The file's name. Left out, it is the end of the URI."),
});

async function ask<Value>(
  owner: Owner,
  server: string,
  outer: AbortSignal,
  work: (session: Session, signal: AbortSignal) => Promise<Value>,
): Promise<Value> {
  await requireServer(owner, server, { whole: true });
  const late = (): Error => new ParlorError("MODEL_TIMEOUT", `${server} did not answer within ${ANSWER_MS / 1000} s.`);
  return withTimeout(ANSWER_MS, late, (signal) => askServer(owner, server, (session) => work(session, signal)), outer);
}

export async function fillPrompt(
  owner: Owner,
  server: string,
  { name, arguments: values }: z.infer<typeof promptInput>,
  outer: AbortSignal,
): Promise<FilledPrompt> {
  const { messages } = await ask(owner, server, outer, (session, signal) => session.getPrompt(name, values, signal));
  return readPrompt(messages, MAX_EXAMPLES);
}

export async function listResources(
  owner: Owner,
  server: string,
  wanted: string,
  outer: AbortSignal,
): Promise<McpResource[]> {
  const all = await ask(owner, server, outer, (session, signal) => session.listResources(signal));
  return all.filter(({ name, uri }) => `${name} ${uri}`.toLowerCase().includes(wanted.toLowerCase()));
}

/** Stores a resource as a file. One of several parts, such as a folder, must be all text. */
export async function addResource(
  owner: Owner,
  server: string,
  { uri, name = uri.split("/").findLast(Boolean) ?? uri }: z.infer<typeof resourceInput>,
  outer: AbortSignal,
): Promise<FileRow> {
  const { contents } = await ask(owner, server, outer, (session, signal) => session.readResource(uri, signal));
  const [first] = contents;
  if (!first) throw new ParlorError("INVALID_FILE_FORMAT", `${server} gave nothing for this resource.`);
  const fileName = name.slice(0, MAX_NAME_LENGTH);
  if (contents.length === 1)
    return addFile(
      owner,
      fileName,
      ["text" in first ? Buffer.from(first.text) : Buffer.from(first.blob, "base64")],
      outer,
    );
  const sections = contents.map((part) => {
    if ("text" in part) return `# ${part.uri}\n\n${part.text}\n`;
    throw new ParlorError(
      "INVALID_FILE_FORMAT",
      `This resource holds several files. Attach each, such as ${part.uri}.`,
    );
  });
  return addFile(owner, `${fileName}.md`, [Buffer.from(sections.join("\n"))], outer);
}
