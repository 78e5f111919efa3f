// The two types of image that sharp's own build does not decode.
import { readAsset } from "@/lib/content/files/parsers/assets";
import { damaged } from "@/lib/content/files/parsers/reading";

/** Red, green, blue and alpha for each pixel. */
interface Pixels {
  data: Uint8Array | Uint8ClampedArray;
  width: number;
  height: number;
}

/** Throws if an image is too large to be decoded. */
type SizeCheck = (width: number, height: number) => void;

const OLDEST_BMP_HEADER = 12;

export async function decodeBmp(bytes: Buffer, requireSize: SizeCheck): Promise<Pixels> {
  if (bytes.readUInt32LE(14) > OLDEST_BMP_HEADER) requireSize(bytes.readUInt32LE(18), Math.abs(bytes.readInt32LE(22)));
  const { decode } = await import("bmp-ts");
  try {
    const { data, width, height } = decode(bytes, { toRGBA: true });
    // Few programs fill in the alpha, and the others leave it at zero.
    const hasAlpha = data.some((value, index) => index % 4 === 3 && value > 0);
    for (let index = 3; !hasAlpha && index < data.length; index += 4) data[index] = 255;
    return { data, width, height };
  } catch {
    throw damaged("image");
  }
}

export async function decodeHeic(bytes: Buffer, requireSize: SizeCheck): Promise<Pixels> {
  const { default: loadLibheif } = await import("libheif-js/libheif-wasm/libheif.js");
  const { HeifDecoder } = await loadLibheif({ wasmBinary: readAsset("libheif.wasm") });
  const images = new HeifDecoder().decode(bytes);
  const image = images.find((each) => each.is_primary()) ?? images[0];
  if (!image) throw damaged("image");
  const width = image.get_width();
  const height = image.get_height();
  requireSize(width, height);
  const target = { data: new Uint8ClampedArray(width * height * 4), width, height };
  const pixels = await new Promise<Pixels | null>((resolve) => image.display(target, resolve));
  if (!pixels) throw damaged("image");
  return pixels;
}
