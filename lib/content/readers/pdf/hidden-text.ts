import type { Box, GreyImage, Pdf } from "./pdfium";

const INVISIBLE_MODES = [3, 7];
const LIGHT = 240;
const FAINT = 16;
const MIN_CONTRAST = 12;
const MAX_EDGE = 1600;

/** Whether anything is seen in a part of the page. */
function hasInk(pdf: Pdf, page: number, { data, width, height }: GreyImage, box: Box): boolean {
  const pixelAt = (x: number, y: number): number[] =>
    pdf.numbers("i32", 2, (atX, atY) => pdf.api.FPDF_PageToDevice(page, 0, 0, width, height, 0, x, y, atX, atY));
  const [x1 = 0, y1 = 0] = pixelAt(box.left, box.top);
  const [x2 = 0, y2 = 0] = pixelAt(box.right, box.bottom);
  let darkest = 255;
  let lightest = 0;
  for (let y = Math.max(0, Math.min(y1, y2)); y < Math.min(height, Math.max(y1, y2)); y++)
    for (let x = Math.max(0, Math.min(x1, x2)); x < Math.min(width, Math.max(x1, x2)); x++) {
      darkest = Math.min(darkest, data[y * width + x] as number);
      lightest = Math.max(lightest, data[y * width + x] as number);
    }
  return lightest - darkest >= MIN_CONTRAST;
}

function isOnLayer(pdf: Pdf, object: number): boolean {
  const { api } = pdf;
  return Array.from({ length: api.FPDFPageObj_CountMarks(object) }).some((_, index) => {
    const mark = api.FPDFPageObj_GetMark(object, index);
    const nameInto = (buffer: number, length: number): number =>
      pdf.numbers("i32", 1, (needed) => api.FPDFPageObjMark_GetName(mark, buffer, length, needed))[0] ?? 0;
    return pdf.text(nameInto) === "OC";
  });
}

/**
 * Makes a test of whether a text object cannot be seen. Text that is white, transparent or on an optional layer is
 * looked for on the drawn page. Invisible text over a scan is kept: that is how scanners store what they recognized.
 */
export function hiddenTextTest(pdf: Pdf, page: number, isScan: boolean): (object: number, boxOf: () => Box) => boolean {
  const { api } = pdf;
  let drawn: GreyImage | undefined;
  return (object, boxOf) => {
    const [red = 0, green = 0, blue = 0, alpha = 0] = pdf.numbers("i32", 4, (r, g, b, a) =>
      api.FPDFPageObj_GetFillColor(object, r, g, b, a),
    );
    const isInvisible = INVISIBLE_MODES.includes(api.FPDFTextObj_GetTextRenderMode(object)) || alpha < FAINT;
    if (isInvisible && isScan) return false;
    if (!isInvisible && Math.min(red, green, blue) < LIGHT && !isOnLayer(pdf, object)) return false;
    drawn ??= pdf.draw(page, 2, MAX_EDGE);
    return !hasInk(pdf, page, drawn, boxOf());
  };
}

/** Makes a test of whether a character lies under a dark box. One that is written on such a box can be seen. */
export function blackedOutTest(pdf: Pdf, page: number, bars: Box[]): (box: Box) => boolean {
  let drawn: GreyImage | undefined;
  return ({ left, right, bottom, top }) => {
    const x = (left + right) / 2;
    const y = (bottom + top) / 2;
    const bar = bars.find((each) => x > each.left && x < each.right && y > each.bottom && y < each.top);
    if (!bar) return false;
    drawn ??= pdf.draw(page, 2, MAX_EDGE);
    return !hasInk(pdf, page, drawn, {
      left: Math.max(left - 1, bar.left + 1),
      right: Math.min(right + 1, bar.right - 1),
      bottom: Math.max(bottom, bar.bottom + 1),
      top: Math.min(top, bar.top - 1),
    });
  };
}
