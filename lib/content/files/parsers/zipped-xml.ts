import { DOMParser, type Document, type Element, XMLSerializer } from "@xmldom/xmldom";
import { unzipSync, zipSync } from "fflate";
import { unicodeEncodingOf } from "@/lib/base/text/unicode-encoding";
import { damaged } from "./reading";

const MEDIA = /\.(png|jpe?g|gif|bmp|tiff?|svg|[ew]m[fz]|svm|mp[34]|m4[av]|wav|wm[av]|mov|avi|o?d?[ot]tf|woff2?|bin)$/i;

/** The parts of a document that is a zip of XML files. Pictures and other media are never unpacked. */
export class ZippedXml {
  private readonly parts: Record<string, Uint8Array>;
  private readonly parsed = new Map<string, Document>();

  /** `what` names the kind of file in an error. */
  constructor(
    bytes: Buffer,
    private readonly what: string,
  ) {
    const media: Record<string, Uint8Array> = {};
    try {
      const unpacked = unzipSync(bytes, {
        filter({ name }) {
          if (MEDIA.test(name)) media[name] = new Uint8Array(1);
          return !MEDIA.test(name);
        },
      });
      this.parts = { ...unpacked, ...media };
    } catch {
      throw damaged(what);
    }
  }

  paths(pattern: RegExp): string[] {
    return Object.keys(this.parts).filter((path) => pattern.test(path));
  }

  bytesOf(path: string): Buffer | undefined {
    const part = Object.hasOwn(this.parts, path) ? this.parts[path] : undefined;
    return part && Buffer.from(part.buffer, part.byteOffset, part.length);
  }

  replace(path: string, bytes: Buffer): void {
    this.parts[path] = bytes;
  }

  /** Changes to it are kept. */
  document(path: string): Document | undefined {
    const bytes = this.bytesOf(path);
    if (!bytes?.length || this.parsed.has(path)) return this.parsed.get(path);
    try {
      const xml = new TextDecoder(unicodeEncodingOf(bytes)).decode(bytes);
      this.parsed.set(
        path,
        new DOMParser({ locator: false, onError: () => undefined }).parseFromString(xml, "text/xml"),
      );
    } catch {
      throw damaged(this.what);
    }
    return this.parsed.get(path);
  }

  /** Goes by the name without its prefix. */
  elements(path: string, localName: string): Element[] {
    return [...(this.document(path)?.getElementsByTagNameNS("*", localName) ?? [])];
  }

  /** The zip with its changed parts. It frees them, so call it last. */
  save(): Buffer {
    for (const [path, document] of this.parsed)
      this.parts[path] = Buffer.from(new XMLSerializer().serializeToString(document).replace(/^<\?xml[^>]*>/, ""));
    this.parsed.clear();
    return Buffer.from(zipSync(this.parts, { level: 0 }));
  }
}

export function childrenOf(parent: Element | undefined, localName: string): Element[] {
  const found: Element[] = [];
  for (let node = parent?.firstChild; node; node = node.nextSibling)
    if (node.localName === localName) found.push(node as Element);
  return found;
}

/** The first element at the end of a path of names. */
export function childAt(parent: Element | undefined, ...path: string[]): Element | undefined {
  return path.reduce((element, localName) => childrenOf(element, localName)[0], parent);
}

export function attributeOf(element: Element | undefined, localName: string): string | undefined {
  return [...(element?.attributes ?? [])].find((attribute) => attribute.localName === localName)?.value;
}

/** Removing an element would cost as much as it has siblings, and emptying it does not. */
export function empty(element: Element): void {
  while (element.lastChild) element.removeChild(element.lastChild);
}
