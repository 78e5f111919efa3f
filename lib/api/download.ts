import type { Download } from "@/lib/exports/export-conversation";

/** The name goes twice: whole as UTF-8 (RFC 8187), and in plain ASCII for clients that cannot read that. */
export function download({ name, mediaType, body }: Download): Response {
  const ascii = name
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/[^\w .,()-]+/g, "_");
  const encoded = encodeURIComponent(name).replace(
    /['()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return new Response(body, {
    headers: {
      "content-type": `${mediaType}; charset=utf-8`,
      "content-disposition": `attachment; filename="${ascii}"; filename*=UTF-8''${encoded}`,
      "cache-control": "no-store",
    },
  });
}
