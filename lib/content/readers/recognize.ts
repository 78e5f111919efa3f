// Optical character recognition (OCR), by Tesseract in WebAssembly.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { fileTypeFromBuffer } from "file-type";
import sharp, { type Sharp } from "sharp";
import loadTesseract from "tesseract.js-core/tesseract-core-simd-lstm.js";
import type { Passage } from "@/lib/base/domain/file";
import { readAsset } from "@/lib/content/files/parsers/assets";
import { passagesOf } from "@/lib/content/files/parsers/passages";
import type { FileContent, ReadOptions } from "@/lib/content/files/parsers/reading";
import { Pdf } from "./pdf/pdfium";
import { openImage } from "./read-image";

const PIXELS_PER_POINT = 300 / 72;
const MAX_EDGE = 3600;
/** Tesseract misreads letters that are as small as a screen's, so a small picture is enlarged. */
const MIN_EDGE = 1500;
const MAX_ENLARGEMENT = 3;
const NEURAL_NETWORK = 1;
const UPRIGHT = 1;
const WHOLE_PAGE = "3";
// Tesseract's confidence runs from 0 to 100.
const SURE = 75;
const NOISE = 50;
const TURNS = [0, 180, 90, 270];
const SPACE_IN_CHINESE = /(?<=[\p{sc=Han}\u3001-\u303f\uff01-\uff5e]) +(?=[\p{sc=Han}\u3001-\u303f\uff01-\uff5e])/gu;

interface Recognized {
  text: string;
  confidence: number;
}

function languagesIn(folder: string | undefined): Map<string, Buffer> {
  const languages = new Map<string, Buffer>();
  for (const name of folder ? readdirSync(folder).sort() : [])
    if (name.endsWith(".traineddata") && name !== "osd.traineddata")
      languages.set(name, readFileSync(join(folder ?? "", name)));
  for (const name of ["eng.traineddata", "chi_sim.traineddata"] as const)
    if (!languages.has(name)) languages.set(name, gunzipSync(readAsset(`${name}.gz`)));
  return languages;
}

async function createRecognizer(languagesFolder: string | undefined): Promise<(image: Sharp) => Promise<Recognized>> {
  const tesseract = await loadTesseract({ wasmBinary: readAsset("tesseract.wasm"), printErr: () => undefined });
  const languages = languagesIn(languagesFolder);
  for (const [name, data] of languages) tesseract.FS.writeFile(name, data);
  const engine = new tesseract.TessBaseAPI();
  engine.Init(".", [...languages.keys()].join("+").replaceAll(".traineddata", ""), NEURAL_NETWORK);
  engine.SetVariable("tessedit_pageseg_mode", WHOLE_PAGE);
  return async (image) => {
    const { data, info } = await image.toColourspace("b-w").raw().toBuffer({ resolveWithObject: true });
    // The engine takes a picture from this file. It is in the PGM format.
    tesseract.FS.writeFile("/input", Buffer.concat([Buffer.from(`P5 ${info.width} ${info.height} 255\n`), data]));
    engine.SetImageFile(UPRIGHT, 0);
    const text = engine.GetUTF8Text().replace(SPACE_IN_CHINESE, "").trim();
    return { text, confidence: text ? engine.MeanTextConf() : 0 };
  };
}

/** A page may have been scanned on its side or upside down. Returns "" if it shows no text. */
async function bestReading(image: Sharp, read: (image: Sharp) => Promise<Recognized>): Promise<string> {
  let best: Recognized = { text: "", confidence: NOISE };
  for (const degrees of TURNS) {
    const reading = await read(image.clone().rotate(degrees));
    if (reading.confidence > best.confidence) best = reading;
    if (best.confidence >= SURE || (degrees === 0 && !reading.text)) break;
  }
  return /[\p{L}\p{N}].*[\p{L}\p{N}]/su.test(best.text) ? best.text : "";
}

async function pictureOf(bytes: Buffer): Promise<Sharp> {
  const image = await openImage(bytes, (await fileTypeFromBuffer(bytes))?.mime ?? "");
  const { width, height } = await image.metadata();
  const longest = Math.max(width, height);
  const edge = Math.min(MAX_EDGE, Math.max(longest, Math.min(MIN_EDGE, longest * MAX_ENLARGEMENT)));
  const grey = image.flatten({ background: "white" }).resize(edge, edge, { fit: "inside" }).toColourspace("b-w");
  const { data, info } = await grey.raw().toBuffer({ resolveWithObject: true });
  return sharp(data, { raw: { width: info.width, height: info.height, channels: 1 } });
}

/** The text that is seen in an image, or in some pages of a PDF. */
export async function recognize(
  bytes: Buffer,
  { pages, languagesFolder }: NonNullable<ReadOptions["recognize"]>,
): Promise<FileContent> {
  const read = await createRecognizer(languagesFolder);
  const passages: Passage[] = [];
  async function add(image: Sharp, place: Pick<Passage, "page">): Promise<void> {
    const text = await bestReading(image, read);
    if (text) passages.push(...passagesOf(`${text}\n\n`, { ...place, recognized: true }));
  }
  if (!pages) await add(await pictureOf(bytes), {});
  const pdf = pages && (await Pdf.open(bytes));
  for (const number of pages ?? []) {
    const { data, width, height } = (pdf as Pdf).withPage(number, (page) =>
      (pdf as Pdf).draw(page, PIXELS_PER_POINT, MAX_EDGE),
    );
    await add(sharp(data, { raw: { width, height, channels: 1 } }), { page: number });
  }
  return { kind: "text", mediaType: "text/plain", passages, details: {} };
}
