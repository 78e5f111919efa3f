import type { Llama, LlamaContext, LlamaModel } from "node-llama-cpp";
import type { EngineCalls, LoadOptions } from "@/lib/models/local/engine-messages";
import { ChatModel } from "./chat-model";
import { EmbeddingModel } from "./embedding-model";
import { Fault, messageOf } from "./fault";
import { type Library, startLlama, takeLoggedError } from "./library";
import { mostThreads } from "./share-cores";

const LEAST_CONTEXT = 2048;
const OUT_OF_MEMORY = /memory|alloc|too large|\bv?ram\b/i;

type Loaded = EngineCalls["load"]["output"] & { model: ChatModel | EmbeddingModel; llama: Llama };

/**
 * Other programs may hold memory that `fitToMemory` counted on. If the context does not fit, fall back to one sequence,
 * and shrink the window only as far as is still needed.
 */
async function createContext(
  model: LlamaModel,
  { contextSize, sequences }: LoadOptions,
  threads: number,
): Promise<LlamaContext> {
  try {
    return await model.createContext({ contextSize, sequences, threads });
  } catch {
    const sizes = { min: Math.min(LEAST_CONTEXT, contextSize), max: contextSize };
    return model.createContext({ contextSize: sizes, sequences: 1, threads });
  }
}

export async function load(library: Library, options: LoadOptions): Promise<Loaded> {
  const { file, kind, contextSize } = options;
  const llama = await startLlama(library, options.gpu);
  const threads = options.threads ?? mostThreads(llama);
  llama.maxThreads = threads;
  takeLoggedError();
  try {
    const model = await llama.loadModel({
      modelPath: file,
      gpuLayers: { fitContext: { contextSize, embeddingContext: kind === "embedding" } },
    });
    if (kind === "embedding") {
      // A bidirectional model must get its whole text in one batch.
      const context = await model.createEmbeddingContext({ contextSize, batchSize: contextSize, threads });
      return { model: new EmbeddingModel(context, contextSize), llama, contextSize, gpu: llama.gpu };
    }
    const context = await createContext(model, options, threads);
    // The library rounds a window up.
    const window = Math.min(contextSize, context.contextSize);
    return { model: new ChatModel(library, context, window), llama, contextSize: window, gpu: llama.gpu };
  } catch (error) {
    const detail = takeLoggedError() ?? messageOf(error);
    const isTooLarge = error instanceof library.InsufficientMemoryError || OUT_OF_MEMORY.test(detail);
    throw new Fault(isTooLarge ? "too-large" : "not-a-model", detail);
  }
}
