import { readFileSync } from "node:fs";

/** One of the files that LibreOffice wrote: see ../documents/make.sh. */
export const readDocument = (name: string): Buffer => readFileSync(new URL(`../documents/${name}`, import.meta.url));

/** A PDF with these streams as its pages, each drawn with one font. */
export function pdfOf(pages: string[], font = "/Subtype /Type1 /BaseFont /Helvetica"): Buffer {
  const objects = [
    "<< /Type /Catalog /Pages 2 0 R >>",
    `<< /Type /Pages /Count ${pages.length} /Kids [${pages.map((_, index) => `${4 + 2 * index} 0 R`).join(" ")}] >>`,
    `<< /Type /Font ${font} >>`,
    ...pages.flatMap((page, index) => [
      `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Resources << /Font << /F 3 0 R >> >> /Contents ${5 + 2 * index} 0 R >>`,
      `<< /Length ${page.length} >>\nstream\n${page}\nendstream`,
    ]),
  ].map((body, index) => `${index + 1} 0 obj\n${body}\nendobj\n`);
  const head = "%PDF-1.4\n";
  let offset = head.length;
  const places = objects.map(({ length }) => `${String((offset += length) - length).padStart(10, "0")} 00000 n \n`);
  const count = objects.length + 1;
  const tail = `xref\n0 ${count}\n0000000000 65535 f \n${places.join("")}trailer\n<< /Size ${count} /Root 1 0 R >>\nstartxref\n${offset}\n%%EOF\n`;
  return Buffer.from(head + objects.join("") + tail, "latin1");
}

export const pdfPage = (lines: string[]): string =>
  `BT /F 8 Tf 10 TL 30 820 Td ${lines.map((line) => `(${line}) '`).join(" ")} ET`;

const TOPICS = [/holiday|vacation|leave/i, /hotel|lodging|travel/i, /发票|invoice/i, /dog|puppy/i];

/** A stand-in for an embedding model: texts on one topic point the same way. */
export function topicVector(text: string): number[] {
  const hits = TOPICS.map((topic) => Number(topic.test(text)));
  return [...hits, hits.includes(1) ? 0 : 1];
}
