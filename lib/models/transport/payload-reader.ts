import type { IncomingMessage } from "node:http";
import type { Endpoint } from "@/lib/models/model";
import { providerFailure, streamFailure } from "./provider-failure";

// An image of 4,096 pixels a side comes as one event of about 25 MB.
const MAX_PAYLOAD_LENGTH = 32 * 1024 * 1024;
const MAX_HELD_LENGTH = 48 * 1024 * 1024;
const DRAIN_MS = 1000;

/** Takes one JSON object of a stream and the text it was parsed from. Returns true if it was the last. */
type OnPayload = (payload: Record<string, unknown>, json: string) => boolean | void;

/**
 * Reads the JSON objects of a Server-Sent Events or NDJSON body, or a body that is one object. Resolves with whether
 * an explicit end was seen. It is written here because a parser that follows the standard drops what real providers
 * send: a failure on an `error:` line, and a `data:` line that starts with a space.
 */
export function readPayloads(
  endpoint: Endpoint,
  response: IncomingMessage,
  onPayload: OnPayload,
  onBytes?: () => void,
): Promise<boolean> {
  return new Promise((resolve, reject) => {
    let partialLine = "";
    let partialJson = "";
    let framed = false;
    let errorEvent = false;
    let settled = false;

    const isJsonLine = (line: string): boolean => partialJson !== "" || line.startsWith("{");

    function readLine(untrimmed: string): boolean | void {
      const line = untrimmed.trim();
      if (line.startsWith("data:")) {
        framed = true;
        return readData(line.slice(5).trimStart());
      }
      if (line === "") {
        if (framed && partialJson) throw providerFailure(endpoint, "bad-response", "an event is not JSON");
        errorEvent = false;
      } else if (line.startsWith("event:")) errorEvent = line.slice(6).trim() === "error";
      else if (line.startsWith("error:")) throw streamFailure(endpoint, parse(line.slice(6)) ?? line.slice(6));
      else if (!framed && isJsonLine(line)) return readData(line);
      else if (line.startsWith("<")) throw providerFailure(endpoint, "bad-url", "the answer is a web page");
    }

    function readData(data: string): boolean | void {
      if (data === "[DONE]") return true;
      const json = partialJson + data;
      // One object may take several lines.
      const payload = data.endsWith("}") ? parse(json) : undefined;
      partialJson = payload ? "" : json;
      const isUnfinishedObject = !payload && json.startsWith("{");
      if (errorEvent && !isUnfinishedObject) throw streamFailure(endpoint, payload ?? json);
      if (!payload) return;
      if (payload.error || payload.object === "error" || payload.type === "error")
        throw streamFailure(endpoint, payload);
      return onPayload(payload, json);
    }

    function read(chunk: string): void {
      if (settled) return;
      onBytes?.();
      try {
        let start = 0;
        for (let end = chunk.indexOf("\n"); end !== -1; end = chunk.indexOf("\n", start)) {
          const line = partialLine + chunk.slice(start, end);
          partialLine = "";
          const isLast = readLine(line);
          if (isLast) return finish();
          start = end + 1;
        }
        partialLine += chunk.slice(start);
        if (partialLine.length + partialJson.length > MAX_PAYLOAD_LENGTH)
          throw providerFailure(endpoint, "bad-response", "an event is over 32 MB");
      } catch (error) {
        settled = true;
        response.destroy();
        reject(error);
      }
    }

    function finish(): void {
      settled = true;
      resolve(true);
      // Give the body a moment to end, so that the keep-alive connection can be reused.
      const timer = setTimeout(() => response.destroy(), DRAIN_MS).unref();
      response.once("close", () => clearTimeout(timer));
    }

    response
      .on("data", read)
      .on("end", () => read(partialLine && "\n"))
      // "close" follows either way, and the protocol knows whether the reply was whole.
      .on("error", () => undefined)
      .on("close", () => resolve(false));
  });
}

/** Limits the payloads that are buffered rather than emitted as text, so that endless tool calls cannot fill memory. */
export function limitHeld(endpoint: Endpoint): (json: string) => void {
  let held = 0;
  return (json) => {
    held += json.length;
    if (held > MAX_HELD_LENGTH)
      throw providerFailure(endpoint, "bad-response", "its tool calls and other data are over 48 MB", {
        retryable: false,
      });
  };
}

function parse(json: string): Record<string, unknown> | undefined {
  try {
    return JSON.parse(json) as Record<string, unknown>;
  } catch {
    return undefined;
  }
}
