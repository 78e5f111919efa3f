import { AsyncLocalStorage } from "node:async_hooks";
import { type Context, ROOT_CONTEXT, type Span, SpanKind, SpanStatusCode, trace } from "@opentelemetry/api";
import { defaultResource, detectResources, envDetector, resourceFromAttributes } from "@opentelemetry/resources";
import {
  BatchSpanProcessor,
  ParentBasedSampler,
  TraceIdRatioBasedSampler,
  TracerProvider,
} from "@opentelemetry/sdk-trace";
import type { TraceSettings } from "@/lib/base/config/settings";
import { isParlorError } from "@/lib/base/errors/parlor-error";
import { VERSION } from "@/lib/base/process/version";
import { exporterAgent } from "./exporter-agent";
import type { SpanFacts, Tracing } from "./traces";

const MAX_ATTRIBUTE_LENGTH = 100_000;

function samplingRatio(variables: TraceSettings["variables"]): number {
  const sampler = variables.OTEL_TRACES_SAMPLER ?? "";
  if (sampler.endsWith("always_off")) return 0;
  return sampler.endsWith("traceidratio") ? Number(variables.OTEL_TRACES_SAMPLER_ARG ?? 1) : 1;
}

/** The provider is not registered globally, so Next and other libraries add no spans, whose URLs would hold ids. */
export async function startTracing({ variables, withContent }: TraceSettings): Promise<Tracing> {
  // The exporter reads its address and headers from the environment, and they may have come from .env.
  Object.assign(process.env, variables);
  const protocol = variables.OTEL_EXPORTER_OTLP_TRACES_PROTOCOL ?? variables.OTEL_EXPORTER_OTLP_PROTOCOL;
  const { OTLPTraceExporter } = await (protocol === "http/json"
    ? import("@opentelemetry/exporter-trace-otlp-http")
    : import("@opentelemetry/exporter-trace-otlp-proto"));
  const ratio = samplingRatio(variables);
  const provider = new TracerProvider({
    resource: defaultResource()
      .merge(resourceFromAttributes({ "service.name": "parlor", "service.version": VERSION }))
      .merge(detectResources({ detectors: [envDetector] })),
    sampler: new ParentBasedSampler({ root: new TraceIdRatioBasedSampler(ratio) }),
    spanLimits: { attributeValueLengthLimit: MAX_ATTRIBUTE_LENGTH },
    spanProcessors: [
      new BatchSpanProcessor({
        exporter: new OTLPTraceExporter({ httpAgentOptions: () => exporterAgent(variables) }),
        scheduledDelayMillis: Number(variables.OTEL_BSP_SCHEDULE_DELAY) || 5000,
      }),
    ],
  });
  const tracer = provider.getTracer("parlor", VERSION);
  const current = new AsyncLocalStorage<{ context: Context; secret: boolean }>();

  // An error's message can quote a chat, so only its code is sent.
  const fail = (span: Span, code: string): unknown =>
    span.setAttribute("error.type", code).setStatus({ code: SpanStatusCode.ERROR });

  return {
    async trace({ name, isClient, root, ...facts }, work, end) {
      const parent = root ? { context: ROOT_CONTEXT, ...root } : current.getStore();
      const { context = ROOT_CONTEXT, secret = true } = parent ?? {};
      const span = tracer.startSpan(name, { kind: isClient ? SpanKind.CLIENT : SpanKind.INTERNAL }, context);
      function note({ attributes, content }: SpanFacts): void {
        span.setAttributes(attributes);
        if (!withContent || secret) return;
        for (const [key, value] of Object.entries(content?.() || {})) span.setAttribute(key, JSON.stringify(value));
      }
      note(facts);
      try {
        const value = await current.run({ context: trace.setSpan(context, span), secret }, work);
        const last = end?.(value);
        if (last) note(last);
        if (last?.error) fail(span, last.error);
        return value;
      } catch (error) {
        if (isParlorError(error)) fail(span, error.code);
        else fail(span, error instanceof Error ? "_OTHER" : "cancelled");
        throw error;
      } finally {
        span.end();
      }
    },
    stop: () => provider.shutdown().catch(() => undefined),
  };
}
