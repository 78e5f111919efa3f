import type { Element } from "@xmldom/xmldom";
import type { LeftOut } from "@/lib/base/text/left-out";
import { empty, type ZippedXml } from "@/lib/content/files/parsers/zipped-xml";

/** Leaves out the shapes that are hidden on PowerPoint's slides. */
export function prepareSlides(zip: ZippedXml, leftOut: LeftOut): void {
  for (const path of zip.paths(/^ppt\/(slides|notesSlides)\/[^/]+\.xml$/)) {
    if (!zip.bytesOf(path)?.includes(" hidden=")) continue;
    for (const properties of zip.elements(path, "cNvPr")) {
      const shape = properties.parentNode?.parentNode as Element | undefined;
      if (!shape || !/^(1|true)$/.test(properties.getAttribute("hidden") ?? "")) continue;
      if (shape.textContent?.trim()) leftOut.count("hiddenText");
      empty(shape);
    }
  }
  leftOut.count("objects", zip.paths(/^ppt\/(embeddings\/oleObject|media\/media)/).length);
}
