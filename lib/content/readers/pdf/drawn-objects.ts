import type { Box, Pdf } from "./pdfium";

const TYPES = { path: 2, image: 3, form: 5 };
const MAX_DEPTH = 10;
const MAX_RULE_WIDTH = 3;
const MIN_RULE_HEIGHT = 6;
const MAX_BARS = 200;
const DARK = 60;
/** Smaller images are bullets and ornaments. */
const MIN_PICTURE_AREA = 1000;

/** What a page draws besides its text. */
export interface Drawn {
  pictures: number;
  /** The share of the page that they cover. */
  pictureShare: number;
  paths: number;
  /** Upright lines, such as those between a table's columns. */
  rules: Box[];
  /** Dark boxes, such as those that black out a name. */
  bars: Box[];
}

type Matrix = [a: number, b: number, c: number, d: number, e: number, f: number];

function transformed({ left, bottom, right, top }: Box, [a, b, c, d, e, f]: Matrix): Box {
  const xs = [a * left + c * bottom + e, a * right + c * top + e];
  const ys = [b * left + d * bottom + f, b * right + d * top + f];
  return { left: Math.min(...xs), right: Math.max(...xs), bottom: Math.min(...ys), top: Math.max(...ys) };
}

function isBlack(pdf: Pdf, path: number): boolean {
  const { api } = pdf;
  const [fills] = pdf.numbers("i32", 2, (fill, stroke) => api.FPDFPath_GetDrawMode(path, fill, stroke));
  if (!fills) return false;
  const colour = pdf.numbers("i32", 4, (r, g, b, a) => api.FPDFPageObj_GetFillColor(path, r, g, b, a));
  return Math.max(...colour.slice(0, 3)) <= DARK;
}

export function drawnOn(pdf: Pdf, page: number): Drawn {
  const { api } = pdf;
  const drawn: Drawn = { pictures: 0, pictureShare: 0, paths: 0, rules: [], bars: [] };
  const pageArea = api.FPDF_GetPageWidthF(page) * api.FPDF_GetPageHeightF(page);

  function visit(object: number, outer: Matrix[]): void {
    const type = api.FPDFPageObj_GetType(object);
    if (type === TYPES.form && outer.length < MAX_DEPTH) {
      const matrix = pdf.numbers("float", 6, (at) => api.FPDFPageObj_GetMatrix(object, at)) as Matrix;
      const count = api.FPDFFormObj_CountObjects(object);
      for (let index = 0; index < count; index++) visit(api.FPDFFormObj_GetObject(object, index), [matrix, ...outer]);
    }
    if (type !== TYPES.path && type !== TYPES.image) return;
    const [left = 0, bottom = 0, right = 0, top = 0] = pdf.numbers("float", 4, (a, b, c, d) =>
      api.FPDFPageObj_GetBounds(object, a, b, c, d),
    );
    const box = outer.reduce(transformed, { left, bottom, right, top });
    const width = box.right - box.left;
    const height = box.top - box.bottom;
    if (type === TYPES.image) {
      drawn.pictureShare += (width * height) / pageArea;
      if (width * height >= MIN_PICTURE_AREA) drawn.pictures++;
    } else {
      drawn.paths += api.FPDFPath_CountSegments(object);
      if (width <= MAX_RULE_WIDTH && height >= MIN_RULE_HEIGHT) drawn.rules.push(box);
      else if (height >= MIN_RULE_HEIGHT && drawn.bars.length < MAX_BARS && isBlack(pdf, object)) drawn.bars.push(box);
    }
  }

  const count = api.FPDFPage_CountObjects(page);
  for (let index = 0; index < count; index++) visit(api.FPDFPage_GetObject(page, index), []);
  return drawn;
}
