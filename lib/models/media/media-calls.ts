import { readDefaults } from "@/lib/access/preferences/defaults";
import { ParlorError } from "@/lib/base/errors/parlor-error";
import { usageOf } from "@/lib/base/message/parts";
import type { ImageRequest, MadeImages, Media } from "@/lib/models/media-request";
import { callMediaModel, type MediaCall } from "./media-models";

/** OpenAI's limit. */
export const MAX_SPOKEN_LENGTH = 4096;
export const IMAGE_MS = 300_000;
const DEFAULT_VOICE = "alloy";
const SPEECH_MS = 120_000;
const TRANSCRIPTION_MS = 60_000;
/** A megabyte of compressed speech is about a minute, and a processor may take as long over it. */
const TRANSCRIPTION_MS_PER_MEGABYTE = 60_000;
/** What Whisper writes for silence. */
const NO_SPEECH = /\[BLANK_AUDIO\]/g;

/** Empty if no speech was heard. */
export async function transcribe(bytes: Buffer, how: MediaCall, language?: string): Promise<string> {
  const found = await (await import("file-type")).fileTypeFromBuffer(bytes).catch(() => undefined);
  if (!found || !/^(audio|video)\/|\/ogg/.test(found.mime))
    throw new ParlorError("INVALID_FILE_FORMAT", "That is no recording. Send WAV, MP3, M4A, Ogg, FLAC or WebM.");
  // OpenAI goes by the extension, and knows Opus only as ogg.
  const recording = { name: `recording.${found.ext === "opus" ? "ogg" : found.ext}`, mediaType: found.mime, bytes };
  const limitMs = TRANSCRIPTION_MS + Math.floor(bytes.length / 1e6) * TRANSCRIPTION_MS_PER_MEGABYTE;
  const { text } = await callMediaModel("transcription", how, limitMs, ({ call, endpoint, name }, signal) =>
    call(endpoint, name, { recording, language, signal }),
  );
  return text
    .replace(NO_SPEECH, "")
    .replace(/\s*\n\s*/g, " ")
    .trim();
}

export async function speak(text: string, how: MediaCall, chosen?: string): Promise<Media> {
  const voice = chosen ?? (await readDefaults()).speechVoice ?? DEFAULT_VOICE;
  return callMediaModel("speech", how, SPEECH_MS, async ({ call, endpoint, name }, signal) => ({
    ...(await call(endpoint, name, { text, voice, signal })),
    usage: usageOf(),
  }));
}

export function makeImages(request: Omit<ImageRequest, "signal">, how: MediaCall): Promise<MadeImages> {
  return callMediaModel("image", how, IMAGE_MS, ({ call, endpoint, name }, signal) =>
    call(endpoint, name, { ...request, signal }),
  );
}
