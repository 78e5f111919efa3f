import sharp, { type Sharp } from "sharp";
import { LeftOut } from "@/lib/base/text/left-out";
import { damaged, type ParsedFile, unreadable } from "@/lib/content/files/parsers/reading";

/** What the strictest provider, Anthropic, takes: 2,000 pixels once a request has many images, and 5 MB in base64. */
const MAX_EDGE = 2000;
const MAX_BYTES = 3_500_000;
const MAX_PIXELS = 250_000_000;

const fail = (): Promise<never> => Promise.reject(damaged("image"));

function requireSize(width: number, height: number): void {
  if (width * height > MAX_PIXELS)
    throw unreadable("too-complex", "This image has over 250 million pixels. Scale it down.");
}

/** An image of any type that Parlor takes, upright. */
export async function openImage(bytes: Buffer, mediaType: string): Promise<Sharp> {
  if (/^image\/(png|apng|jpeg|gif|webp|tiff|avif)$/.test(mediaType))
    return sharp(bytes, { limitInputPixels: false, failOn: "error", autoOrient: true });
  if (!/^image\/(bmp|hei[cf].*)$/.test(mediaType))
    throw unreadable("unsupported", `Images of the type ${mediaType} cannot be read. Save it as JPEG or PNG.`);
  const { decodeBmp, decodeHeic } = await import("./decode-pixels");
  const { data, width, height } = await (mediaType === "image/bmp" ? decodeBmp : decodeHeic)(bytes, requireSize);
  return sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false });
}

export async function readImage(bytes: Buffer, mediaType: string): Promise<Pick<ParsedFile, "details" | "scaled">> {
  const image = await openImage(bytes, mediaType);
  const { autoOrient, orientation = 1, pages = 1 } = await image.metadata().catch(fail);
  const { width, height } = autoOrient;
  requireSize(width, height);
  const leftOut = new LeftOut();
  if (pages > 1) leftOut.count("furtherPictures");

  // Always make the scaled copy, even when it is not needed: only decoding reveals a truncated image.
  const small = image.resize(MAX_EDGE, MAX_EDGE, { fit: "inside", withoutEnlargement: true });
  const png = /jpeg|hei[cf]/.test(mediaType) ? undefined : await small.clone().png().toBuffer().catch(fail);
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
  return { details: { width, height, scaled: about, ...leftOut.details }, scaled };
}
