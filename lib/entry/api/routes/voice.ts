import { z } from "@hono/zod-openapi";
import { readDefaults } from "@/lib/access/preferences/defaults";
import { countCall } from "@/lib/access/rate-limits/call-counts";
import { settings } from "@/lib/base/config/settings";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { routesUnder } from "@/lib/entry/api/declare-route";
import { MAX_SPOKEN_LENGTH, speak, transcribe } from "@/lib/models/media/media-calls";
import { mediaModelKinds } from "@/lib/models/media/media-models";
import { listMediaOffers } from "@/lib/models/media/media-offers";
import type { Actor } from "@/lib/platform/actor";
import { database } from "@/lib/platform/storage/database";
import { pageOfList } from "@/lib/platform/storage/page";
import { answers, bytesBody, createRouter, downloads, jsonBody, pageQueryOf, pageSchema } from "../router";

const model = z.string().nullable();
const mediaModels = z.object({ transcription: model, speech: model, image: model }).meta({ id: "MediaModels" });

const offer = z.object({
  kind: z.enum(mediaModelKinds),
  provider: z.string(),
  providerName: z.string(),
  models: z.array(z.string()).describe("Suggestions, told by their names alone."),
});

const language = z
  .string()
  .regex(/^[a-z]{2,3}$/, "Give a language's code, such as en")
  .optional()
  .describe("Left out, the model finds it out.");
const speechInput = z.strictObject({
  text: z.string().trim().min(1).max(MAX_SPOKEN_LENGTH),
  voice: z.string().trim().min(1).max(200).optional().describe("Left out: the installation's."),
});

async function readRecording({ headers, body }: Request): Promise<Buffer> {
  const { maxFileMegabytes } = settings();
  const maxBytes = maxFileMegabytes * 2 ** 20;
  const tooLarge = new ParlorError(
    "FILE_TOO_LARGE",
    `The recording is over the limit of ${maxFileMegabytes} MB. Split it.`,
  );
  if (Number(headers.get("content-length")) > maxBytes) throw tooLarge;
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body?.values({ preventCancel: true }) ?? []) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > maxBytes) throw tooLarge;
  }
  return Buffer.concat(chunks);
}

const countAgainstLimit = (actor: Actor): Promise<void> =>
  database().transaction((transaction) => countCall(transaction, actor));

const route = routesUnder("Generating");

export const voiceRoutes = createRouter()
  .openapi(
    route({
      method: "get",
      path: "/media-models",
      operationId: "getMediaModels",
      summary: "Read which models transcribe, speak and make pictures",
      scope: "generate",
      responses: answers("Null where an admin has picked none.", mediaModels),
    }),
    async ({ json }) => {
      const { transcriptionModel = null, speechModel = null, imageModel = null } = await readDefaults();
      return json({ transcription: transcriptionModel, speech: speechModel, image: imageModel }, 200);
    },
  )
  .openapi(
    route({
      method: "get",
      path: "/media-models/offers",
      operationId: "listMediaOffers",
      summary: "List the providers that may transcribe, speak or make pictures (admin)",
      tag: "Installation",
      scope: "full",
      request: { query: pageQueryOf(1000) },
      responses: answers("A page.", pageSchema(offer)),
    }),
    async ({ var: { actor }, req, json }) => json(pageOfList(await listMediaOffers(actor), req.valid("query")), 200),
  )
  .openapi(
    route({
      method: "post",
      path: "/transcriptions",
      operationId: "transcribe",
      summary: "Turn a recording into text",
      scope: "generate",
      rateLimited: true,
      readsOwnBody: true,
      audit: null,
      request: { query: z.object({ language }), body: bytesBody("A recording.") },
      responses: answers("What was said. Empty for silence. Nothing is stored.", z.object({ text: z.string() })),
    }),
    async ({ var: { actor: owner }, req, json }) => {
      await countAgainstLimit(owner);
      const how = { owner, signal: req.raw.signal };
      return json({ text: await transcribe(await readRecording(req.raw), how, req.valid("query").language) }, 200);
    },
  )
  .openapi(
    route({
      method: "post",
      path: "/speech",
      operationId: "speak",
      summary: "Read a text aloud",
      scope: "generate",
      rateLimited: true,
      audit: null,
      request: { body: jsonBody(speechInput) },
      responses: downloads("A recording, usually MP3."),
    }),
    async ({ var: { actor: owner }, req }) => {
      const { text, voice } = req.valid("json");
      await countAgainstLimit(owner);
      const { mediaType, bytes } = await speak(text, { owner, signal: req.raw.signal }, voice);
      return new Response(bytes as Uint8Array<ArrayBuffer>, { headers: { "content-type": mediaType } });
    },
  );
