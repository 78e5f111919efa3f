import { z } from "zod";
import type { Usage } from "@/lib/base/message/outcome";
import { usageOf } from "@/lib/base/message/parts";
import type { ImageRequest, MadeImages, Media, SpeechRequest, TranscriptionRequest } from "@/lib/models/media-request";
import type { Endpoint, Protocol } from "@/lib/models/model";
import { isRefusal, providerFailure, streamFailure } from "@/lib/models/transport/provider-failure";
import { requestJson, sendRequest } from "@/lib/models/transport/transport";
import { fetchOutbound } from "@/lib/platform/outbound/outbound";

export const MAX_IMAGE_ANSWER_LENGTH = 64 * 1024 * 1024;
const MAX_SPEECH_BYTES = 50_000_000;
const SIZES = { square: "1024x1024", landscape: "1536x1024", portrait: "1024x1536" };

const counted = z
  .object({ input_tokens: z.number().optional(), output_tokens: z.number().optional() })
  .catch({})
  .transform(({ input_tokens: input, output_tokens: output }) => usageOf(input, output));
const transcript = z.object({ text: z.string(), usage: counted });
const pictures = z.object({
  data: z.array(z.object({ b64_json: z.string().nullish(), url: z.string().nullish() })).min(1),
  output_format: z.string().nullish(),
  usage: counted,
});

const blobOf = ({ bytes, mediaType }: Media): Blob => new Blob([bytes as Uint8Array<ArrayBuffer>], { type: mediaType });

function formOf(fields: Record<string, string | undefined>): FormData {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) if (value !== undefined) form.set(name, value);
  return form;
}

/** whisper.cpp's server reports a fault under status 200. */
function parsed<Value>(endpoint: Endpoint, schema: z.ZodType<Value>, answer: unknown, lack: string): Value {
  const { data } = schema.safeParse(answer);
  if (data) return data;
  const hasError = Boolean((answer as { error?: unknown } | null)?.error);
  throw hasError ? streamFailure(endpoint, answer) : providerFailure(endpoint, "bad-response", lack);
}

async function transcribe(
  endpoint: Endpoint,
  model: string,
  { recording, language, signal }: TranscriptionRequest,
): Promise<{ text: string; usage: Usage }> {
  const form = formOf({ model, language, response_format: "json" });
  form.set("file", blobOf(recording), recording.name);
  const answer = await requestJson(endpoint, { url: `${endpoint.baseUrl}/audio/transcriptions`, form, signal });
  return parsed(endpoint, transcript, answer, "the answer has no transcript");
}

async function speak(endpoint: Endpoint, model: string, { text, voice, signal }: SpeechRequest): Promise<Media> {
  const body = JSON.stringify({ model, input: text, voice });
  const response = await sendRequest(endpoint, {
    url: `${endpoint.baseUrl}/audio/speech`,
    body,
    isBinary: true,
    signal,
  });
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of response as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > MAX_SPEECH_BYTES) break;
    }
  } catch {
    signal.throwIfAborted();
    throw providerFailure(endpoint, "cut-off");
  }
  const bytes = Buffer.concat(chunks);
  const found = await (await import("file-type")).fileTypeFromBuffer(bytes).catch(() => undefined);
  if (!found?.mime.startsWith("audio/") || size > MAX_SPEECH_BYTES)
    throw providerFailure(endpoint, "bad-response", "the answer is no recording");
  return { mediaType: found.mime, bytes };
}

function askForImages(
  endpoint: Endpoint,
  model: string,
  { prompt, images, shape, signal }: ImageRequest,
): Promise<unknown> {
  const fields = { model, prompt, size: shape && SIZES[shape] };
  const common = { signal, maxLength: MAX_IMAGE_ANSWER_LENGTH };
  if (images.length === 0)
    return requestJson(endpoint, {
      ...common,
      url: `${endpoint.baseUrl}/images/generations`,
      body: JSON.stringify(fields),
    });
  const form = formOf(fields);
  for (const [index, image] of images.entries())
    form.append(
      images.length > 1 ? "image[]" : "image",
      blobOf(image),
      `image-${index + 1}.${image.mediaType.split("/")[1]}`,
    );
  return requestJson(endpoint, { ...common, url: `${endpoint.baseUrl}/images/edits`, form });
}

/** Older models answer with an address. It is trusted only on the provider's own origin. */
async function downloadImage(endpoint: Endpoint, address: string, signal: AbortSignal): Promise<string> {
  const url = URL.parse(address, endpoint.baseUrl);
  if (url?.protocol === "data:") return address.slice(address.indexOf(",") + 1);
  const trusted = url?.origin === new URL(endpoint.baseUrl).origin;
  const { status, body } = await fetchOutbound({
    url: url ?? address,
    trusted,
    signal,
    maxBytes: MAX_IMAGE_ANSWER_LENGTH,
  });
  if (status !== 200) throw providerFailure(endpoint, "bad-response", `its picture's address answered ${status}`);
  return body.toString("base64");
}

async function makeImages(endpoint: Endpoint, model: string, request: ImageRequest): Promise<MadeImages> {
  // Each model has sizes of its own, and all have a default.
  const answer = await askForImages(endpoint, model, request).catch((error: unknown) =>
    request.shape && isRefusal(error) && /size|\d+x\d+/i.test(error.message)
      ? askForImages(endpoint, model, { ...request, shape: undefined })
      : Promise.reject(error),
  );
  const { data, output_format: format, usage } = parsed(endpoint, pictures, answer, "the answer has no picture");
  const images: MadeImages["images"] = [];
  for (const { b64_json: inline, url } of data)
    images.push({
      mediaType: `image/${format ?? "png"}`,
      data: inline ?? (await downloadImage(endpoint, url ?? "", request.signal)),
    });
  return { images, usage };
}

/** OpenAI's routes for audio and images, which many other servers have too. */
export const openAiMedia = { transcribe, speak, makeImages } satisfies Partial<Protocol>;
