import type { Usage } from "@/lib/base/message/outcome";
import type { Billing } from "./model-request";

/** A recording or a picture on its way to or from a model. */
export interface Media {
  mediaType: string;
  bytes: Buffer;
}

export interface TranscriptionRequest {
  /** `name` has the extension by which a provider tells the format. */
  recording: Media & { name: string };
  /** Two letters. Absent: the model finds it out. */
  language?: string;
  signal: AbortSignal;
}

export interface SpeechRequest {
  text: string;
  voice: string;
  signal: AbortSignal;
}

export const shapes = ["square", "landscape", "portrait"] as const;

export interface ImageRequest {
  prompt: string;
  /** The pictures to change. Without any, a new one is made. */
  images: Media[];
  shape?: (typeof shapes)[number];
  signal: AbortSignal;
}

export interface MadeImages {
  /** At least one. `data` is base64. */
  images: { mediaType: string; data: string }[];
  usage: Usage;
  billing?: Billing;
}
