import type { CallToolResult } from "@modelcontextprotocol/client";
import { IMAGE_TYPES } from "@/lib/base/message/tool-parts";
import type { Output } from "@/lib/steering/tools/tool";

// The most that Anthropic takes, in characters of base64.
const MAX_IMAGE_LENGTH = 5 * 1024 * 1024;

/**
 * Converts an MCP result. The user sees the structured content if there is any. The model gets the text, which servers
 * write for models.
 */
export function readResult({ content = [], structuredContent, isError }: CallToolResult): Output {
  const texts: string[] = [];
  const images: NonNullable<Output["images"]> = [];
  function takeBinary(mediaType = "application/octet-stream", data: string): void {
    if (IMAGE_TYPES.some((type) => type === mediaType) && data.length <= MAX_IMAGE_LENGTH)
      images.push({ mediaType, data });
    else texts.push(`[Left out: ${mediaType}, ${Buffer.byteLength(data, "base64")} bytes]`);
  }
  for (const block of content) {
    if (block.type === "text") texts.push(block.text);
    else if (block.type === "resource_link") texts.push(`${block.name}: ${block.uri}`);
    else if (block.type !== "resource") takeBinary(block.mimeType, block.data);
    else if ("text" in block.resource) texts.push(block.resource.text);
    else takeBinary(block.resource.mimeType, block.resource.blob);
  }
  const text = texts.join("\n");
  if (isError)
    throw new Error(text || JSON.stringify(structuredContent) || "The tool failed, and its server did not say why.");
  return {
    result: structuredContent ?? text,
    forModel: structuredContent !== undefined && text ? withData(text, structuredContent) : undefined,
    images: images.length > 0 ? images : undefined,
  };
}

/** Appends the structured data to the text, unless the text already repeats it, as it does with most servers. */
function withData(text: string, data: unknown): string {
  const json = JSON.stringify(data);
  const values = Object.values(data ?? {});
  const isSameJson = text.replace(/\s/g, "") === json.replace(/\s/g, "");
  const isOnlyValue = values.length === 1 && values[0] === text;
  const repeats = isSameJson || isOnlyValue;
  return repeats ? text : `${text}\n${json}`;
}
