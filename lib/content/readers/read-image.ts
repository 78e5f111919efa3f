import sharp from "sharp";
import { damaged, type ParsedFile, unreadable } from "@/lib/content/files/parsers/reading";

/** What the strictest provider, Anthropic, takes: 2,000 pixels once a request has many images, and 5 MB in base64. */
const MAX_EDGE = 2000;
const MAX_BYTES = 3_500_000;
const MAX_PIXELS = 250_000_000;

export async function readImage(bytes: Buffer, mediaType: string): Promise<Pick<ParsedFile, "details" | "scaled">> {
  if (!/^image\/(png|apng|jpeg|gif|webp|tiff|avif)$/.test(mediaType))
    throw unreadable("unsupported", `Images of the type ${mediaType} cannot be read. Save it as JPEG or PNG.`);
  const fail = (): Promise<never> => Promise.reject(damaged("image"));
  const image = sharp(bytes, { limitInputPixels: false, failOn: "error", autoOrient: true });
  const { autoOrient, orientation = 1, format } = await image.metadata().catch(fail);
  const { width, height } = autoOrient;
  if (width * height > MAX_PIXELS)
    throw unreadable("too-complex", "This image has over 250 million pixels. Scale it down.");

  // Always make the scaled copy, even when it is not needed: only decoding reveals a truncated image.
  const small = image.resize(MAX_EDGE, MAX_EDGE, { fit: "inside", withoutEnlargement: true });
  const png = format === "jpeg" ? undefined : await small.clone().png().toBuffer().catch(fail);
  const isPng = png !== undefined && png.length <= MAX_BYTES;
  const scaled = isPng
    ? png
    : await small.flatten({ background: "white" }).jpeg({ quality: 85 }).toBuffer().catch(fail);
  const suitsAllProviders =
    /^image\/(png|jpeg)$/.test(mediaType) &&
    orientation === 1 &&
    Math.max(width, height) <= MAX_EDGE &&
    bytes.length <= MAX_BYTES;
  if (suitsAllProviders) return { details: { width, height } };
  const about = { mediaType: isPng ? "image/png" : "image/jpeg", size: scaled.length, turned: orientation !== 1 };
  return { details: { width, height, scaled: about }, scaled };
}
