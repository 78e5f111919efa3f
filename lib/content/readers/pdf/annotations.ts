import type { LeftOut } from "@/lib/base/text/left-out";
import { comment, oneLine } from "@/lib/content/files/parsers/markdown";
import type { Pdf } from "./pdfium";

const SUBTYPES = { link: 2, highlight: 9, underline: 10, strikeOut: 12, popup: 16, file: 17, widget: 20 };
const MARKINGS: Record<number, string> = {
  [SUBTYPES.highlight]: "Highlighted",
  [SUBTYPES.underline]: "Underlined",
  [SUBTYPES.strikeOut]: "Struck out",
};
const FIELDS = { button: 1, checkBox: 2, radio: 3, choice: 4, list: 5, signature: 7 };
const HIDDEN_FLAGS = 2 | 32;
const PASSWORD_FLAG = 1 << 13;

/** A field that the document's form does not list, as after pages have been merged into another PDF. */
function strayFieldText(pdf: Pdf, widget: number): string {
  const read = (key: string): string =>
    oneLine(pdf.text((buffer, length) => pdf.api.FPDFAnnot_GetStringValue(widget, key, buffer, length)));
  if (read("AS")) return `${read("AS") === "Off" ? "☐" : "☒"} ${read("T")}`;
  return read("V") && `${read("T")}: ${read("V")}`;
}

function fieldText(pdf: Pdf, form: number, widget: number): string {
  const { api } = pdf;
  const read = (get: typeof api.FPDFAnnot_GetFormFieldName): string =>
    oneLine(pdf.text((buffer, length) => get(form, widget, buffer, length)));
  const type = api.FPDFAnnot_GetFormFieldType(form, widget);
  if (type < 0) return strayFieldText(pdf, widget);
  const name = read(api.FPDFAnnot_GetFormFieldAlternateName) || read(api.FPDFAnnot_GetFormFieldName);
  if (type === FIELDS.checkBox || type === FIELDS.radio) {
    const option = type === FIELDS.radio ? `: ${read(api.FPDFAnnot_GetFormFieldExportValue)}` : "";
    return `${api.FPDFAnnot_IsChecked(form, widget) ? "☒" : "☐"} ${name}${option}`;
  }
  const isSecret = api.FPDFAnnot_GetFormFieldFlags(form, widget) & PASSWORD_FLAG;
  if (type === FIELDS.button || type === FIELDS.signature || isSecret) return "";
  const options = type === FIELDS.choice || type === FIELDS.list ? api.FPDFAnnot_GetOptionCount(form, widget) : 0;
  const chosen = Array.from({ length: Math.max(0, options) }, (_, index) => index)
    .filter((index) => api.FPDFAnnot_IsOptionSelected(form, widget, index))
    .map((index) => pdf.text((buffer, length) => api.FPDFAnnot_GetOptionLabel(form, widget, index, buffer, length)));
  const value = chosen.join(", ") || read(api.FPDFAnnot_GetFormFieldValue);
  return value && `${name}: ${value}`;
}

/** The words that a highlight or the like lies over. */
function markedText(pdf: Pdf, page: number, annotation: number): string {
  const { api } = pdf;
  const textPage = api.FPDFText_LoadPage(page);
  const lines = Array.from({ length: api.FPDFAnnot_CountAttachmentPoints(annotation) }, (_, index) => {
    const corners = pdf.numbers("float", 8, (at) => api.FPDFAnnot_GetAttachmentPoints(annotation, index, at));
    const xs = corners.filter((_, place) => place % 2 === 0);
    const ys = corners.filter((_, place) => place % 2 === 1);
    const inset = (Math.max(...ys) - Math.min(...ys)) / 4;
    const box = [Math.min(...xs) + 1, Math.max(...ys) - inset, Math.max(...xs) - 1, Math.min(...ys) + inset] as const;
    // This call counts characters, and not the zero after them.
    return pdf.text((buffer, length) => api.FPDFText_GetBoundedText(textPage, ...box, buffer, length / 2) * 2 + 2);
  });
  api.FPDFText_ClosePage(textPage);
  return oneLine(lines.join(" "));
}

/** What was filled into a page's form, and its comments, a line for each. */
export function annotationsOn(pdf: Pdf, form: number, page: number, leftOut: LeftOut): string[] {
  const { api } = pdf;
  const fields = new Set<string>();
  const remarks: string[] = [];
  // Until the form knows the page, every box on it reads as not ticked.
  api.FORM_OnAfterLoadPage(page, form);
  for (let index = 0; index < api.FPDFPage_GetAnnotCount(page); index++) {
    const annotation = api.FPDFPage_GetAnnot(page, index);
    const subtype = api.FPDFAnnot_GetSubtype(annotation);
    const read = (key: string): string =>
      pdf.text((buffer, length) => api.FPDFAnnot_GetStringValue(annotation, key, buffer, length));
    const isRemark = subtype !== SUBTYPES.widget && subtype !== SUBTYPES.link && subtype !== SUBTYPES.popup;
    const field = subtype === SUBTYPES.widget ? fieldText(pdf, form, annotation) : "";
    const remark = isRemark ? read("Contents").trim() : "";
    if (api.FPDFAnnot_GetFlags(annotation) & HIDDEN_FLAGS) leftOut.count("hiddenText", field.length + remark.length);
    else {
      const marked = MARKINGS[subtype] && markedText(pdf, page, annotation);
      if (field) fields.add(field);
      if (marked) remarks.push(`[${MARKINGS[subtype]}: ${marked}]`);
      if (remark) remarks.push(comment(remark, read("T")));
      if (subtype === SUBTYPES.file) leftOut.count("objects");
      else if (isRemark && !remark && !marked) leftOut.count("pictures");
    }
    api.FPDFPage_CloseAnnot(annotation);
  }
  api.FORM_OnBeforeClosePage(page, form);
  return [...(fields.size > 0 ? ["[Form fields]", ...fields] : []), ...remarks];
}
