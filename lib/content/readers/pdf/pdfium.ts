import { init, type WrappedPdfiumModule } from "@embedpdf/pdfium";
import { readAsset } from "@/lib/content/files/parsers/assets";
import { damaged, locked } from "@/lib/content/files/parsers/reading";

/** In points, with y upward, as in a PDF. */
export interface Box {
  left: number;
  bottom: number;
  right: number;
  top: number;
}

/** One byte for each pixel, row by row from the top. */
export interface GreyImage {
  data: Uint8Array;
  width: number;
  height: number;
}

const SCRATCH_BYTES = 64;
const PASSWORD_ERRORS = [4, 5];
const GREY = 1;
const WHITE = 0xffffffff;

let loading: Promise<WrappedPdfiumModule> | undefined;

async function load(): Promise<WrappedPdfiumModule> {
  const api = await init({ wasmBinary: new Uint8Array(readAsset("pdfium.wasm")).buffer });
  api.PDFiumExt_Init();
  return api;
}

/** An open PDF, and the means to take results from PDFium's C interface. It lives as long as its process. */
export class Pdf {
  /** Memory for the results of one call. */
  private readonly scratch: number;
  readonly document: number;

  private constructor(
    readonly api: WrappedPdfiumModule,
    bytes: Buffer,
  ) {
    const { malloc } = api.pdfium.wasmExports;
    this.scratch = malloc(SCRATCH_BYTES);
    const start = malloc(bytes.length);
    this.memory.set(bytes, start);
    this.document = api.FPDF_LoadMemDocument(start, bytes.length, "");
    if (!this.document) throw PASSWORD_ERRORS.includes(api.FPDF_GetLastError()) ? locked("PDF") : damaged("PDF");
  }

  static async open(bytes: Buffer): Promise<Pdf> {
    return new Pdf(await (loading ??= load()), bytes);
  }

  private get memory(): Uint8Array {
    return (this.api.pdfium as unknown as { HEAPU8: Uint8Array }).HEAPU8;
  }

  /** The numbers that a call writes to the addresses that it is given. They follow one another in memory. */
  numbers(type: "float" | "double" | "i32", count: number, call: (...addresses: number[]) => unknown): number[] {
    const addresses = Array.from({ length: count }, (_, index) => this.scratch + index * (type === "double" ? 8 : 4));
    this.memory.fill(0, this.scratch, this.scratch + SCRATCH_BYTES);
    call(...addresses);
    return addresses.map((address) => this.api.pdfium.getValue(address, type));
  }

  /** The UTF-16 text of a call that fills a buffer, and returns the length that it needs. */
  text(call: (buffer: number, length: number) => number): string {
    const { malloc, free } = this.api.pdfium.wasmExports;
    const length = call(0, 0);
    if (length <= 2) return "";
    const buffer = malloc(length);
    call(buffer, length);
    const text = Buffer.from(this.memory.subarray(buffer, buffer + length - 2)).toString("utf16le");
    free(buffer);
    return text;
  }

  /** `number` counts from 1. */
  withPage<Value>(number: number, work: (page: number) => Value): Value {
    const page = this.api.FPDF_LoadPage(this.document, number - 1);
    if (!page) throw damaged("PDF");
    try {
      return work(page);
    } finally {
      this.api.FPDF_ClosePage(page);
    }
  }

  /** Draws a page as it is shown, with at most `maxEdge` pixels on its longer side. */
  draw(page: number, pixelsPerPoint: number, maxEdge: number): GreyImage {
    const { api } = this;
    const size = [api.FPDF_GetPageWidthF(page), api.FPDF_GetPageHeightF(page)];
    const scale = Math.min(pixelsPerPoint, maxEdge / Math.max(...size));
    // Rows are padded to four bytes.
    const width = Math.ceil(((size[0] ?? 0) * scale) / 4) * 4;
    const height = Math.ceil((size[1] ?? 0) * scale);
    const bitmap = api.FPDFBitmap_CreateEx(width, height, GREY, 0, 0);
    api.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, WHITE);
    api.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, 0);
    const start = api.FPDFBitmap_GetBuffer(bitmap);
    const data = this.memory.slice(start, start + width * height);
    api.FPDFBitmap_Destroy(bitmap);
    return { data, width, height };
  }
}
