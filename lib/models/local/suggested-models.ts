import type { ModelKind } from "./engine-messages";
import type { LocalModel } from "./model-store";

/** A model on Hugging Face that Parlor offers to download by a short name. */
export interface SuggestedModel extends Pick<LocalModel, "name"> {
  title: string;
  kind: ModelKind;
  /** The class of machine that a chat model is meant for. Null for an embedding model. */
  machine: "small" | "middling" | "large" | null;
  repository: string;
  /** A commit, so that the file is the same for everybody. */
  revision: string;
  file: string;
  bytes: number;
  licence: string;
}

// Qwen 3.5 has one open licence at every size, speaks many languages, calls tools, and needs little memory for a
// window.
export const suggestedModels: SuggestedModel[] = [
  {
    name: "qwen3.5-2b",
    title: "Qwen 3.5 2B",
    kind: "chat",
    machine: "small",
    repository: "unsloth/Qwen3.5-2B-GGUF",
    revision: "f6d5376be1edb4d416d56da11e5397a961aca8ae",
    file: "Qwen3.5-2B-Q4_K_M.gguf",
    bytes: 1_280_835_840,
    licence: "Apache 2.0",
  },
  {
    name: "qwen3.5-4b",
    title: "Qwen 3.5 4B",
    kind: "chat",
    machine: "middling",
    repository: "unsloth/Qwen3.5-4B-GGUF",
    revision: "e87f176479d0855a907a41277aca2f8ee7a09523",
    file: "Qwen3.5-4B-Q4_K_M.gguf",
    bytes: 2_740_937_888,
    licence: "Apache 2.0",
  },
  {
    name: "qwen3.5-9b",
    title: "Qwen 3.5 9B",
    kind: "chat",
    machine: "large",
    repository: "unsloth/Qwen3.5-9B-GGUF",
    revision: "3885219b6810b007914f3a7950a8d1b469d598a5",
    file: "Qwen3.5-9B-Q4_K_M.gguf",
    bytes: 5_680_522_464,
    licence: "Apache 2.0",
  },
  {
    name: "embeddinggemma-300m",
    title: "EmbeddingGemma",
    kind: "embedding",
    machine: null,
    repository: "ggml-org/embeddinggemma-300M-GGUF",
    revision: "0f741b5a6585bd53aeb15cd1372c56f2a0f65e12",
    file: "embeddinggemma-300M-Q8_0.gguf",
    bytes: 333_590_944,
    licence: "Gemma Terms of Use",
  },
];

/** The facts about this computer that decide which model is recommended. */
export interface Machine {
  /** The memory that a model may use. */
  budgetBytes: number;
  /** Logical processors. */
  processors: number;
  /** Apple's processors have a GPU that shares all memory. */
  isAppleSilicon: boolean;
}

// Memory beyond the weights: one context window, and the engine's own buffers.
const WORKING_BYTES = 1e9;

export const fitsInto = ({ bytes }: SuggestedModel, budgetBytes: number): boolean =>
  bytes + WORKING_BYTES <= budgetBytes;

/** Memory decides which models can run, and the processor which are fast enough: larger models reply more slowly. */
export function machineClass({ budgetBytes, processors, isAppleSilicon }: Machine): SuggestedModel["machine"] {
  const isFast = isAppleSilicon || processors >= 16;
  if (budgetBytes >= 16e9 && isFast) return "large";
  const isFairlyFast = isAppleSilicon || processors >= 6;
  return budgetBytes >= 8e9 && isFairlyFast ? "middling" : "small";
}
