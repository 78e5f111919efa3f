import type { GgufFileInfo } from "node-llama-cpp";
import type { ModelFacts, ModelKind } from "@/lib/models/local/engine-messages";
import { thinkingOfTemplate } from "@/lib/models/protocol-kit/template-thinking";
import { Fault, messageOf } from "./fault";
import { type Library, startLlama } from "./library";

const ASSUMED_CONTEXT = 4096;
const SMALL_WINDOW = 2048;
const LARGE_WINDOW = 8192;
const RANKING_POOL = 4;

function kindOf({ architectureMetadata }: GgufFileInfo): ModelKind {
  const { pooling_type: pooling, attention } = architectureMetadata;
  if (Number(pooling) === RANKING_POOL) throw new Fault("not-a-model", "it is a reranker");
  return Number(pooling) > 0 || attention?.causal === false ? "embedding" : "chat";
}

/** Reads a file's header, and none of its weights. */
export async function inspect(library: Library, file: string, gpu: boolean): Promise<ModelFacts> {
  const llama = await startLlama(library, gpu);
  const info = await library
    .readGgufFileInfo(file, { sourceType: "filesystem", logWarnings: false })
    .catch((error: unknown) => Promise.reject(new Fault("not-a-model", messageOf(error))));
  const architecture = String(info.metadata.general?.architecture);
  if (architecture === "clip") throw new Fault("not-a-model", "it is only the part of a model that reads images");
  if ("adapter" in info.metadata) throw new Fault("not-a-model", "it is an adapter for another model");
  const insights = await library.GgufInsights.from(info, llama);
  if (!insights.isSupportedByLlamaCpp || !info.metadata.tokenizer?.ggml)
    throw new Fault("not-a-model", `the engine cannot run its architecture, ${architecture}`);

  const kind = kindOf(info);
  async function windowBytes(contextSize: number): Promise<number> {
    const options = { contextSize, modelGpuLayers: 0, sequences: 1, isEmbeddingContext: kind === "embedding" };
    return (await insights.estimateContextResourceRequirementsV2(options)).cpuRam;
  }
  const small = await windowBytes(SMALL_WINDOW);
  const large = await windowBytes(LARGE_WINDOW);
  const bytesPerToken = Math.max(0, Math.ceil((large - small) / (LARGE_WINDOW - SMALL_WINDOW)));
  const video = await llama.getVramState();
  return {
    kind,
    parameters: insights.totalParameters,
    trainedContext: insights.trainContextSize ?? ASSUMED_CONTEXT,
    weightBytes: insights.modelSize,
    fixedBytes: Math.max(0, small - bytesPerToken * SMALL_WINDOW),
    bytesPerToken,
    videoBytes: Math.max(0, video.total - video.unifiedSize),
    tools: /\btools\b/.test(info.metadata.tokenizer.chat_template ?? ""),
    thinking: thinkingOfTemplate(info.metadata.tokenizer.chat_template ?? ""),
  };
}
