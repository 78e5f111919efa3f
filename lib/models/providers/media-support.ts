import type { MediaKind } from "@/lib/base/domain/file";
import { learn, lessonsOf } from "@/lib/models/knowledge/lessons";
import type { Model } from "@/lib/models/model";

/** Whether a model takes each kind of media. Null where nobody says. */
export type Inputs = Record<MediaKind | "pdf", boolean | null>;

const REFUSAL =
  /(image|vision|multimodal|audio|video).{0,60}(not supported|unsupported|only supported|not enabled)|(not support|no endpoints found that support|unknown variant|not an?).{0,20}(image|vision|multimodal|audio|video)/i;
// Groq's words for an image that went to a model of text.
const WANTS_TEXT = /content must be a string/i;

/**
 * If a provider's error says that the model takes no such media, remembers that. A conversation with an image in it can
 * then go on with this model, and the composer can warn about the next one.
 */
export function noteMediaRefusal(model: Model, message: string): void {
  const [, before, , , after] = REFUSAL.exec(message) ?? [];
  const word = (before ?? after)?.toLowerCase();
  if (word || WANTS_TEXT.test(message)) learn(model, `no ${word === "audio" || word === "video" ? word : "image"}`);
}

export function inputsOf(model: Model): Inputs {
  const { media } = model.endpoint.protocol;
  const lessons = lessonsOf(model);
  function takes(kind: MediaKind): boolean | null {
    if (lessons.includes(`no ${kind}`) || !media.kinds.includes(kind)) return false;
    const stated = (kind === "image" ? model.vision : undefined) ?? model.inputs?.includes(kind);
    return stated ?? (media.takenByDefault || null);
  }
  const listsFiles = model.inputs?.some((kind) => kind === "file" || kind === "pdf") ?? false;
  const pdf = listsFiles || (media.takesPdf === true && takes("image") === true);
  return { image: takes("image"), audio: takes("audio"), video: takes("video"), pdf };
}
