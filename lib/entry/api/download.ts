import { publicError } from "@/lib/base/errors/public-error";
import { type FileRow, readChunks } from "@/lib/content/files/files";

interface Download {
  name: string;
  mediaType: string;
  body: string | ReadableStream<Uint8Array>;
}

/**
 * Reads `chunks` only as fast as the client does. An error breaks the connection, so a partial file never looks whole.
 */
export function streamOf(chunks: AsyncGenerator<Uint8Array>, requestId: string): ReadableStream<Uint8Array> {
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks
        .next()
        .catch((error: unknown) => Promise.reject(publicError(error, requestId)));
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: async () => void (await chunks.return(undefined)),
  });
}

/** An image as a PNG or a JPEG that a page can show. */
export function imageResponse(file: FileRow, requestId: string, cacheControl: string): Response {
  const { scaled } = file.details;
  return new Response(streamOf(readChunks(file, scaled ? "scaled" : "original"), requestId), {
    headers: { "content-type": (scaled ?? file).mediaType, "cache-control": cacheControl },
  });
}

/** A file download. The name is sent twice: as UTF-8 (RFC 8187), and as ASCII for clients that cannot read that. */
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
      "content-type": mediaType,
      "content-disposition": `attachment; filename="${ascii}"; filename*=UTF-8''${encoded}`,
      "cache-control": "no-store",
    },
  });
}
