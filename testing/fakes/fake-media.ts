import sharp from "sharp";
import { tone } from "../fixtures/sounds.ts";
import type { ApiClient } from "../harness/api-client.ts";
import { LocalService } from "./local-service.ts";

type Visit = LocalService["visits"][number];

const KEY = "media-key-0123456789";
const AUDIO_NAME = /\.(flac|mp3|mp4|mpeg|mpga|m4a|ogg|wav|webm)$/;
const SIZES = [undefined, "1024x1024", "1536x1024", "1024x1536"];
const MODELS = ["whisper-1", "tts-1", "gpt-image-1", "dall-e-3"];

export const picture = (colour: string, width = 96, height = 64): Promise<Buffer> =>
  sharp({ create: { width, height, channels: 3, background: colour } })
    .png()
    .toBuffer();

/** OpenAI's routes for audio and images and Gemini's for images, on loopback. It refuses what they document as wrong. */
export class FakeMedia extends LocalService {
  transcript = "";
  /** The fields of each request that was taken. Files are `File`s. */
  readonly taken: Record<string, ReturnType<typeof JSON.parse>>[] = [];
  /** If set, it gets each POST, with a function that gives the usual answer. */
  intercept: ((visit: Visit, answer: () => Promise<unknown>) => unknown) | undefined;

  override reset(): this {
    super.reset();
    this.taken.length = 0;
    this.transcript = "The ferry leaves at nine.";
    this.intercept = undefined;
    this.handle = (visit) =>
      this.intercept && visit.method === "POST" ? this.intercept(visit, () => this.answer(visit)) : this.answer(visit);
    return this;
  }

  /** Adds it as the providers `media` and `gemini`, and makes `defaults` the installation's. */
  async addTo(api: ApiClient, defaults: object = {}): Promise<void> {
    await api.ok("PUT", "/providers/media", { preset: "compatible", baseUrl: `${this.url}/v1`, apiKey: KEY });
    await api.ok("PUT", "/providers/gemini", { preset: "google", baseUrl: `${this.url}/v1beta`, apiKey: KEY });
    await api.ok("PATCH", "/defaults", defaults);
  }

  private async answer(visit: Visit): Promise<unknown> {
    const { url, headers, send } = visit;
    const refuse = (message: string, status = 400): void =>
      send({ error: { message, type: "invalid_request_error" } }, status);
    if (url.pathname === "/made.png") return send(await picture("navy"), 200, { "content-type": "image/png" });
    if (headers.authorization !== `Bearer ${KEY}` && headers["x-goog-api-key"] !== KEY)
      return refuse("Incorrect API key", 401);
    if (url.pathname.endsWith("/models"))
      return send(url.pathname === "/v1/models" ? { data: MODELS.map((id) => ({ id })) } : { models: [] });
    const fields = await fieldsOf(visit);
    this.taken.push(fields);
    if (url.pathname.endsWith(":generateContent")) return send(await geminiAnswer());
    if (!MODELS.includes(fields.model)) return refuse(`The model ${fields.model} does not exist`, 404);
    if (url.pathname === "/v1/audio/transcriptions")
      return AUDIO_NAME.test(fields.file.name)
        ? send({ text: this.transcript, usage: { type: "duration", seconds: 1 } })
        : refuse("Invalid file format.");
    if (url.pathname === "/v1/audio/speech")
      return fields.voice && fields.input.length <= 4096
        ? send(tone(0.25), 200, { "content-type": "audio/wav" })
        : refuse("Invalid input.");
    const isOld = fields.model === "dall-e-3";
    if (!SIZES.slice(0, isOld ? 2 : undefined).includes(fields.size)) return refuse("Invalid value for size.");
    if (isOld) return send({ data: [{ url: `${this.url}/made.png` }] });
    const made = await picture(url.pathname === "/v1/images/edits" ? "orange" : "teal", 1536, 1024);
    return send({
      data: [{ b64_json: made.toString("base64") }],
      output_format: "png",
      usage: { input_tokens: 10, output_tokens: 1000 },
    });
  }
}

async function fieldsOf({ headers, bytes, body }: Visit): Promise<FakeMedia["taken"][number]> {
  const type = headers["content-type"] ?? "";
  if (!type.startsWith("multipart/")) return JSON.parse(body);
  const form = await new Response(bytes as BodyInit, { headers: { "content-type": type } }).formData();
  return { ...Object.fromEntries(form), ...(form.has("image[]") && { "image[]": form.getAll("image[]") }) };
}

async function geminiAnswer(): Promise<object> {
  const inline = async (colour: string): Promise<object> => ({
    inlineData: { mimeType: "image/png", data: (await picture(colour)).toString("base64") },
  });
  const parts = [{ ...(await inline("grey")), thought: true }, { text: "Here it is." }, await inline("teal")];
  return {
    candidates: [{ content: { role: "model", parts }, finishReason: "STOP" }],
    usageMetadata: {
      promptTokenCount: 10,
      candidatesTokenCount: 1290,
      candidatesTokensDetails: [{ modality: "IMAGE", tokenCount: 1290 }],
    },
  };
}
