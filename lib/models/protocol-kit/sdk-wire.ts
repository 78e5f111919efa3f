import type { Exchange } from "@/lib/models/model-request";
import { limitHeld, readPayloads } from "@/lib/models/transport/payload-reader";
import { providerFailure, streamFailure } from "@/lib/models/transport/provider-failure";
import { sendRequest } from "@/lib/models/transport/transport";
import type { Endpoint } from "../model";
import { partOfKind, type ReplyExtras } from "./reply-extras";
import type { SearchEvent, SearchEvents } from "./search-events";

interface WireEvent {
  type?: string;
  delta?: string | { type?: string; text?: string; stop_reason?: string };
  item?: { type?: string; result?: unknown; output_format?: string };
  response?: { error?: unknown };
  candidates?: { finishReason?: string }[];
  promptFeedback?: { blockReason?: string };
}

/** The items of OpenAI's output that the SDK turns into parts of a reply. */
const SHOWN_ITEMS = ["message", "reasoning", "function_call"];

/**
 * Sits between a provider and the SDK, as the SDK's `fetch`. It classifies failures, detects a stream that was cut off,
 * and emits runs of plain text deltas directly, bypassing the SDK.
 */
export class SdkWire {
  /** Set if the request or its stream failed. It takes precedence over any result or error of the SDK. */
  failure: unknown;
  /** Characters of text that the SDK was given and has not yet returned. */
  private textInSdk = 0;
  private insideText = false;
  private finished = false;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly exchange: Exchange,
    private readonly extras: ReplyExtras,
    private readonly search?: SearchEvents,
  ) {}

  sdkReturned(text: string): void {
    this.textInSdk = Math.max(0, this.textInSdk - text.length);
  }

  readonly fetch = async (url: string | URL | Request, init?: RequestInit): Promise<Response> => {
    const { endpoint, exchange } = this;
    const headers = Object.fromEntries(new Headers(init?.headers));
    const response = await sendRequest(endpoint, {
      ...exchange,
      url: String(url),
      body: String(init?.body),
      headers,
    }).catch((error: unknown) => {
      this.failure = error;
      throw error;
    });
    const hold = limitHeld(endpoint);
    let cancelled = false;
    const body = new ReadableStream<Uint8Array>({
      start: (controller) => {
        const onEvent = (event: WireEvent, json: string): void => {
          if (cancelled) return;
          this.search?.take(event as SearchEvent);
          const isHandled = this.take(event);
          if (isHandled) return;
          hold(json);
          controller.enqueue(Buffer.from(`data: ${json}\n\n`));
        };
        void readPayloads(endpoint, response, onEvent, exchange.alive)
          .then(() => {
            if (!this.finished) throw providerFailure(endpoint, "cut-off");
          })
          .catch((error: unknown) => (this.failure = error))
          // Closing, not failing: the SDK must still hand over the text that it holds.
          .finally(() => {
            if (!cancelled) controller.close();
          });
      },
      cancel: () => {
        cancelled = true;
        response.destroy();
      },
    });
    return new Response(body, { headers: { "content-type": "text/event-stream" } });
  };

  private takeOtherItem({ type, result, output_format: format = "png" }: NonNullable<WireEvent["item"]>): void {
    if (type === "image_generation_call" && typeof result === "string") this.extras.file(result, `image/${format}`);
    // A search shows in the pages that the reply cites.
    else if (type !== "web_search_call") this.extras.notShown(partOfKind(type));
  }

  /** Returns true if the event is dealt with and the SDK need not see it. */
  private take({ type, delta, item, response, candidates, promptFeedback }: WireEvent): boolean {
    if (type === "ping") return true;
    if (type === "response.failed") throw streamFailure(this.endpoint, response);
    // LM Studio's reasoning, which the SDK does not know.
    if (type === "response.reasoning_text.delta" && typeof delta === "string") {
      this.exchange.emit({ type: "reasoning", text: delta });
      return true;
    }
    if (item?.type && !SHOWN_ITEMS.includes(item.type)) {
      if (type === "response.output_item.done") this.takeOtherItem(item);
      return true;
    }
    const anthropic = typeof delta === "object" ? delta : undefined;
    const anthropicText = anthropic?.type === "text_delta" ? anthropic.text : undefined;
    const text = type === "response.output_text.delta" ? delta : anthropicText;
    if (typeof text === "string") {
      // Bypass the SDK only once it has returned all earlier text of this block, or text would arrive out of order.
      if (this.insideText && this.textInSdk === 0) {
        this.exchange.emit({ type: "text", text });
        return true;
      }
      this.textInSdk += text.length;
      this.insideText ||= text !== "";
      return false;
    }
    this.insideText = false;
    const isArguments = anthropic?.type === "input_json_delta" || type === "response.function_call_arguments.delta";
    if (isArguments) this.exchange.progress();
    this.finished ||=
      type === "response.completed" ||
      type === "response.incomplete" ||
      Boolean(anthropic?.stop_reason ?? candidates?.[0]?.finishReason ?? promptFeedback?.blockReason);
    return false;
  }
}
